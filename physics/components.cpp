#include "physics/components.hpp"

#include <algorithm>
#include <numeric>

namespace velia {

Field<Cell, char> main_body(const Mesh& mesh, const CellField& fraction, double least_fraction) {
  const Range<Cell> leaves = mesh.cells.leaves;
  const auto inside = [&](Cell cell) { return leaves.contains(cell) && fraction[cell] >= least_fraction; };

  // Union-find on this rank, ghosts included.
  Field<Cell, Cell> link(leaves.last);
  for (const Cell cell : leaves) link[cell] = cell;
  const auto root = [&](Cell cell) {
    while (link[cell] != cell) cell = link[cell] = link[link[cell]];
    return cell;
  };
  for (const Face face : mesh.faces.all) {
    if (!inside(mesh.faces.minus[face]) || !inside(mesh.faces.plus[face])) continue;
    const Cell a = root(mesh.faces.minus[face]);
    const Cell b = root(mesh.faces.plus[face]);
    link[std::max(a, b)] = std::min(a, b);
  }
  for (const Cell cell : leaves) link[cell] = link[link[cell]];

  // The largest piece on any rank is the seed, and its mark spreads through the ghosts.
  CellField volume(leaves.last, 0);
  double largest = 0;
  for (const Cell cell : mesh.cells.owned) {
    if (inside(cell))
      largest = std::max(largest, volume[link[cell]] += fraction[cell] * mesh.cells.volume[cell]);
  }
  largest = mesh.communicator().max(largest);
  Field<Cell, char> marked(leaves.last, 0);
  for (const Cell cell : leaves)
    marked[cell] = static_cast<char>(largest > 0 && volume[link[cell]] == largest);
  for (bool spreading = mesh.communicator().size() > 1; spreading;) {
    Field<Cell, char> received = marked;
    mesh.cell_halo.exchange_fields(received);
    bool grew = false;
    for (const Cell cell : Range<Cell>{mesh.cells.owned.last, leaves.last}) {
      if (received[cell] == 0 || marked[cell] != 0) continue;
      marked[link[cell]] = 1;
      grew = true;
    }
    for (const Cell cell : leaves) marked[cell] = marked[link[cell]];
    spreading = mesh.communicator().any(grew);
  }
  return marked;
}

}  // namespace velia
