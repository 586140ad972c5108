#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "physics/flow/flow.hpp"
#include "solver/mixture/mixture.hpp"

namespace velia {

/// A face that the solid cuts, or whose parallel neighbours it does, as the velocities see it. Its velocity
/// stands at the middle of its open part.
struct WallFace {
  Face face;
  std::array<Face, 4> others;   ///< as faces_around() gives them
  std::array<bool, 4> blocked;  ///< whether the solid lies between it and each of those
  double distance;              ///< from its velocity to the wall, in cells
  Vec2 normal;                  ///< the wall's: along the face's normal, and along the face
  double fluid_share;           ///< of its control volume
  Vec2 relative;                ///< the fluid's velocity there, less the solid's
  /// How far the mesh holds the boundary layer. At 1 the velocity falls linearly to the solid's, and at 0 the
  /// fluid slips as far as the mesh can tell.
  double resolved;

  // Floors that keep the equations of slivers solvable.
  static constexpr double least_share = 0.1;
  static constexpr double least_distance = 0.05;

  /// In cells: the velocity relative to the solid, over this, is its gradient away from the wall.
  double shear_length(double slip) const { return std::max(distance, least_distance) + slip; }
};

/// From the middle of a face's open part to the wall, in cells.
double wall_distance(const Flow& flow, Face face);

/// Likewise from the middle of the whole face, and negative in the solid.
double middle_distance(const Flow& flow, Face face);

/// Of the `gradients` of a face's `velocity` towards its four neighbours, gives those towards the solid the
/// shear on the wall, as far as that is resolved.
std::array<double, 4> gradients_at_wall(const Flow& flow, const WallFace& wall, double velocity,
                                        std::array<double, 4> gradients);

/// All those that are open, ghosts too.
void find_wall_faces(const Flow& flow, const Mixture& mixture, std::vector<WallFace>& found);

}  // namespace velia
