#include "solver/terms/wall_holds.hpp"

#include <algorithm>

#include "physics/flow/navier_slip.hpp"
#include "physics/interface/fraction_view.hpp"

namespace velia {
namespace {

constexpr double trace = 0.01;

/// A thicker layer is deep to the ripples that are slowed, which reach down by about a cell.
constexpr int layer_cells = Mesh::ghost_layers;

/// 1 where a tracer's more viscous side lies flat on a surface, and 0 from a slope of 45 degrees on.
double lying(const Flow& flow, std::size_t tracer, Cell cell, Vec2 away) {
  const Vec2 normal = FractionView(flow, tracer).normal(cell);
  const bool is_thicker = flow.problem.tracers[tracer].fluid.viscosity > flow.problem.ambient.viscosity;
  const double along = std::max(is_thicker ? dot(normal, away) : -dot(normal, away), 0.0);
  return std::max(2 * along * along / std::max(dot(normal, normal) * dot(away, away), 1e-100) - 1, 0.0);
}

}  // namespace

std::vector<WallHold> find_wall_holds(const Flow& flow) {
  const Problem& problem = flow.problem;
  const Mesh& mesh = flow.mesh;
  const std::size_t tracers = flow.fractions.size();
  if (tracers == 0) return {};
  std::vector<double> found(2 * tracers, 0);
  // `away` from the surface, or zero in a cell on it.
  const auto look_in = [&](Cell cell, double slip_length, Vec2 away) {
    if (mesh.cells.square[cell].level < problem.refinement.max_level) return;
    const double grip = navier_grip(slip_length, problem.finest_cell());
    for (std::size_t k = 0; k < tracers; ++k) {
      if (!is_mixed(flow.fractions[k][cell], trace)) continue;
      const bool touches = dot(away, away) == 0;
      double& most = found[2 * k + (touches ? 0 : 1)];
      most = std::max(most, touches ? grip : grip * lying(flow, k, cell, away));
    }
  };

  for (const auto [face, on_wall, side] : mesh.boundary) {
    if (!problem.boundaries[side].grips() || !mesh.cells.owned.contains(on_wall)) continue;
    Vec2 away;
    Cell cell = on_wall;
    for (int row = 0; row < layer_cells && cell != no_cell; ++row) {
      look_in(cell, problem.boundaries[side].slip_length, away);
      away[side / 2] = -outward(side);
      cell = mesh.cells.neighbour[side ^ 1][cell];
    }
  }
  const CutCells& cut = flow.cut;
  for (const Cell cell : those_of(cut.band, [&](Cell c) {
         return std::ranges::any_of(flow.fractions,
                                    [&](const CellField& f) { return f[c] * (1 - f[c]) > 0; });
       })) {
    if (!mesh.cells.owned.contains(cell) || cut.is_buried(cell)) continue;
    const auto at = [&](int corner) { return cut.distance[mesh.cells.corner[corner][cell]]; };
    const Vec2 away{at(1) + at(3) - at(0) - at(2), at(2) + at(3) - at(0) - at(1)};
    // Nearer to the solid, a contact line's traces lie flat too.
    const double distance = (at(0) + at(3)) / 2;
    if (!cut.is_whole(cell)) look_in(cell, problem.solid->slip_length, {});
    if (distance > 1 && distance < layer_cells - 0.5) look_in(cell, problem.solid->slip_length, away);
  }

  mesh.communicator().max(found);
  std::vector<WallHold> holds(tracers);
  for (std::size_t k = 0; k < tracers; ++k) holds[k] = {found[2 * k], found[2 * k + 1]};
  return holds;
}

}  // namespace velia
