#pragma once

#include "physics/flow/flow.hpp"

namespace velia {

/// The speed at which the flow's kinetic energy moves, in the frame of its mean momentum. Neither still fluid
/// far away nor a fast speck or jet of gas has much say in it. Collective.
double flow_speed(const Flow& flow);

}  // namespace velia
