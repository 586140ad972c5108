#pragma once

#include <optional>
#include <span>

#include "physics/flow/measures.hpp"
#include "physics/impact/impact.hpp"

namespace velia {

/// The fluids' whole upward force on the sphere, buoyancy included, between the last two of these samples.
/// Empty until there are two.
std::optional<double> latest_force(const Impact& impact, std::span<const ImpactSample> samples);

}  // namespace velia
