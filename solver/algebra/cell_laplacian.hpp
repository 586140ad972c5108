#pragma once

#include <memory>
#include <vector>

#include "mesh/mesh.hpp"
#include "solver/algebra/multigrid.hpp"

namespace velia {

/// A Laplacian on a mesh's owned cells, with a multigrid cycle that nearly inverts it.
class CellLaplacian {
 public:
  /// Collective. It is `singular` if it will have no ground.
  void remesh(const Mesh& mesh, bool singular);
  /// From the whole faces' `conductance`, whose halves it fills. That clears the ground, which may then be
  /// added to.
  void weigh(const Mesh& mesh, FaceField& conductance);
  /// Collective, as is the next. Brings the cycle up to date with the weights, if it is not.
  void prepare();
  void cycle(const double* residual, double* correction) { multigrid_->apply(residual, correction); }

  Laplacian matrix;

 private:
  std::unique_ptr<Multigrid> multigrid_;
  std::vector<int> link_of_;  // each face's link, and then each junction's link between its fine cells
  bool prepared_ = false;
};

}  // namespace velia
