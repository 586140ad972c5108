#include "solver/step_size.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "solver/algebra/solver_failure.hpp"
#include "solver/terms/capillary_limit.hpp"

namespace velia {
namespace {

// Overdamped, they relax in a time of about viscosity size / tension (Galusinski and Vigneaux 2008).
double viscous_step(const Problem& problem, const Tracer& tracer) {
  constexpr double share = 0.35;
  return share * (tracer.fluid.viscosity + problem.ambient.viscosity) * problem.finest_cell() /
         tracer.tension;
}

double capillary_step(const Problem& problem, bool creeping) {
  double step = unlimited;
  for (const Tracer& tracer : problem.tracers) {
    if (tracer.tension == 0) continue;
    step = std::min(
        step, std::max(softened_ripple_time(problem, tracer), creeping ? viscous_step(problem, tracer) : 0));
  }
  return problem.numerics.capillary_factor * step;
}

double capillary_step(const Problem& problem) {
  return capillary_step(problem, is_creeping(problem, capillary_step(problem, false)));
}

template <class Velocity>
double fastest_crossing(const Mesh& mesh, const Velocity& velocity) {
  const auto& face = mesh.cells.face;
  const auto speed = [&](Side side, Cell c) { return std::abs(velocity(face[side][c])); };
  const double half_taper = mesh.grid().axisymmetric() ? 0.5 : 0;
  // A maximum taken within the loop would keep it from using vector instructions.
  constexpr int batch = 256;
  std::array<double, batch> most{};
  for (int first = 0; first < mesh.cells.owned.last; first += batch) {
    each(Range<Cell>{first, std::min(first + batch, mesh.cells.owned.last)}, [&](Cell c) {
      const double lean = half_taper * mesh.cells.size[c] / mesh.cells.metric[c];  // of the sides' areas
      const double leaving = std::max((1 - lean) * speed(west, c), (1 + lean) * speed(east, c)) +
                             std::max(speed(south, c), speed(north, c));
      double& so_far = most[number(c) - first];
      so_far = std::max(double{so_far}, leaving * mesh.cells.inverse_size[c]);
    });
  }
  const double rate = std::ranges::max(most);
  return mesh.communicator().max(rate);
}

// A solid that starts from rest must not cross a cell in a step either.
double solid_step(const Flow& flow) {
  const Problem& problem = flow.problem;
  if (!problem.solid || !problem.solid->moves()) return unlimited;
  constexpr double first_share = 1e-4;
  if (flow.time == 0 && !problem.solid->is_free()) return first_share * problem.end_time;
  const double acceleration = std::max(std::abs(flow.solid.acceleration), 1e-300);
  return std::sqrt(problem.numerics.cfl * problem.finest_cell() / acceleration) / 2;
}

}  // namespace

// The coupled solve knows of no solid, so with one the step is kept short enough to do without it.
bool is_creeping(const Problem& problem, double step) {
  return !problem.solid && step > diffusive_step(problem);
}

double longest_step(const Problem& problem) {
  const double reach = problem.numerics.cfl * problem.finest_cell();
  double step = std::min(problem.numerics.max_step, capillary_step(problem));
  if (problem.solid) step = std::min(step, diffusive_step(problem));
  if (problem.gravity != 0 && (!problem.tracers.empty() || (problem.solid && problem.solid->is_free())))
    step = std::min(step, std::sqrt(reach / std::abs(problem.gravity)));
  for (const Boundary& wall : problem.boundaries) {
    if (wall.wall_speed != 0) step = std::min(step, reach / std::abs(wall.wall_speed));
  }
  // A flow that starts from rest may have no limit yet.
  constexpr double fewest_steps = 100;
  return step < unlimited ? step : problem.end_time / fewest_steps;
}

double crossing_rate(const Flow& flow) {
  if (!flow.cut.exist()) return fastest_crossing(flow.mesh, [&](Face f) { return flow.velocity[f]; });
  return std::max(
      fastest_crossing(flow.mesh, [&](Face f) { return flow.cut.aperture[f] * flow.velocity[f]; }),
      std::abs(flow.solid.velocity) / flow.problem.finest_cell());
}

double next_landing(const Flow& flow) {
  const double interval = flow.problem.frame_interval;
  const double end = flow.time < flow.problem.end_time ? flow.problem.end_time : unlimited;
  if (interval == unlimited) return end;
  // A frame just before the end, or just after a resumed run's start, would force a tiny step.
  const double too_near = std::min(flow.step, interval) / 4 + 1e-9 * interval;
  const double frame = (std::floor((flow.time + too_near) / interval) + 1) * interval;
  return frame > end - too_near ? end : frame;
}

double choose_step(const Flow& flow, double crossing) {
  constexpr double most_growth = 1.25;
  constexpr double collapse = 1e-6;
  const double longest = longest_step(flow.problem);
  double step = crossing > 0 ? std::min(longest, flow.problem.numerics.cfl / crossing) : longest;
  step = std::min(step, solid_step(flow));
  // Flow past the mesh raises the frequency of the shortest waves, so both limits cannot be used in full.
  constexpr double joint_limit = 1.35;
  const double joint_rate = 1 / capillary_step(flow.problem) + crossing / flow.problem.numerics.cfl;
  if (step * joint_rate > joint_limit) step = joint_limit / joint_rate;
  if (!(step > collapse * std::min(longest, flow.problem.end_time))) {
    throw SolverFailure(
        fmt::format("the flow diverged: it now crosses a cell in a time of {:.3g}", 1 / crossing));
  }
  const double grown = flow.step > 0 ? most_growth * flow.step : unlimited;
  const double remaining = flow.landing - flow.time;
  if (remaining == unlimited) return std::min(step, grown);
  // Growth is rounded up, or a few steps a frame could never become fewer.
  const double even =
      remaining / std::max({1.0, std::ceil(remaining / step - 1e-6), std::floor(remaining / grown)});
  return std::abs(even - flow.step) < 1e-9 * even ? flow.step : even;
}

void set_step(Flow& flow, double step) {
  const double shift = (step - flow.step) / 2;
  flow.step = step;
  flow.solid.velocity += shift * flow.solid.acceleration;
  if (shift != 0)
    each(flow.mesh.faces.all, [&](Face f) { flow.velocity[f] += shift * flow.acceleration[f]; });
}

}  // namespace velia
