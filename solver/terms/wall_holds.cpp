#include "solver/terms/wall_holds.hpp"

#include <algorithm>

#include "physics/flow/navier_slip.hpp"
#include "physics/interface/fraction_view.hpp"
#include "physics/solid/cut_mesh.hpp"

namespace velia {
namespace {

/// A cell's piece of interface counts in full from this share of the cell on.
constexpr double trace = 0.01;

/// A wall's own row, and those that the ghosts reach from it. The ripples that are slowed reach down by about
/// a cell, so a layer of that many is deep to them.
constexpr int wall_rows = 1 + Mesh::ghost_layers;

/// A finest cell near a wall or the solid.
struct NearCell {
  Cell cell;
  double distance;  ///< of its middle, in cells
  double reach;     ///< how far out from that surface cells are looked at
  bool touches;
  Vec2 away;
  double slip_length;
};

/// Of a layer that is so many cells deep. It fades over the last cell within reach, and from one cell down to
/// a half, since a contact line's traces lie flat too.
double thinness(double depth, double reach) {
  return std::clamp(std::min(2 * depth - 1, reach - depth), 0.0, 1.0);
}

/// 1 where an interface faces straight away from a surface, and 0 from a slope of 45 degrees on.
double flatness(Vec2 normal, Vec2 away) {
  const double along = std::max(dot(normal, away), 0.0);
  return std::max(2 * along * along / std::max(dot(normal, normal) * dot(away, away), 1e-100) - 1, 0.0);
}

WallHold hold_in(const Flow& flow, std::size_t tracer, const NearCell& near) {
  const Problem& problem = flow.problem;
  const double fraction = flow.fractions[tracer][near.cell];
  const double presence = std::min(std::min(fraction, 1 - fraction) / trace, 1.0);
  if (presence <= 0) return {};
  const double grip = presence * navier_grip(near.slip_length, problem.finest_cell());

  const bool is_thicker = problem.tracers[tracer].fluid.viscosity > problem.ambient.viscosity;
  const double depth = std::lerp(std::max(near.distance - 0.5, 0.0), near.distance + 0.5,
                                 is_thicker ? fraction : 1 - fraction);
  double layer = grip * thinness(depth, near.reach);
  if (layer > 0)
    layer *= flatness((is_thicker ? 1.0 : -1.0) * FractionView(flow, tracer).normal(near.cell), near.away);
  return {near.touches ? grip : 0, layer};
}

template <class Visit>
void each_near_cell(const Flow& flow, Visit visit) {
  const Mesh& mesh = flow.mesh;
  for (const auto [face, on_wall, side] : mesh.boundary) {
    const Boundary& wall = flow.problem.boundaries[side];
    if (!wall.grips()) continue;
    Vec2 away;
    away[side / 2] = -outward(side);
    Cell cell = on_wall;
    for (int row = 0; row < wall_rows && cell != no_cell; ++row, cell = mesh.cells.neighbour[side ^ 1][cell])
      visit({cell, row + 0.5, wall_rows, row == 0, away, wall.slip_length});
  }

  const CutCells& cut = flow.cut;
  const auto is_cut = [&](Cell c) {
    return std::ranges::any_of(flow.fractions, [&](const CellField& f) { return f[c] * (1 - f[c]) > 0; });
  };
  for (const Cell cell : those_of(cut.band, is_cut)) {
    if (cut.is_buried(cell)) continue;
    const double distance =
        (cut.distance[mesh.cells.corner[0][cell]] + cut.distance[mesh.cells.corner[3][cell]]) / 2;
    visit({cell, distance, sure_reach(flow), !cut.is_whole(cell), away_from_solid(mesh, cut.distance, cell),
           flow.problem.solid->slip_length});
  }
}

}  // namespace

std::vector<WallHold> find_wall_holds(const Flow& flow) {
  const std::size_t tracers = flow.fractions.size();
  if (tracers == 0) return {};
  std::vector<double> most(2 * tracers, 0);
  each_near_cell(flow, [&](const NearCell& near) {
    const auto& cells = flow.mesh.cells;
    if (!cells.owned.contains(near.cell) || cells.square[near.cell].level < flow.problem.refinement.max_level)
      return;
    for (std::size_t k = 0; k < tracers; ++k) {
      const auto [line, layer] = hold_in(flow, k, near);
      most[2 * k] = std::max(most[2 * k], line), most[2 * k + 1] = std::max(most[2 * k + 1], layer);
    }
  });
  flow.mesh.communicator().max(most);
  std::vector<WallHold> holds(tracers);
  for (std::size_t k = 0; k < tracers; ++k) holds[k] = {most[2 * k], most[2 * k + 1]};
  return holds;
}

}  // namespace velia
