#include "physics/interface/components.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "mesh/select.hpp"
#include "physics/flow/problem.hpp"

namespace velia {
namespace {

/// For each leaf, the first leaf of its connected piece on this rank, ghosts included: a union-find.
template <class Inside>
Field<Cell, Cell> first_of_pieces(const Mesh& mesh, const std::vector<Cell>& members, const Inside& inside) {
  Field<Cell, Cell> link(mesh.cells.leaves.last);
  for (const Cell cell : mesh.cells.leaves) link[cell] = cell;
  const auto root = [&](Cell cell) {
    while (link[cell] != cell) cell = link[cell] = link[link[cell]];
    return cell;
  };
  const auto join = [&](Cell one, Cell other) {
    const Cell a = root(one);
    const Cell b = root(other);
    link[std::max(a, b)] = std::min(a, b);
  };
  for (const Cell cell : members) {
    for (const Side side : {west, south}) {
      if (const Cell other = mesh.cells.neighbour[side][cell]; inside(other)) join(cell, other);
    }
  }
  for (const Junction& j : mesh.junctions) {
    for (const Cell fine : j.fine) {
      if (inside(j.coarse) && inside(fine)) join(j.coarse, fine);
    }
  }
  for (const Cell cell : members) link[cell] = link[link[cell]];
  return link;
}

/// For each leaf, a number that all ranks share for its body. Each piece starts with one of its own, and the
/// lowest spreads through the ghosts.
CellField name_bodies(const Mesh& mesh, const Field<Cell, Cell>& first) {
  const Communicator& ranks = mesh.communicator();
  CellField name(mesh.cells.leaves.last, unlimited);
  const double size = ranks.size(), rank = ranks.rank();
  each(mesh.cells.owned, [&](Cell cell) { name[cell] = number(first[cell]) * size + rank; });
  for (bool spreading = ranks.size() > 1; spreading;) {
    CellField received = name;
    mesh.cell_halo.exchange_fields(received);
    bool renamed = false;
    for (const Cell cell : Range<Cell>{mesh.cells.owned.last, mesh.cells.leaves.last}) {
      if (received[cell] >= name[first[cell]]) continue;
      name[first[cell]] = received[cell];
      renamed = renamed || mesh.cells.owned.contains(first[cell]);
    }
    for (const Cell cell : mesh.cells.leaves) name[cell] = name[first[cell]];
    spreading = ranks.any(renamed);
  }
  return name;
}

}  // namespace

Field<Cell, char> main_body(const Mesh& mesh, const CellField& fraction, double least_fraction) {
  const Range<Cell> leaves = mesh.cells.leaves;
  const auto inside = [&](Cell cell) { return leaves.contains(cell) && fraction[cell] >= least_fraction; };
  std::vector<Cell> members;
  select(leaves, members, [&](Cell cell) { return fraction[cell] >= least_fraction; });
  const Field<Cell, Cell> first = first_of_pieces(mesh, members, inside);
  const CellField name = name_bodies(mesh, first);

  CellField volume(leaves.last, 0);
  for (const Cell cell : members) {
    if (mesh.cells.owned.contains(cell)) volume[first[cell]] += fraction[cell] * mesh.cells.volume[cell];
  }
  struct Piece {
    double name;
    double volume;
  };
  std::vector<Piece> pieces;
  for (const Cell cell : members) {
    if (volume[cell] > 0) pieces.push_back({name[cell], volume[cell]});
  }
  std::map<double, double> body_volume;
  Piece largest{.name = -1, .volume = 0};
  for (const Piece piece : mesh.communicator().gather_all(pieces)) {
    const double so_far = body_volume[piece.name] += piece.volume;
    if (so_far > largest.volume) largest = {piece.name, so_far};
  }

  Field<Cell, char> marked(leaves.last);
  for (const Cell cell : members) marked[cell] = static_cast<char>(name[cell] == largest.name);
  return marked;
}

}  // namespace velia
