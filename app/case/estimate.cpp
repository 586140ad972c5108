#include "app/case/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "app/case/columns.hpp"
#include "app/case/outline.hpp"
#include "physics/flow/formula.hpp"
#include "physics/flow/measures.hpp"
#include "solver/stepping/forcing_pace.hpp"
#include "solver/stepping/step_limits.hpp"

namespace velia {
namespace {

using std::numbers::pi;

/// The fine band and the coarser cells that grade into it, for each cell's length of interface.
constexpr double cells_per_interface_cell = 12;

// docs/clusters.md gives the measurements behind these.
constexpr double seconds_per_cell_step = 350e-9;
constexpr double start_up_seconds_per_cell = 6e-6;
constexpr double seconds_per_row = 3e-6;
constexpr double memory_per_cell = 900;
constexpr double creeping_seconds_per_cell_step = 1.5e-6;  // more, as is the next
constexpr double creeping_memory_per_cell = 1400;
constexpr double frame_bytes_per_cell = 50;
constexpr double checkpoint_bytes_per_cell = 130;
constexpr double bytes_per_number = 20;  // in a table

int level_allowed(const Refinement& refinement, Vec2 point) {
  int level = refinement.max_level;
  for (const Region& region : refinement.regions) {
    const bool inside = point.x >= region.lower.x && point.x <= region.upper.x && point.y >= region.lower.y &&
                        point.y <= region.upper.y;
    if (inside) level = std::min(level, region.max_level);
  }
  return level;
}

struct CellCount {
  double all = 0;
  double uniform = 0;  ///< those outside the interfaces' bands
};

/// The cells of the uniform levels, and a band along each interface as it starts.
CellCount count_cells(const Problem& problem) {
  const Grid grid(problem.domain);
  const Domain& domain = problem.domain;
  const Refinement& refinement = problem.refinement;
  const auto filling = [&](const Region& region, int level) {
    double cells = 1;
    for (const int axis : {0, 1}) {
      const double length = std::min(region.upper[axis], domain.origin[axis] + domain.size[axis]) -
                            std::max(region.lower[axis], domain.origin[axis]);
      cells *= std::max(length, 0.0) / grid.cell_size(level);
    }
    return cells;
  };
  double cells = filling({}, refinement.min_level);
  for (const Region& region : refinement.regions) cells += filling(region, region.min_level);
  const double uniform = cells;
  for (const Tracer& tracer : problem.tracers) {
    for (const Shape& shape : tracer.shapes) {
      for (const OutlinePiece& piece : outline(shape, domain)) {
        cells +=
            cells_per_interface_cell * piece.length / grid.cell_size(level_allowed(refinement, piece.middle));
      }
    }
  }
  if (const auto& solid = problem.solid) {
    for (const OutlinePiece& piece :
         outline(Tracer{.shapes = solid->shapes, .without = solid->without}, domain))
      cells += cells_per_interface_cell * piece.length / problem.finest_cell();
  }
  const double most = filling({}, refinement.max_level);
  return {std::min(cells, most), std::min(uniform, most)};
}

/// The solver's fixed limits, the advective one at the starting speeds, and the forcing's in mid-run.
double typical_step(const Problem& problem) {
  double step = std::min(
      {longest_step(problem) / problem.numerics.step_factor, problem.frame_interval, problem.end_time});
  for (const Tracer& tracer : problem.tracers) {
    const double speed = std::abs(tracer.velocity.x) + std::abs(tracer.velocity.y);
    if (speed > 0) step = std::min(step, problem.numerics.cfl * problem.finest_cell() / speed);
  }
  if (const double speed = problem.solid ? prescribed_speed(problem) : 0; speed > 0)
    step = std::min(step, problem.numerics.cfl * problem.finest_cell() / speed);
  return problem.numerics.step_factor * ForcingPace(problem).longest_step(problem.end_time / 2, step);
}

Estimate estimate_dns(const Case& simulated, double duration, double frames) {
  const Problem& problem = simulated.problem;
  const CellCount cells = count_cells(problem);
  const double step = typical_step(problem);
  const double steps = duration / step;
  const auto columns = static_cast<double>(all_columns(simulated).size());
  const double rows = duration / std::max(step, simulated.series_every);
  const double tables = bytes_per_number * columns * rows;
  // A checkpoint carries the tables, and lies beside the last one until it is whole.
  const double checkpoint = checkpoint_bytes_per_cell * cells.all + tables;
  Estimate estimate{.cells = cells.all,
                    .steps = steps,
                    .wall_time = cells.all * (start_up_seconds_per_cell + steps * seconds_per_cell_step) +
                                 rows * seconds_per_row,
                    .split_memory = memory_per_cell * cells.all,
                    .disk = frames * frame_bytes_per_cell * cells.all + tables + 2 * checkpoint};
  if (is_creeping(problem, step)) {
    estimate.wall_time += estimate.steps * cells.all * creeping_seconds_per_cell_step;
    estimate.split_memory += cells.all * creeping_memory_per_cell;
  }
  return estimate;
}

/// Every rank does the whole of it, and keeps the surface's table in memory until the end.
Estimate estimate_km(const KinematicMatchOptions& options, double frames) {
  constexpr double bytes_per_row = 30;
  const double surface_table = bytes_per_row * frames * options.size / options.spacing;
  return {.repeated_memory = mode_table_bytes(options) + surface_table, .disk = surface_table};
}

}  // namespace

// The bath is a spring whose stiffness is of the order of its tension. The factor is the typical impact's.
double rough_contact_time(const Impact& impact) {
  const double mass = impact.density * 4 / 3 * pi * std::pow(impact.radius, 3);
  return 2.3 * std::sqrt(mass / impact.surface_tension);
}

double prescribed_speed(const Problem& problem) {
  const Formula velocity(problem.solid->velocity);
  constexpr int samples = 100;
  double speed = 0;
  for (int n = 0; n <= (problem.solid->is_free() ? 0 : samples); ++n)
    speed = std::max(speed, std::abs(velocity({}, problem.end_time * n / samples)));
  return speed;
}

double mode_table_bytes(const KinematicMatchOptions& options) {
  const double reach =
      std::min(options.size, options.full_curvature ? 6.0 : 2.0);  // as in kinematic_match.cpp
  return sizeof(double) * reach * options.size / (options.spacing * options.spacing);
}

Estimate estimate_cost(const Case& simulated) {
  if (simulated.model == Model::spring) return {};
  double duration = simulated.problem.end_time;
  if (const auto& impact = simulated.impact; impact && simulated.stop_when_decided) {
    duration = std::min(duration, impact->start_height() / impact->speed + 1.1 * rough_contact_time(*impact));
  }
  const double frames =
      simulated.write_fields ? 1 + std::floor(duration / simulated.problem.frame_interval) : 0;
  return simulated.model == Model::km ? estimate_km(simulated.km, frames)
                                      : estimate_dns(simulated, duration, frames);
}

}  // namespace velia
