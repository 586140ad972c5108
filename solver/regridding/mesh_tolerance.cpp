#include "solver/regridding/mesh_tolerance.hpp"

#include <algorithm>
#include <cmath>

#include "physics/flow/flow_scale.hpp"

namespace velia {
namespace {

double default_velocity_error(Flow& flow, double speed, double longest_step) {
  flow.peak_speed = std::max(flow.peak_speed, speed);
  // A flow that passes through rest keeps its mesh, and one that is only rounding gets none.
  const double resting = 1e-9 * flow.problem.finest_cell() / longest_step;
  return std::max(std::ldexp(std::max(speed, flow.peak_speed / 10), -flow.problem.refinement.max_level),
                  resting);
}

// An eddy of gas hardly acts on the liquid that drives it. So its error may hold a tenth of the energy that
// the tolerance means in the fluid that moves. Viscosity counts as the inertia that would push as hard in a
// cell.
double leeway_of(const Fluid& fluid, const FlowScale& scale, double cell) {
  if (scale.speed == 0) return 1;
  const double inertia = fluid.density + fluid.viscosity / (scale.speed * cell);
  return std::max(1.0, std::sqrt(scale.density / 10 / inertia));
}

}  // namespace

double MeshTolerance::leeway(const Flow& flow, Cell cell) const {
  double mixed = ambient_leeway;
  for (std::size_t k = 0; k < leeways.size(); ++k)
    mixed += (leeways[k] - ambient_leeway) * flow.fractions[k][cell];
  return std::max(mixed, 1.0);
}

double MeshTolerance::greatest_leeway() const {
  return leeways.empty() ? ambient_leeway : std::max(ambient_leeway, std::ranges::max(leeways));
}

MeshTolerance mesh_tolerance(Flow& flow, double longest_step) {
  const Problem& problem = flow.problem;
  const std::optional<double> given = problem.refinement.velocity_error;
  if (given && !problem.numerics.shortcuts) return {*given};
  const FlowScale scale = flow_scale(flow);
  MeshTolerance tolerance{given ? *given : default_velocity_error(flow, scale.speed, longest_step)};
  // A starting velocity is the user's own, in any fluid.
  if (!problem.numerics.shortcuts || flow.time == 0) return tolerance;
  tolerance.ambient_leeway = leeway_of(problem.ambient, scale, problem.finest_cell());
  for (const Tracer& tracer : problem.tracers)
    tolerance.leeways.push_back(leeway_of(tracer.fluid, scale, problem.finest_cell()));
  return tolerance;
}

}  // namespace velia
