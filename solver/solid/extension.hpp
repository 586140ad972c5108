#pragma once

#include "physics/flow/flow.hpp"

// Carries the fluids' fields on for one cell into the solid. Both are collective.

namespace velia {

/// Buried cells get the mean of their open neighbours, or 0.
void extend_into_solid(const Flow& flow, CellField& field);

/// Closed faces get the mean of their open neighbours' motion, or the solid's.
void extend_motion_into_solid(Flow& flow);

}  // namespace velia
