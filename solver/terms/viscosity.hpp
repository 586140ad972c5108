#pragma once

#include "solver/algebra/linear_solver.hpp"
#include "solver/solid/rigid_motion.hpp"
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
  Viscosity(const Problem& problem, const Communicator& communicator);
  void remesh(const Mesh& mesh, const Mixture& mixture);

  /// Adds the extrapolated term to `rate`, which has all other causes. Stiff faces get their last
  /// acceleration instead. Returns whether any rank has one.
  bool estimate(const Flow& flow, const Midstep& midstep, FaceField& rate);
  /// Then solves for those, with the other causes greater by `revision`, and sets `rate` again. Returns the
  /// number of iterations.
  int solve(const Flow& flow, const FaceField& revision, FaceField& rate);
  /// This rank's part of the friction on a solid, as far as the step has found it.
  RigidMotion::Loads friction() const { return friction_; }
  const WallShear& wall_shear() const { return wall_shear_; }

 private:
  void find_stiff_faces(const Flow& flow);
  bool size_system();
  void conserve_momentum(const Flow& flow);
  void find_trial_force();
  void pack(const FaceField& field, double* vector) const;
  void unpack(const double* vector, FaceField& field) const;
  void apply(const double* x, double* y) override;
  void precondition(const double* residual, double* correction) override;

  LinearSolver solver_;
  double accuracy_;
  std::array<Boundary, 4> still_boundaries_;
  const Mesh* mesh_ = nullptr;
  const Mixture* mixture_ = nullptr;
  double step_ = 0;
  double condition_ = 1;

  ViscousForce viscous_force_;
  WallShear wall_shear_;
  RigidMotion::Loads friction_;
  VelocityGradient gradient_;
  FaceField inverse_diagonal_;
  FaceField force_;
  FaceField change_;  // of the acceleration
  FaceField trial_;

  Field<Face, char> is_stiff_;
  Zone stiff_;
  int rows_ = -1;
  std::vector<double> right_side_;
  std::vector<double> solution_;
};

}  // namespace velia
