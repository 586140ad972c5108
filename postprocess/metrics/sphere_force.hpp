#pragma once

#include <optional>

#include "physics/impact/impact.hpp"
#include "postprocess/metrics/samples.hpp"

namespace velia {

/// The fluids' whole upward force on the sphere, buoyancy included, between the last two of these samples.
/// Empty until there are two.
std::optional<double> latest_force(const Impact& impact, Samples samples);

}  // namespace velia
