#pragma once

#include "physics/flow/flow.hpp"

namespace velia {

/// Adapts the forest by up to one level, evens out the ranks and moves the flow to the new mesh.
/// Each tracer keeps its volume, and the velocity stays free of divergence. Returns whether anything changed.
bool regrid(Forest& forest, Flow& flow, std::span<const Mark> marks);

/// Shares the forest out anew, and makes the flow's mesh and fields from the `rows` of its leaves.
/// Collective.
void settle_in(Territories territories, std::vector<double> rows, Forest& forest, Flow& flow);

}  // namespace velia
