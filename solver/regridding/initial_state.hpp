#pragma once

#include "physics/flow/flow.hpp"

namespace velia {

/// Refines the forest until it resolves the problem's shapes and velocity, and fills the flow with them.
/// The velocity is not yet free of divergence.
/// The ranks share it for steps of about that length.
void set_initial_state(Forest& forest, Flow& flow, double step);

}  // namespace velia
