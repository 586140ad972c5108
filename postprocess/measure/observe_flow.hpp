#pragma once

#include "physics/flow/flow.hpp"
#include "physics/flow/frame.hpp"
#include "physics/flow/measures.hpp"
#include "physics/impact/impact.hpp"

// Collective. None changes the flow, and each costs less than a step.

namespace velia {

FlowMeasures measure_flow(const Flow& flow);

/// For the flow of impact_problem(impact, ...), with its measures at the same instant.
ImpactSample measure_impact(const Flow& flow, const FlowMeasures& measures, const Impact& impact);

/// Whether the velocity through any face is.
bool is_faster_than(const Flow& flow, double speed);

Frame make_frame(const Flow& flow);

}  // namespace velia
