#pragma once

#include <optional>

#include "solver/terms/dissipation.hpp"
#include "solver/terms/stokes_preconditioner.hpp"
#include "solver/terms/viscous_force.hpp"

namespace velia {

/// Solves for viscosity and pressure together. Taken in turn they would need many steps to agree, in a flow
/// through which momentum diffuses further than a few cells in a step.
class Stokes : private LinearSystem {
 public:
  /// `solid` is null if the problem has none.
  Stokes(const Flow& flow, const Mixture& mixture, Projection& projection, RigidMotion* solid,
         const WallShear& wall_shear, Scratch& scratch)
      : flow_(flow),
        mixture_(mixture),
        projection_(projection),
        solid_(solid),
        wall_shear_(wall_shear),
        scratch_(scratch) {}

  static StressTiming timing();
  void remesh() { preconditioner_.reset(); }
  /// `rate` is the acceleration of the owned faces from all else, with `pressure` among it. Corrects both,
  /// and a solid's predicted motion, which must lack the pressure and the friction. The projection must be on
  /// loan, and is left with the new pressure's acceleration. Returns the number of iterations.
  int solve(double step, FaceField& rate, CellField& pressure);

 private:
  void fit_to_mesh();
  /// Sets `lack_` for a flow that keeps its accelerations, and returns the friction on the solid then.
  double find_first_lack(const FaceField& rate, const CellField& pressure, double solid_acceleration);
  double needed_reduction() const;
  void pack_correction(double* vector);
  void unpack_change(const double* vector);
  void apply(const double* x, double* y) override;

  const Flow& flow_;
  const Mixture& mixture_;
  Projection& projection_;
  RigidMotion* solid_;
  const WallShear& wall_shear_;
  Scratch& scratch_;
  ViscousForce viscous_force_{scratch_};
  // Most flows never creep, so these two wait for one that does.
  std::optional<LinearSolver> solver_;
  std::optional<StokesPreconditioner> preconditioner_;
  double step_ = 0;
  int rows_ = 0;

  StokesVector change_;  // of the accelerations and the pressure
  StokesVector lack_;    // of force on each face and on the solid, and of outflow from each cell
  Field<int> right_side_, solution_;
};

}  // namespace velia
