#pragma once

#include <vector>

#include "physics/flow/flow.hpp"
#include "solver/algebra/cell_laplacian.hpp"
#include "solver/algebra/linear_solver.hpp"
#include "solver/mixture/mixture.hpp"
#include "solver/solid/rigid_motion.hpp"

namespace velia {

/// Finds the pressure that makes a velocity incompressible: div(u - dt grad(p) / density) = 0.
/// A solid carries its own velocity through its share of each face, and a free one yields to the pressure.
class Projection : private LinearSystem {
 public:
  /// `solid` is null if the problem has none, and must outlive this otherwise.
  Projection(const Problem& problem, const Communicator& communicator, const RigidMotion* solid,
             Scratch& scratch);
  void remesh(const Flow& flow);
  /// Call when the mixture has changed. Until then, solves share one matrix.
  void forget_matrix() { weighed_ = solved_ = false; }
  /// The rest may be used while this lasts.
  Loan borrow() { return scratch_.lend(acceleration_); }

  /// `pressure` comes as a guess on all leaves, whose acceleration has been found; `tolerance` is as in
  /// Numerics. Returns the number of iterations. `compression`, unless null, gets the -div(u) that the guess
  /// would have left in the owned cells, or 0 where viscosity need not resist it: on a solid or an open side.
  int solve(const Flow& flow, const Mixture& mixture, const FaceField& velocity, double step,
            double tolerance, CellField& pressure, CellField* compression = nullptr);
  /// Adds `factor` times `change`, which is given in the owned cells.
  void add(const Mesh& mesh, const CellField& change, double factor, CellField& pressure) const;
  /// Likewise, and finds the new acceleration.
  void correct(const Mesh& mesh, const Mixture& mixture, const CellField& change, double factor,
               CellField& pressure);

  /// Fills the pressure's pairs, and finds its acceleration. A solve ends with this.
  void find_acceleration(const Mesh& mesh, const Mixture& mixture, CellField& pressure);
  /// -grad(p) / density on all faces.
  const FaceField& acceleration() const { return acceleration_; }

  /// Makes the matrix, if it has been forgotten. A solve does so itself, but the next two need it done.
  void weigh_links(const Flow& flow, const Mixture& mixture);
  /// By one multigrid cycle: the pressure, on all leaves, that gives the owned cells this rate of `outflow`.
  void estimate(const Mesh& mesh, const CellField& outflow, CellField& pressure);
  /// Nothing can leave a closed domain as a whole.
  void remove_net_flow(const Flow& flow, CellField& outflow) const;

 private:
  double find_residual(const Flow& flow, const FaceField& velocity, double step, const CellField& pressure);

  void apply(const double* x, double* y) override;
  void prepare_preconditioner() override { laplacian_.prepare(); }
  void precondition(const double* residual, double* correction) override {
    laplacian_.cycle(residual, correction);
  }
  std::vector<Entry> entries(int first_row) override;

  Scratch& scratch_;
  LinearSolver solver_;
  bool weighed_ = false;
  bool solved_ = false;
  bool closed_;
  Communicator communicator_;
  const RigidMotion* solid_;
  CellLaplacian laplacian_;
  std::vector<BoundaryFace> open_faces_;
  double typical_residual_ = 0;
  double domain_volume_ = 0;

  FaceField conductance_;
  FaceField acceleration_;
  FaceField flux_;
  CellField residual_;
  CellField correction_;
  CellField whole_volume_;  // 0 in the cells that a solid cuts
};

}  // namespace velia
