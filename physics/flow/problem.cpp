#include "physics/flow/problem.hpp"

#include <algorithm>

namespace velia {

double Problem::greatest_diffusivity() const {
  double most = ambient.viscosity / ambient.density;
  for (const Tracer& tracer : tracers) most = std::max(most, tracer.fluid.viscosity / tracer.fluid.density);
  return std::max(most, 1e-100);
}

bool Problem::has_interfaces() const {
  return std::ranges::any_of(tracers, [&](const Tracer& tracer) { return !is_dye(tracer); });
}

}  // namespace velia
