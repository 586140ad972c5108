#pragma once

#include <vector>

#include "solver/algebra/sparse_lu.hpp"
#include "solver/terms/dissipation.hpp"
#include "solver/terms/viscous_force.hpp"

namespace velia {

/// Solves for viscosity and pressure together. Taken in turn they would need many steps to agree, in a flow
/// through which momentum diffuses further than a few cells in a step.
class Stokes {
 public:
  explicit Stokes(Scratch& scratch) : viscous_force_(scratch), gradient_(scratch.gradient) {}

  static StressTiming timing();
  /// `rate` is the acceleration of the owned faces from all else, with `pressure` among it. Corrects both.
  void solve(const Flow& flow, const Mixture& mixture, double step, FaceField& rate, CellField& pressure);

 private:
  void find_viscous_force(const Flow& flow, const Mixture& mixture, double step, StressTiming weights);
  /// Sets `compression_` to -div(u) for u = velocity + step rate.
  void find_compression(const Flow& flow, const Mixture& mixture, double step, const FaceField& rate);

  ViscousForce viscous_force_;
  VelocityGradient& gradient_;
  FaceField acceleration_;
  FaceField velocity_;
  FaceField force_;
  CellField compression_;
  CellField push_;  // the change of pressure so far
};

}  // namespace velia
