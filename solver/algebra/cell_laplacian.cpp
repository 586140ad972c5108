#include "solver/algebra/cell_laplacian.hpp"

#include <algorithm>
#include <utility>

namespace velia {

void CellLaplacian::remesh(const Mesh& mesh, bool singular) {
  const int owned = mesh.cells.owned.last;
  multigrid_.reset();
  std::vector<Square> squares(mesh.cells.square.data(), mesh.cells.square.data() + owned);

  // The matrix needs only those ghosts that share a face or a junction with an owned cell.
  std::vector<Halo::Need> ghosts;
  Field<Cell, int> ghost_node(mesh.cells.leaves.last, 0);
  const auto node = [&](Cell cell) {
    if (mesh.cells.owned.contains(cell)) return number(cell);
    if (ghost_node[cell] == 0) {
      ghost_node[cell] = static_cast<int>(squares.size());
      squares.push_back(mesh.cells.square[cell]);
      ghosts.push_back({ghost_node[cell], mesh.ghost(cell).owner, mesh.ghost(cell).index_there});
    }
    return ghost_node[cell];
  };
  std::vector<Laplacian::Link> pairs;
  pairs.reserve(mesh.faces.all.last + mesh.junctions.size());
  const auto join = [&](Cell a, Cell b) {
    const bool wanted =
        mesh.cells.owned.contains(std::min(a, b)) && mesh.cells.leaves.contains(std::max(a, b));
    pairs.push_back(wanted ? Laplacian::Link{node(a), node(b)} : Laplacian::Link{0, 0});
  };
  for (const Face face : mesh.faces.all) join(mesh.faces.minus[face], mesh.faces.plus[face]);
  for (const Junction& j : mesh.junctions) join(j.fine[0], j.fine[1]);
  matrix = Laplacian(mesh.communicator(), owned, std::move(ghosts));
  link_of_ = matrix.connect(pairs);
  multigrid_ = std::make_unique<Multigrid>(mesh.communicator(), matrix, std::move(squares), singular);
}

// A junction makes three links, since its energy is
//   w (x - a x0 - b x1)^2 = w a (x - x0)^2 + w b (x - x1)^2 - w a b (x0 - x1)^2.
void CellLaplacian::weigh(const Mesh& mesh, FaceField& conductance) {
  prepared_ = false;
  matrix.clear_weights();
  const int* junction_link = link_of_.data() + mesh.faces.all.last;
  for (const Junction& j : mesh.junctions) {
    const double whole = conductance[j.whole];
    conductance[j.halves[0]] = whole * j.share;
    conductance[j.halves[1]] = whole * (1 - j.share);
    matrix.weight[*junction_link++] -= whole * j.share * (1 - j.share);
  }
  for (const Face f : mesh.faces.all) matrix.weight[link_of_[number(f)]] += conductance[f];
  matrix.weight.back() = 0;
}

void CellLaplacian::prepare() {
  if (!std::exchange(prepared_, true)) multigrid_->update();
}

}  // namespace velia
