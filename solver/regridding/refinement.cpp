#include "solver/regridding/refinement.hpp"

#include <algorithm>
#include <cmath>

#include "physics/flow/velocity_gradient.hpp"
#include "physics/interface/fraction_view.hpp"
#include "physics/solid/solid_distance.hpp"
#include "solver/regridding/field_detail.hpp"

namespace velia {
namespace {

/// Cells within this many steps across faces from an interface are as fine as they may be.
constexpr int margin = 3;

// In finest cells. A mesh serves while the solid is within `solid_play` of the place that it was made for,
// which lies `solid_lead` ahead of the solid. The finest cells are to reach these margins from any such
// place. A review splits a cell only once, so play and lead together must stay under the buried margin and
// the coarser cell behind it, which are 3.9 thick.
constexpr double solid_play = 2;
constexpr double solid_lead = 1.6;
constexpr double buried_margin = 1.5;
constexpr double moving_margin = 3;
constexpr double fixed_margin = 5;

// A cell's errors would be 4 and 2 times larger after merging; the rest stops it flickering.
constexpr double velocity_slack = 5;
constexpr double vorticity_slack = 2.5;

bool interface_between(const CellField& fraction, Cell a, Cell b, double least_cut) {
  return is_mixed(fraction[a], least_cut) || std::abs(fraction[a] - fraction[b]) > 0.5;
}

/// 1 within the margin of an interface, and 0 elsewhere.
Field<Cell, char> near_interfaces(const Flow& flow, double least_cut) {
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  Field<Cell, char> near(mesh.cells.all.last, 0);
  // Halves join leaves to leaves, so what the whole faces of junctions do to the pairs goes unread.
  const auto joins_leaves = [&](Face f) {
    return mesh.cells.leaves.contains(std::max(faces.minus[f], faces.plus[f]));
  };
  for (const CellField& fraction : flow.fractions) {
    for (const Face f : faces.all) {
      const Cell minus = faces.minus[f];
      const Cell plus = faces.plus[f];
      if (fraction[minus] == fraction[plus] && !is_mixed(fraction[plus])) continue;
      if (flow.cut.is_buried(minus) || flow.cut.is_buried(plus)) continue;
      const bool along_face = !is_mixed(fraction[minus], least_cut) && !is_mixed(fraction[plus], least_cut) &&
                              std::abs(fraction[minus] - fraction[plus]) > 0.5;
      if (along_face || is_mixed(fraction[minus], least_cut)) near[minus] = 1;
      if (along_face || is_mixed(fraction[plus], least_cut)) near[plus] = 1;
    }
  }
  for (int step = 0; step < margin; ++step) {
    const Field<Cell, char> before = near;
    for (const Face f : faces.all) {
      if (before[faces.minus[f]] != before[faces.plus[f]] && joins_leaves(f))
        near[faces.minus[f]] = near[faces.plus[f]] = 1;
    }
  }
  // An interface may appear anywhere along a side through which a tracer enters, and at any time.
  for (const Tracer& tracer : flow.problem.tracers) {
    for (const InflowFace& entry : flow.inflow) {
      if (std::ranges::count(tracer.inlets, entry.side, &Inlet::side) > 0) near[entry.cell] = 1;
    }
  }
  return near;
}

/// Half the larger second difference of the velocity on each face: about the error of interpolating it
/// from the next coarser level.
FaceField interpolation_error(const Mesh& mesh, const VelocityGradient& gradient) {
  const auto& faces = mesh.faces;
  FaceField error(faces.all.last);
  for (const int axis : {0, 1}) {
    const CellField& strain = gradient.strain[axis];
    const VertexField& shear = gradient.shear[axis];
    each(faces.whole_along[axis], [&](Face f) {
      error[f] = faces.length[f] / 2 *
                 std::max(std::abs(strain[faces.plus[f]] - strain[faces.minus[f]]),
                          std::abs(shear[faces.end[f]] - shear[faces.start[f]]));
    });
  }
  return error;
}

/// The solid's surface is at the finest level whatever the regions say, and its inside at the coarsest.
void mark_around_solid(const Flow& flow, std::vector<Mark>& marks) {
  const Grid& grid = flow.mesh.grid();
  const Refinement& refinement = flow.problem.refinement;
  const SolidDistance solid(flow.problem, flow.solid.meshed_at);
  const double finest = flow.problem.finest_cell();
  const bool moves = flow.problem.solid->moves();
  const double play = moves ? solid_play * finest : 0;
  const double reach = (moves ? moving_margin : fixed_margin) * finest;
  const auto is_near = [&](Square s) {
    return std::ranges::any_of(std::array{0.0, -play, play}, [&](double offset) {
      const Vec2 centre = grid.centre(s) + Vec2{0, offset};
      return solid.is_near(centre, grid.cell_size(s.level),
                           solid(centre) > 0 ? reach : buried_margin * finest);
    });
  };
  for (const Cell cell : flow.mesh.cells.owned) {
    const Square square = flow.mesh.cells.square[cell];
    Mark& mark = marks[number(cell)];
    if (square.level > refinement.max_level) continue;
    if (flow.cut.is_buried(cell) && square.level > std::max(refinement.min_level, grid.root_level()))
      mark = Mark::coarsen;
    if (square.level < refinement.max_level && is_near(square)) {
      mark = Mark::refine;
    } else if (mark == Mark::coarsen && is_near(square.parent())) {
      mark = Mark::keep;
    }
  }
}

}  // namespace

LevelLimits level_limits(const Refinement& refinement, const Grid& grid, Square square) {
  LevelLimits limits{refinement.min_level, refinement.max_level};
  if (!refinement.regions.empty()) {
    // Shrunk a little, so that a region's edge on a cell's face is not decided by rounding.
    const double size = grid.cell_size(square.level);
    const Vec2 lower = grid.corner(square) + 1e-6 * Vec2{size, size};
    const Vec2 upper = lower + (1 - 2e-6) * Vec2{size, size};
    for (const Region& r : refinement.regions) {
      if (upper.x > r.lower.x && lower.x < r.upper.x && upper.y > r.lower.y && lower.y < r.upper.y) {
        limits.min = std::max(limits.min, r.min_level);
      }
      if (lower.x > r.lower.x && upper.x < r.upper.x && lower.y > r.lower.y && upper.y < r.upper.y) {
        limits.max = std::min(limits.max, r.max_level);
      }
    }
  }
  limits.min = std::min(limits.min, refinement.max_level);
  limits.max = std::max(limits.max, limits.min);
  return limits;
}

std::vector<Mark> mark_cells(Flow& flow, double least_cut, const MeshTolerance& tolerance) {
  const Mesh& mesh = flow.mesh;
  const Refinement& refinement = flow.problem.refinement;
  const Field<Cell, char> near = near_interfaces(flow, least_cut);
  VelocityGradient gradient;
  gradient.compute(flow, flow.velocity);
  const FaceField error = interpolation_error(mesh, gradient);
  const CellField detail = field_detail(flow);

  std::vector<Mark> marks;
  marks.reserve(mesh.cells.owned.last);
  for (const Cell cell : mesh.cells.owned) {
    const double weight = 1 / tolerance.leeway(flow, cell);
    double velocity = 0;
    for (const auto& face : mesh.cells.face) velocity = std::max(velocity, weight * error[face[cell]]);
    const double vorticity = weight * std::abs(gradient.vorticity(mesh, cell)) * mesh.cells.size[cell];
    const bool wants_finer = near[cell] != 0 || velocity > tolerance.velocity ||
                             vorticity > refinement.vorticity_error || detail[cell] > 1;
    const bool could_be_coarser = near[cell] == 0 && velocity * velocity_slack < tolerance.velocity &&
                                  vorticity * vorticity_slack < refinement.vorticity_error &&
                                  detail[cell] * velocity_slack < 1;

    const Square square = mesh.cells.square[cell];
    const LevelLimits own = level_limits(refinement, mesh.grid(), square);
    if (square.level < (wants_finer ? own.max : own.min)) {
      marks.push_back(Mark::refine);
    } else if (square.level <= std::max(own.min, mesh.grid().root_level()) ||
               (!could_be_coarser && square.level < own.max)) {
      marks.push_back(Mark::keep);
    } else {
      const LevelLimits parent = level_limits(refinement, mesh.grid(), square.parent());
      marks.push_back(square.level > (could_be_coarser ? parent.min : parent.max) ? Mark::coarsen
                                                                                  : Mark::keep);
    }
  }
  if (flow.problem.solid) mark_around_solid(flow, marks);
  return marks;
}

double shift_to_mesh_for(const Flow& flow) {
  const double velocity = flow.solid.velocity;
  const double heading = velocity > 0 ? 1 : velocity < 0 ? -1 : 0;
  return flow.solid.shift + heading * solid_lead * flow.problem.finest_cell();
}

void MarginWatch::remesh(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  edge_.clear();
  for (const Junction& j : mesh.junctions) {
    if (!mesh.cells.owned.contains(j.coarse)) continue;
    const Square square = mesh.cells.square[j.coarse];
    if (square.level >= level_limits(flow.problem.refinement, mesh.grid(), square).max) continue;
    for (const Cell fine : j.fine) edge_.push_back({fine, j.coarse});
  }
}

bool MarginWatch::used_up(const Flow& flow) const {
  const double next_shift = flow.solid.shift + flow.step * flow.solid.velocity;
  if (std::abs(next_shift - flow.solid.meshed_at) > solid_play * flow.problem.finest_cell()) return true;
  return std::any_of(flow.fractions.begin(), flow.fractions.end(), [&](const CellField& fraction) {
    return std::any_of(edge_.begin(), edge_.end(), [&](const auto& cells) {
      return interface_between(fraction, cells[0], cells[1], wisp) && !flow.cut.is_buried(cells[0]);
    });
  });
}

}  // namespace velia
