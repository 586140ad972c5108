// Only ripples of a few cells need the capillary step, and the mesh does not resolve them. They may be slowed
// as far as they would do nothing in a step anyway. That depends on a cell of the fluids and on the flow's
// speed, and on no shape.
#include "solver/terms/capillary_limit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace velia {
namespace {

const double usual_factor = Numerics{}.capillary_factor;

/// Two fluids and the tension between them.
struct Meeting {
  const Fluid& one;
  const Fluid& other;
  double tension;
};

Meeting with_ambient(const Problem& problem, const Tracer& tracer) {
  return {tracer.fluid, problem.ambient, tracer.tension};
}

/// The classical limit on the step, for the shortest capillary waves (Brackbill et al. 1992).
double ripple_time(const Problem& problem, const Meeting& fluids) {
  if (fluids.tension == 0) return unlimited;
  const double size = problem.finest_cell();
  const double density = (fluids.one.density + fluids.other.density) / 2;
  return std::sqrt(density * size * size * size / (std::numbers::pi * fluids.tension));
}

/// In which viscosity lets tension move an interface by a cell (Galusinski and Vigneaux 2008).
double relaxation_time(const Problem& problem, const Meeting& fluids) {
  return (fluids.one.least_viscosity() + fluids.other.least_viscosity()) * problem.finest_cell() /
         fluids.tension;
}

std::vector<Meeting> touching_fluids(const Problem& problem) {
  std::vector<Meeting> meetings;
  meetings.reserve(problem.touches.size());
  for (const auto [first, second, tension] : problem.touches)
    meetings.push_back({problem.tracers[first].fluid, problem.tracers[second].fluid, tension});
  return meetings;
}

/// Whether a step that is short enough for all ripples is still one of creeping flow.
bool ripples_creep(const Problem& problem) {
  const auto creeps = [&](const Meeting& fluids) {
    return usual_factor * ripple_time(problem, fluids) > diffusive_step(problem);
  };
  return std::ranges::all_of(problem.tracers,
                             [&](const Tracer& tracer) { return creeps(with_ambient(problem, tracer)); }) &&
         std::ranges::all_of(touching_fluids(problem), creeps);
}

}  // namespace

double diffusive_step(const Problem& problem) {
  const double reach = 3.5 * problem.finest_cell();
  return reach * reach / problem.greatest_diffusivity();
}

double capillary_time(const Problem& problem, const RippleLeeway& leeway) {
  // The stable share of the relaxation time, with the stress and the pressure solved for together.
  constexpr double creeping_share = 0.35;
  // Creeping flow's steps would cost far more than slowing saves.
  const double longest = problem.numerics.shortcuts ? 0.9 * diffusive_step(problem) / usual_factor : 0;
  const bool creeps = ripples_creep(problem);
  double least = unlimited;
  for (const Meeting& fluids : touching_fluids(problem)) {
    if (fluids.tension == 0) continue;
    least = std::min(least, std::max(ripple_time(problem, fluids),
                                     creeps ? creeping_share * relaxation_time(problem, fluids) : 0));
  }
  for (std::size_t k = 0; k < problem.tracers.size(); ++k) {
    const Tracer& tracer = problem.tracers[k];
    if (tracer.tension == 0) continue;
    const double own = ripple_time(problem, with_ambient(problem, tracer));
    const double relaxation = relaxation_time(problem, with_ambient(problem, tracer));
    // The shortest ripple loses about 10 relaxation / own e-folds in a period, and may take longer by 1.5
    // periods for each. The mesh resolves ripples from about six cells on, whose period is the root of 8
    // times as long. An overdamped one relaxes in its wavelength, in cells, over pi of those times: 2.5 for
    // eight. A slam errs in proportion to the Courant number, so neither may take the step to the flow's own
    // limit. The shares of that limit keep a rebound within half a per cent.
    const double crossing = leeway.crossing_time / usual_factor;
    const double damped = std::min({own + 15 * relaxation, std::sqrt(8.0) * own, 0.7 * crossing});
    const double overdamped = std::min(2.5 * relaxation, 0.5 * crossing);
    // The filter spreads a contact line's force, and so lessens its friction. That may be allowed as far as
    // inertia outweighs the wall's grip within a cell. But the shortest waves are what drains a thin layer,
    // and where three fluids meet the force lies in one cell.
    const auto [line, layer] = k < leeway.holds.size() ? leeway.holds[k] : WallHold{};
    const double held = problem.touches_any(k) ? 1 : std::clamp(2 * line * relaxation / own, layer, 1.0);
    const double wanted = std::lerp(std::max(damped, overdamped), own, held);
    const double slowed = std::clamp(wanted, own, std::max(own, longest));
    least = std::min(
        least, creeps ? std::max(own, creeping_share * relaxation) : std::lerp(own, slowed, leeway.stirring));
  }
  return least;
}

double ripple_slowing(const Flow& flow, std::size_t tracer) {
  const Problem& problem = flow.problem;
  if (!problem.numerics.shortcuts || ripples_creep(problem) || problem.touches_any(tracer)) return 1;
  // The filter's cost grows with the slowing, and no step beyond this is of any use.
  constexpr double most_slowing = 16;
  const double need = flow.capillary_step /
                      (usual_factor * ripple_time(problem, with_ambient(problem, problem.tracers[tracer])));
  // Dividing the time to a frame may round a step up by a millionth.
  return need > 1 + 1e-5 ? std::min(need, most_slowing) : 1;
}

}  // namespace velia
