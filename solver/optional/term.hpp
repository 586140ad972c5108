#pragma once

#include <string_view>

#include "physics/flow/flow.hpp"
#include "solver/stepping/step_limits.hpp"
#include "solver/storage/snapshot.hpp"

namespace velia {

/// The solves in which the velocity meets the pressure.
enum class Solve {
  provisional,  ///< the projection before a stiff viscous solve
  final,        ///< the projection after the viscous term
  creeping,     ///< viscosity and pressure together, in place of both
  cleaning,     ///< a projection in no time, which removes the divergence of a start or of a new mesh
};

/// Physics that only some problems have. The time step calls these stages, in the order in which they stand,
/// and a term overrides those that it needs. All are collective. Its constructor declares its fields.
class Term {
 public:
  virtual ~Term() = default;
  /// The row of the profile that its time goes to.
  virtual std::string_view task() const = 0;

  /// The flow has a new mesh, with the declared fields on it.
  virtual void remesh() {}
  /// Once, before the velocity goes from time 0 to the middle of the first step.
  virtual void start() {}

  /// The flow is at the step's start, with the velocity of its middle.
  virtual void before_transport() {}
  /// The fractions have moved, but the flow's time has not. Carry other fields here.
  virtual void after_transport() {}
  /// The flow has its new time and mixture, and the velocity is to go `step` ahead.
  virtual void before_forces(double /*step*/) {}
  /// Adds to the `acceleration` of the owned faces. The core's free bodies are up to date.
  virtual void accelerate(FaceField& /*acceleration*/) {}
  virtual void before_solve(Solve /*kind*/, double /*step*/) {}
  /// The step has found this pressure, but the flow has the old one.
  virtual void after_pressure(CellField& /*pressure*/) {}
  /// The flow has its new velocity and pressure.
  virtual void after_velocity(double /*step*/) {}
  /// After that, and after a cleaning solve.
  virtual void after_projection() {}

  /// Whether it would take the divergence that a new mesh brings for a jolt of pressure.
  virtual bool feels_pressure() const { return false; }
  /// Whether it reads the pressure from cell to cell just now, so that its shortest waves must not lag a
  /// step.
  virtual bool reads_fine_pressure() const { return false; }
  /// The longest step in which its explicit stress is stable, and what to call that limit.
  virtual StepBound stable_step() { return {}; }
  /// The longest step in which its fields change by only a few per cent. The mesh is reviewed every few such.
  virtual double longest_step() { return unlimited; }

  /// The state that it has beside declared fields. It is restored before they are.
  virtual void store(Snapshot& /*snapshot*/) const {}
  virtual void restore(const Snapshot& /*snapshot*/) {}
};

}  // namespace velia
