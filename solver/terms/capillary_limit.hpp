#pragma once

#include <vector>

#include "physics/flow/flow.hpp"
#include "solver/terms/wall_holds.hpp"

namespace velia {

/// The longest step in which viscosity and pressure can be taken in turn, at an interface.
double diffusive_step(const Problem& problem);

/// What the flow's state says of how far its ripples may be slowed. The defaults allow the most.
struct RippleLeeway {
  double crossing_time = unlimited;  ///< in which the fastest fluid crosses `time.cfl` of a cell
  double stirring = 1;          ///< from 0, where the mesh's own ripples are all the motion there is, to 1
  std::vector<WallHold> holds;  ///< by tracer
};

/// The longest step that tension allows, over the capillary factor.
double capillary_time(const Problem& problem, const RippleLeeway& leeway = {});

/// The factor by which a tracer's shortest ripples are slowed, so that they bear the coming step.
double ripple_slowing(const Flow& flow, std::size_t tracer);

}  // namespace velia
