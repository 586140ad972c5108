#include "physics/interface/components.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "mesh/select.hpp"

namespace velia {
namespace {

/// A union-find, in which a set's lowest member stands for it.
class Sets {
 public:
  explicit Sets(int size) : link_(size) { std::iota(link_.begin(), link_.end(), 0); }

  int first(int member) {
    while (link_[member] != member) member = link_[member] = link_[link_[member]];
    return member;
  }
  void join(int one, int other) {
    const int a = first(one);
    const int b = first(other);
    link_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<int> link_;
};

/// Joins the pieces that the ranks have found into bodies. A ghost is in one piece here, and in another at
/// its owner.
void join_ranks(const Mesh& mesh, const std::vector<Cell>& members, Components& pieces) {
  const Communicator& ranks = mesh.communicator();
  const std::vector<int> counts = ranks.gather_all(std::vector{pieces.count});
  const int before = std::accumulate(counts.begin(), counts.begin() + ranks.rank(), 0);
  for (const Cell cell : members) pieces.body[cell] += before;
  Field<Cell, int> at_owner = pieces.body;
  mesh.cell_halo.exchange_fields(at_owner);
  std::vector<std::array<int, 2>> links;
  for (const Cell cell : members) {
    if (!mesh.cells.owned.contains(cell)) links.push_back({pieces.body[cell], at_owner[cell]});
  }
  std::ranges::sort(links);
  links.erase(std::unique(links.begin(), links.end()), links.end());

  std::vector<int> body_of(std::accumulate(counts.begin(), counts.end(), 0));
  Sets sets(static_cast<int>(body_of.size()));
  for (const auto [here, there] : ranks.gather_all(links)) sets.join(here, there);
  pieces.count = 0;
  for (int piece = 0; piece < std::ssize(body_of); ++piece)
    body_of[piece] = sets.first(piece) == piece ? pieces.count++ : body_of[sets.first(piece)];
  for (const Cell cell : members) pieces.body[cell] = body_of[pieces.body[cell]];
}

}  // namespace

Components::Components(const Mesh& mesh, const CellField& fraction, double least_fraction)
    : body(mesh.cells.all.last, none) {
  const Range<Cell> leaves = mesh.cells.leaves;
  const auto inside = [&](Cell cell) { return leaves.contains(cell) && fraction[cell] >= least_fraction; };
  std::vector<Cell> members;
  select(leaves, members, [&](Cell cell) { return fraction[cell] >= least_fraction; });

  Sets sets(leaves.last);
  for (const Cell cell : members) {
    for (const Side side : {west, south}) {
      if (const Cell other = mesh.cells.neighbour[side][cell]; inside(other))
        sets.join(number(cell), number(other));
    }
  }
  for (const Junction& j : mesh.junctions) {
    for (const Cell fine : j.fine) {
      if (inside(j.coarse) && inside(fine)) sets.join(number(j.coarse), number(fine));
    }
  }
  for (const Cell cell : members) {
    const Cell first{sets.first(number(cell))};
    body[cell] = first == cell ? count++ : body[first];
  }
  if (mesh.communicator().size() > 1) join_ranks(mesh, members, *this);
  for (const Junction& j : mesh.junctions) body[j.pair] = std::max(body[j.fine[0]], body[j.fine[1]]);
}

Field<Cell, char> main_body(const Mesh& mesh, const CellField& fraction, double least_fraction) {
  const Components components(mesh, fraction, least_fraction);
  Field<Cell, char> marked(mesh.cells.leaves.last);
  if (components.count == 0) return marked;
  std::vector<double> volume(components.count, 0);
  for (const Cell cell : mesh.cells.owned) {
    if (const int body = components.body[cell]; body != Components::none)
      volume[body] += fraction[cell] * mesh.cells.volume[cell];
  }
  mesh.communicator().sum(volume);
  const auto largest = static_cast<int>(std::ranges::max_element(volume) - volume.begin());
  each(mesh.cells.leaves, [&](Cell c) { marked[c] = static_cast<char>(components.body[c] == largest); });
  return marked;
}

}  // namespace velia
