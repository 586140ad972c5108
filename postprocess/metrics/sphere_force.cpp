// force = mass (dv/dt + g), as its mean between two samples. A slope at the last one would be extrapolated,
// and would double the ripple that a contact line makes in crossing cells.
#include "postprocess/metrics/sphere_force.hpp"

#include <cmath>
#include <numbers>

namespace velia {

std::optional<double> latest_force(const Impact& impact, Samples samples) {
  if (samples.size() < 2) return {};
  const ImpactSample& before = samples[samples.size() - 2];
  const double acceleration =
      (samples.back().velocity - before.velocity) / (samples.back().time - before.time);
  const double mass = 4 * std::numbers::pi / 3 * std::pow(impact.radius, 3) * impact.density;
  return mass * (acceleration + impact.mean_gravity(before.time, samples.back().time));
}

}  // namespace velia
