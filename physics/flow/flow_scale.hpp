#pragma once

#include "physics/flow/flow.hpp"

namespace velia {

/// Of the motion in the frame of the flow's mean momentum. Still fluid far away has no say in these.
struct FlowScale {
  double speed = 0;  ///< at which the kinetic energy moves, so that a fast speck or jet of gas hardly counts
  double density = 0;  ///< of what moves
};

/// Collective.
FlowScale flow_scale(const Flow& flow);

}  // namespace velia
