#pragma once

#include <array>
#include <vector>

#include "physics/flow/flow.hpp"

namespace velia {

/// What bounds a gap: a tracer, by its number, or one of these.
struct Party {
  static constexpr int solid = -1;
  static constexpr int wall = -2;
};

/// Ambient fluid on the axis between two parties, of which at least one is a tracer.
struct AxisGap {
  std::array<int, 2> parties;  ///< the lower one first
  std::array<double, 2> ends;

  double width() const { return ends[1] - ends[0]; }
};

/// Those that could hold a film, from the bottom up. Collective.
std::vector<AxisGap> find_axis_gaps(const Flow& flow);

/// Whether the gap lies on a wall that its tracer touches elsewhere, or on a solid that any does: a solid has
/// one contact angle for all. Collective.
bool is_wetted(const Flow& flow, const AxisGap& gap);
/// Whether a tracer with tension that is not one of those parties touches the solid. Collective.
bool others_wet_solid(const Flow& flow, std::array<int, 2> parties);

}  // namespace velia
