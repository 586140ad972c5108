#pragma once

#include "app/case/case.hpp"
#include "app/simulation/summary.hpp"
#include "postprocess/metrics/samples.hpp"

namespace velia {

/// Adds to an impact's summary each reason to doubt it that the trajectory shows, and withholds the depth of
/// a contact that came near the floor. For the DNS and the kinematic match, once the contacts are known.
void judge_impact(const Case& simulated, Samples trajectory, Summary& summary);

}  // namespace velia
