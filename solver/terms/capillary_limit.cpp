#include "solver/terms/capillary_limit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace velia {
namespace {

constexpr double most_free_slowing = 2;
/// On coarser meshes the slowed ripples are a tenth of the body, and an impact's thresholds would feel it.
constexpr double least_cells_in_radius = 20;
/// The Ohnesorge number of a cell, from which the ripples that are slowed do not outlast a period.
constexpr double least_ohnesorge = 0.3;

/// The curvature of a contact line's cell on a wall holds its angle, and must not be spread.
bool has_contact_angle(const Problem& problem, const Tracer& tracer) {
  for (int side = 0; side < 4; ++side) {
    const double angle = tracer.contact_angles[side].value_or(problem.boundaries[side].contact_angle);
    if (angle != 0 && angle != right_angle && angle != 2 * right_angle) return true;
  }
  return false;
}

bool is_damped(const Problem& problem, const Tracer& tracer) {
  const double size = problem.finest_cell();
  const Fluid& fluid = tracer.fluid;
  return fluid.viscosity > least_ohnesorge * std::sqrt(fluid.density * tracer.tension * size) &&
         problem.smallest_body() > least_cells_in_radius * size && !has_contact_angle(problem, tracer);
}

/// More slowing reaches longer ripples, and they must stay short beside the body.
double most_damped_slowing(const Problem& problem, double cells_each = 7) {
  return std::min(8.0, problem.smallest_body() / problem.finest_cell() / cells_each);
}

/// Just short of creeping flow, whose steps would cost far more than they save.
double longest_time(const Problem& problem) {
  return 0.9 * diffusive_step(problem) / Numerics{}.capillary_factor;
}

}  // namespace

double ripple_time(const Problem& problem, const Tracer& tracer) {
  const double size = problem.finest_cell();
  const double density = (tracer.fluid.density + problem.ambient.density) / 2;
  return std::sqrt(density * size * size * size / (std::numbers::pi * tracer.tension));
}

double diffusive_step(const Problem& problem) {
  double diffusivity = problem.ambient.viscosity / problem.ambient.density;
  for (const Tracer& tracer : problem.tracers)
    diffusivity = std::max(diffusivity, tracer.fluid.viscosity / tracer.fluid.density);
  // Only an interface makes the pressure jump from one cell to the next.
  const Vec2 size = problem.domain.size;
  const double smooth_reach = problem.solid ? problem.smallest_body() / 4 : std::min(size.x, size.y) / 8;
  const double reach = problem.tracers.empty() ? smooth_reach : 2.5 * problem.finest_cell();
  return diffusivity > 0 ? reach * reach / diffusivity : unlimited;
}

namespace {

/// The factor by which the limit of the tracers that are not damped is lengthened. Beside a stiff body the
/// flow has that body's scale, and finer meshes resolve no faster motion. There the step may shrink as the
/// cell does, rather than as its 3/2 power.
double free_slowing(const Problem& problem, double free_time) {
  double most = problem.solid && problem.solid->is_free() ? most_free_slowing : 1;
  for (const Tracer& tracer : problem.tracers) {
    if (tracer.tension == 0) continue;
    if (has_contact_angle(problem, tracer)) return 1;
    const double time = ripple_time(problem, tracer);
    if (is_damped(problem, tracer) && time < free_time)
      most = std::min(most_free_slowing, most_damped_slowing(problem) * time / free_time);
  }
  const double cells = problem.smallest_body() / problem.finest_cell();
  return std::max(
      1.0, std::min({std::sqrt(cells / least_cells_in_radius), most, longest_time(problem) / free_time}));
}

double default_slowing(const Problem& problem, const Tracer& tracer) {
  double free_time = unlimited;
  for (const Tracer& other : problem.tracers) {
    if (other.tension > 0 && !is_damped(problem, other))
      free_time = std::min(free_time, ripple_time(problem, other));
  }
  if (free_time == unlimited || tracer.tension == 0) return 1;
  const double aim = std::min(free_time * free_slowing(problem, free_time), longest_time(problem));
  const double wanted = aim / ripple_time(problem, tracer);
  if (!is_damped(problem, tracer)) return std::clamp(wanted, 1.0, most_free_slowing);
  // A body that stays far short of the others' limit is light, and its rebound feels the step most.
  const bool is_light = free_time > 1.5 * most_damped_slowing(problem) * ripple_time(problem, tracer);
  return std::clamp(wanted, 1.0, most_damped_slowing(problem, is_light ? 9 : 7));
}

}  // namespace

// Once the step is lengthened, each tracer is slowed as far as the case's own step needs. Half the default
// step thus leaves a free surface alone, while a stiff body stays the same body.
double ripple_slowing(const Problem& problem, const Tracer& tracer) {
  double plain = unlimited;
  double softened = unlimited;
  for (const Tracer& other : problem.tracers) {
    if (other.tension == 0) continue;
    plain = std::min(plain, ripple_time(problem, other));
    softened = std::min(softened, softened_ripple_time(problem, other));
  }
  if (softened == plain || tracer.tension == 0) return 1;
  const double factor = problem.numerics.capillary_factor / Numerics{}.capillary_factor;
  const double need =
      (is_damped(problem, tracer) ? std::max(factor, 1.0) : factor) * softened / ripple_time(problem, tracer);
  // The cost of the filter grows with the slowing, and no step beyond this is of any use.
  constexpr double most_slowing = 16;
  return need > 1 + 1e-9 ? std::min(need, most_slowing) : 1;
}

double softened_ripple_time(const Problem& problem, const Tracer& tracer) {
  return default_slowing(problem, tracer) * ripple_time(problem, tracer);
}

}  // namespace velia
