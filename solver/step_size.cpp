#include "solver/step_size.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "solver/algebra/solver_failure.hpp"
#include "solver/terms/capillary_limit.hpp"

namespace velia {
namespace {

constexpr double most_growth = 1.25;
/// Flow past the mesh raises the frequency of the shortest waves, so the capillary and the advective limit
/// cannot both be used in full. The step's ratios to the two add up to this at most.
constexpr double joint_limit = 1.35;
/// Well within the margins of the limits, which are a tenth or more.
constexpr double bearable_dip = 1.02;

/// The next time on which a step must end.
double next_landing(const Flow& flow) {
  const double interval = flow.problem.frame_interval;
  const double end = flow.time < flow.problem.end_time ? flow.problem.end_time : unlimited;
  if (interval == unlimited) return end;
  // A frame just before the end, or just after a resumed run's start, would force a tiny step.
  const double too_near = std::min(flow.step, interval) / 4 + 1e-9 * interval;
  const double frame = (std::floor((flow.time + too_near) / interval) + 1) * interval;
  return frame > end - too_near ? end : frame;
}

/// Moves the velocity along its acceleration to the middle of a coming step of another length.
void set_step(Flow& flow, double step) {
  const double shift = (step - flow.step) / 2;
  flow.step = step;
  flow.solid.velocity += shift * flow.solid.acceleration;
  if (shift != 0)
    each(flow.mesh.faces.all, [&](Face f) { flow.velocity[f] += shift * flow.acceleration[f]; });
}

/// The step that divides a time evenly, and is no longer than `step`.
double dividing(double time, double step) { return time / std::max(1.0, std::ceil(time / step - 1e-6)); }

}  // namespace

StepSize::StepSize(const Problem& problem)
    : problem_(problem),
      stable_(stability_limits(problem)),
      fixed_(with_limits_of_run(problem, stable_)),
      forcing_(problem) {}

double StepSize::fixed_limit() const { return problem_.numerics.step_factor * fixed_.step; }

bool StepSize::suits(const Flow& flow, double earlier_limit) const {
  return next_landing(flow) == flow.landing && fixed_limit() == earlier_limit;
}

// Nothing is known of the error yet, so the first step is one that resolves everything.
void StepSize::begin(Flow& flow) {
  error.longest_step = 0;
  flow.step = 0;
  flow.landing = next_landing(flow);
  flow.step = choose(flow, crossing_rate(flow));
}

// A shorter step moves the velocity, which may call for a shorter step again.
void StepSize::plan(Flow& flow) {
  flow.landing = next_landing(flow);
  double crossing = crossing_rate(flow);
  for (;;) {
    const double before = flow.step;
    set_step(flow, choose(flow, crossing));
    if (flow.step > 0.9 * before) return;
    crossing = std::max(crossing, crossing_rate(flow));
  }
}

double StepSize::choose(Flow& flow, double crossing) {
  const Numerics& numerics = problem_.numerics;
  const double crossing_time = crossing > 0 ? numerics.cfl / crossing : unlimited;
  const double capillary_step =
      numerics.capillary_factor *
      capillary_time(problem_, {crossing_time, error.stirring * error.licence, find_wall_holds(flow)});
  StepBound bound = stable_;
  bound.lower(terms_stable.step, terms_stable.limit);
  bound.lower(capillary_step, Limit::capillary);
  bound.lower(crossing_time, Limit::advective);
  if (capillary_step < unlimited && crossing > 0) {
    bound.lower(joint_limit / (1 / capillary_step + 1 / crossing_time),
                capillary_step < crossing_time ? Limit::capillary : Limit::advective);
  }
  // A solid that gathers speed must not cross a cell in a step either.
  if (const double acceleration = std::abs(flow.solid.acceleration); acceleration > 0)
    bound.lower(std::sqrt(numerics.cfl * problem_.finest_cell() / acceleration) / 2, Limit::advective);
  constexpr double collapse = 1e-6;
  if (!(bound.step > collapse * std::min(fixed_.step, problem_.end_time))) {
    throw SolverFailure(
        fmt::format("the flow diverged: it now crosses a cell in a time of {:.3g}", 1 / crossing));
  }
  // No motion on this mesh turns by more than a radian in a stable step, or decays faster than viscosity
  // reaches the next cell. A surprise that a step within those still leaves is the mesh's, and no shorter one
  // cures it.
  const double cell = problem_.finest_cell();
  const double resolving =
      std::min(cell * cell / problem_.greatest_diffusivity(), phase_per_step * bound.step);
  bound.lower(fixed_.step, fixed_.limit);
  bound.lower(std::max(error.longest_step, resolving), flow.time == 0 ? Limit::start : Limit::error);
  bound.lower(terms_limit, Limit::error);

  // The factor comes after the frames, so that it shortens a step that they set too.
  const double factor = numerics.step_factor;
  const double interval = std::min(problem_.frame_interval, problem_.end_time);
  const double grown = flow.step > 0 ? std::pow(most_growth, factor) * flow.step : unlimited;
  bound.lower(interval, Limit::frames);
  const double sampled = std::min(bound.step, 2 * grown / factor);
  if (const double pace = forcing_.longest_step(flow.time, sampled); pace < sampled)
    bound = {pace, Limit::forcing};
  const double most = factor * (factor == 1 ? bound.step : dividing(interval, bound.step));
  // A step that is still growing belongs to the limit that last held it.
  if (most <= grown) limit = bound.limit;

  double step = std::min(most, grown);
  if (const double remaining = flow.landing - flow.time; remaining < unlimited) {
    // Growth is rounded up, or a few steps a frame could never become fewer.
    step = std::min(dividing(remaining, most), remaining / std::max(1.0, std::floor(remaining / grown)));
    // One step more cuts the last few before a landing abruptly, which jolts the pressure. So a step that is
    // on course outlasts a dip of the flow's limits.
    const bool is_on_course =
        flow.step > 0 && std::abs(std::remainder(remaining, flow.step)) < 1e-6 * flow.step;
    if (is_on_course && flow.step <= std::min(bearable_dip * most, fixed_limit()) &&
        crossing * flow.step <= 0.5)
      step = std::max(step, flow.step);
  }
  if (std::abs(step - flow.step) < 1e-9 * step) step = flow.step;
  flow.crossings = crossing * step;
  flow.capillary_step = std::max(step, 1 / (joint_limit / step - 1 / crossing_time));
  return step;
}

}  // namespace velia
