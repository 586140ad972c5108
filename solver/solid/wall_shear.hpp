#pragma once

#include <array>
#include <span>
#include <vector>

#include "physics/flow/flow.hpp"
#include "solver/mixture/mixture.hpp"
#include "solver/solid/wall_faces.hpp"

namespace velia {

/// The viscous force on the faces beside a solid, and the drag that goes with it.
class WallShear {
 public:
  /// A face that crosses a row's face at one of its ends. A unit of its velocity gives that a force of
  /// `stress`, and a unit relative to the solid adds `friction` to what the wall holds back.
  struct Crossing {
    Face face;
    double stress;
    double friction;
  };

  /// One owned face's force is the sum of weight (other's velocity - own) and of its crossings', less
  /// friction (own - solid's) and hoop own, and less grip (own - side_speed) beside a side that grips. All
  /// are per whole control volume, as the mixture's masses are.
  struct Row {
    Face face;
    std::array<Face, 4> others;
    std::array<double, 4> weights;
    std::array<Crossing, 4> crossings;  ///< the low and the high one at its start, and at its end
    double friction;
    double hoop;
    double grip;
    double side_speed;
    double fluid_share;
    int axis;
    double stiffness;  ///< the force against a unit of the face's own velocity
    double per_solid;  ///< and that from a unit of the solid's

    /// The force with which the solid holds the face back.
    double held_back(const FaceField& velocity, double solid_velocity) const;
  };

  /// Call when the mixture or the cuts have changed.
  void update(const Flow& flow, const Mixture& mixture, std::span<const WallFace> faces);
  const std::vector<Row>& rows() const { return rows_; }

  /// Replaces the force on those faces.
  void set_force(const FaceField& velocity, double solid_velocity, FaceField& force) const;
  /// The same between sides that are at rest.
  void set_force_for_change(const FaceField& velocity, double solid_velocity, FaceField& force) const;

  /// This rank's part of the force on the solid along y.
  double drag(const FaceField& velocity, double solid_velocity) const;
  /// This rank's part of the fluid's mass that friction makes follow the solid within the time `step`.
  double entrained_mass(const Mixture& mixture, double step) const;
  /// This rank's part of the power of the friction.
  double dissipation(const FaceField& velocity, double solid_velocity) const;

 private:
  std::vector<Row> rows_;
};

}  // namespace velia
