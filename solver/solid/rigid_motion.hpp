#pragma once

#include <optional>
#include <vector>

#include "physics/flow/flow.hpp"
#include "physics/flow/formula.hpp"

namespace velia {

/// A solid's equation of motion, in the form that the projection solves together with the pressure:
///   velocity = predicted + step mobility (the sum over cells of displacement pressure).
/// Forces and masses are per radian when axisymmetric.
class RigidMotion {
 public:
  /// An owned cell's volume that the solid leaves in unit time at unit velocity. By the same token it is the
  /// force on the solid per unit of the cell's pressure.
  struct Displacement {
    Cell cell;
    double volume;
  };

  /// The problem must have a solid.
  explicit RigidMotion(const Problem& problem);

  /// Moves the solid through the flow's step, and cuts the mesh anew.
  void move(Flow& flow) const;
  /// Cuts the mesh where the solid is, and where it will be in the middle of the step.
  static void look_ahead(Flow& flow);
  /// Call when the cuts have changed.
  void find_displacements(const Flow& flow);
  /// Whether friction, which entrains this rank's mass within a step, holds a free solid so tightly that the
  /// two must be solved together. Collective.
  bool is_gripped(const Flow& flow, double entrained_mass) const;
  /// Before a projection over `step`, from the middle of the last step. `load` is this rank's part of what
  /// the fluids do to the solid other than by pressure. Collective.
  void predict(const Flow& flow, double load, double step);
  /// Before one in which a free solid keeps its acceleration.
  void coast(const Flow& flow, double step);
  /// Before one in which any solid keeps its velocity.
  void hold(const Flow& flow);
  /// Before one in which it has this velocity, which a solve has found together with the friction on it.
  void prescribe(double velocity, double friction);
  /// Collective.
  double pressure_force(const Communicator& communicator, const double* pressure) const;
  /// Gives the solid its new velocity, acceleration and force. Collective.
  void finish(Flow& flow, double step) const;

  const std::vector<Displacement>& displacements() const { return displacements_; }
  double predicted() const { return predicted_; }
  double mobility() const { return mobility_; }

 private:
  const Solid& solid_;
  Formula velocity_;
  std::vector<Displacement> displacements_;
  double predicted_ = 0;
  double mobility_ = 0;
  double other_forces_ = 0;  // of the fluids
};

}  // namespace velia
