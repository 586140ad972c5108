#include "app/case/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "app/case/outline.hpp"
#include "solver/step_size.hpp"

namespace velia {
namespace {

using std::numbers::pi;

/// The fine band and the coarser cells that grade into it, for each cell's length of interface.
constexpr double cells_per_interface_cell = 12;
constexpr double seconds_per_cell_step = 400e-9;  // measured on levels 9 to 11: see docs/performance.md

int level_allowed(const Refinement& refinement, Vec2 point) {
  int level = refinement.max_level;
  for (const Region& region : refinement.regions) {
    const bool inside = point.x >= region.lower.x && point.x <= region.upper.x && point.y >= region.lower.y &&
                        point.y <= region.upper.y;
    if (inside) level = std::min(level, region.max_level);
  }
  return level;
}

/// The cells of the uniform levels, and a band along each interface as it starts.
double count_cells(const Problem& problem) {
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
  for (const Tracer& tracer : problem.tracers) {
    for (const Shape& shape : tracer.shapes) {
      for (const OutlinePiece& piece : outline(shape, domain)) {
        cells +=
            cells_per_interface_cell * piece.length / grid.cell_size(level_allowed(refinement, piece.middle));
      }
    }
  }
  return std::min(cells, filling({}, refinement.max_level));
}

/// The solver's fixed limits, and the advective one at the starting speeds.
double typical_step(const Problem& problem) {
  double step = std::min({longest_step(problem), problem.frame_interval, problem.end_time});
  for (const Tracer& tracer : problem.tracers) {
    const double speed = std::abs(tracer.velocity.x) + std::abs(tracer.velocity.y);
    if (speed > 0) step = std::min(step, problem.numerics.cfl * problem.finest_cell() / speed);
  }
  return step;
}

}  // namespace

// The bath is a spring whose stiffness is of the order of its tension. The factor is the typical impact's.
double rough_contact_time(const Impact& impact) {
  const double mass = impact.density * 4 / 3 * pi * std::pow(impact.radius, 3);
  return 2.3 * std::sqrt(mass / impact.surface_tension);
}

Estimate estimate_cost(const Case& simulated) {
  const Problem& problem = simulated.problem;
  double duration = problem.end_time;
  if (const auto& impact = simulated.impact; impact && simulated.stop_when_decided) {
    duration = std::min(duration, impact->start_height() / impact->speed + 1.1 * rough_contact_time(*impact));
  }
  const double cells = count_cells(problem);
  const double steps = duration / typical_step(problem);
  return {cells, steps, cells * steps * seconds_per_cell_step};
}

}  // namespace velia
