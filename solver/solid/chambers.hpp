#pragma once

#include "physics/flow/flow.hpp"

namespace velia {

/// Throws std::invalid_argument if the solid divides the fluid, and shuts a part off from every open side.
/// Nothing would set that part's pressure against the others', and so nothing the force on the solid.
/// Collective.
void refuse_sealed_chambers(const Flow& flow);

}  // namespace velia
