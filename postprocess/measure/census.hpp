#pragma once

#include <vector>

#include "physics/flow/flow.hpp"

namespace velia {

/// A connected body of a tracer, or a pocket that the tracer leaves to other fluid.
struct BodyMeasures {
  std::size_t tracer = 0;
  bool is_pocket = false;
  double area = 0;  ///< of its interface: in the whole body of revolution, or per unit length when planar
  Vec2 lower;       ///< the corners of a box around the cells of that
  Vec2 upper;
  /// In its interface's own cells: the radius of a sphere, or when planar a circle, with its volume to its
  /// area.
  double cells_per_radius = 0;
  /// Likewise that of one with its volume, and that of its mirror image in each wall or solid that it
  /// touches.
  double cells_per_round_radius = 0;
  double volume = 0;
  bool is_whole = true;  ///< false if it goes on beyond an open or inflow side
};

/// Every body that has an interface, but those of dyes. All ranks get the same list. Collective.
std::vector<BodyMeasures> take_census(const Flow& flow);

}  // namespace velia
