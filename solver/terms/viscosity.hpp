#pragma once

#include "solver/algebra/linear_solver.hpp"
#include "solver/bodies/free_bodies.hpp"
#include "solver/solid/wall_shear.hpp"
#include "solver/terms/advection.hpp"
#include "solver/terms/dissipation.hpp"
#include "solver/terms/viscous_force.hpp"

namespace velia {

/// The viscous term: extrapolated where that is stable, and solved for on the other, stiff faces.
/// Rates are accelerations, on the owned faces.
class Viscosity : private LinearSystem {
 public:
  static StressTiming timing();
  Viscosity(const Problem& problem, const Communicator& communicator, const WallShear& wall_shear,
            Scratch& scratch);
  void remesh(const Flow& flow, const Mixture& mixture);

  /// Adds the extrapolated term to `rate`, which has all other causes. Stiff faces get their last
  /// acceleration instead. Returns whether any rank has one. It is the midstep's last reader.
  bool estimate(const Flow& flow, const Midstep& midstep, Loan midstep_loan, FaceField& rate);
  /// If so, this adds to the other causes,
  void revise(const FaceField& revision);
  /// and this solves for the stiff faces and sets `rate` again. Returns the number of iterations.
  int solve(const Flow& flow, std::span<const FreeBodies> free, FaceField& rate);
  /// Of the stiff system that the estimate found: its largest diagonal over its inertia.
  double condition() const { return condition_; }
  /// This rank's part of the friction on a solid, as far as the step has found it.
  double friction() const { return friction_; }

 private:
  void find_stiff_faces(const Flow& flow);
  bool size_system();
  double needed_reduction(const Flow& flow);
  /// `imbalance` is room for the force that the iteration leaves on the stiff faces.
  void conserve_momentum(std::span<const FreeBodies> free, FaceField& imbalance);
  void find_trial_force();
  /// Calls visit(row, face) for the stiff faces along an axis. The calls are independent of each other.
  template <class Visit>
  void each_row(int axis, Visit visit) const;
  template <class Value>
  void pack(double* vector, Value value) const;
  void unpack(const double* vector, FaceField& field) const;
  void apply(const double* x, double* y) override;

  Scratch& scratch_;
  LinearSolver solver_;
  double accuracy_;
  const Mesh* mesh_ = nullptr;
  const Mixture* mixture_ = nullptr;
  double step_ = 0;
  double condition_ = 1;

  ViscousForce viscous_force_{scratch_};
  const WallShear& wall_shear_;
  double friction_ = 0;
  FaceField stiffness_;
  FaceField inverse_diagonal_;
  FaceField force_;
  FaceField change_;  // of the acceleration
  FaceField trial_;

  Field<Face, char> is_stiff_;
  Zone stiff_;
  int rows_ = -1;
  std::array<Range<int>, 2> rows_along_;  // the rest are padding
  Field<int> right_side_;
  Field<int> solution_;
  Field<int> residual_;
  std::array<Loan, 2> system_loans_;  // from the estimate to the solve
};

}  // namespace velia
