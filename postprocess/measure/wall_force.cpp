// The force is that of the whole stress in the row of cells along the wall:
//
//   -p I + viscosity (grad u + grad u^T) + polymer stress + tension t t delta
//
// with t the tangent of an interface. Its last term is the pull of the contact lines.
#include "postprocess/measure/wall_force.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "physics/flow/velocity_gradient.hpp"
#include "physics/interface/contact_lines.hpp"
#include "physics/interface/height_function.hpp"
#include "postprocess/measure/segments.hpp"

namespace velia {
namespace {

/// A closed domain fixes its pressure only up to a constant.
double closed_domains_pressure(const Flow& flow) {
  if (std::ranges::any_of(flow.problem.boundaries, &Boundary::is_open)) return 0;
  std::array<double, 2> sums{};
  for (const Cell cell : flow.mesh.cells.owned) {
    double ambient = 1;
    for (std::size_t k = 0; k < flow.fractions.size(); ++k)
      ambient -= flow.problem.is_dye(flow.problem.tracers[k]) ? 0 : flow.fractions[k][cell];
    const double volume = (ambient > 1 - wisp ? 1 : 1e-30) * flow.fluid_volume(cell);
    sums = {sums[0] + volume * flow.pressure[cell], sums[1] + volume};
  }
  flow.mesh.communicator().sum(sums);
  return sums[0] / sums[1];
}

/// This rank's part of the pull along y, for a unit of tension, of an outline that rides on a gas film. It
/// has no contact line, so each fall of the fraction along the row takes the height functions' slope.
double pull_over_film(const FractionView& outline, Side side) {
  const Mesh& mesh = outline.mesh();
  double pull = 0;
  for (const auto [on_wall, cell, its_side] : mesh.boundary) {
    if (its_side != side || !mesh.cells.owned.contains(cell)) continue;
    for (const Side towards : {west, east}) {
      const Face face = mesh.cells.face[towards][cell];
      const double fall =
          outline[cell] - outline[(towards == west ? mesh.faces.minus : mesh.faces.plus)[face]];
      if (fall <= 0) continue;
      const auto heights = fit_heights(outline, outline.place(cell), {1, outward(side)}, Mesh::ghost_layers);
      const double slope = heights ? heights->slope + outward(towards) * heights->second / 2 : 0;
      const double sine = heights ? std::abs(slope) / std::hypot(1, slope) : 1;
      pull += fall * sine * mesh.faces.area[face] / mesh.faces.length[face];
    }
  }
  return pull;
}

/// This rank's part of the integral of tension t t over an outline in the row, for each unit of its depth.
template <class Tension>
Vec2 pull_across_row(const Flow& flow, const FractionView& outline, Tension tension, Side side,
                     Field<Cell, char> in_row) {
  const Grid& grid = flow.mesh.grid();
  Vec2 pull;
  // At a contact line the solver's own tangent balances its pressure, which the cells' pieces do only
  // roughly.
  for (const RowCrossing& crossing : crossings_at_contact_lines(outline)) {
    if (crossing.side != side) continue;
    double own = 0;
    for (const Cell cell : crossing.cells) in_row[cell] = 0, own = std::max(own, tension(cell));
    own = flow.mesh.communicator().max(own);
    if (flow.mesh.communicator().is_root())
      pull = pull - own * outward(side) * grid.metric(crossing.point.x) * crossing.tangent;
  }
  for_each_segment(outline, [&](Cell cell, const Segment& segment) {
    const Vec2 along = segment.end - segment.start;
    if (in_row[cell] == 0 || along[side / 2] == 0) return;
    pull = pull + tension(cell) * grid.metric(middle(segment).x) * along[side / 2] /
                      (length(along) * segment.cell_size) * along;
  });
  return pull;
}

}  // namespace

Vec2 wall_force(const Flow& flow, Side side) {
  const Mesh& mesh = flow.mesh;
  const int normal = side / 2;
  const int tangent = 1 - normal;
  VelocityGradient gradient;
  gradient.compute(flow, flow.velocities_now());
  const double base = closed_domains_pressure(flow);

  std::array<double, 2> stress{};  // on a plane along the wall, times its area
  Field<Cell, char> on_wall(mesh.cells.owned.last, 0);
  for (const BoundaryFace& edge : mesh.boundary) {
    const auto [face, cell, its_side] = edge;
    if (its_side != side || !mesh.cells.owned.contains(cell)) continue;
    on_wall[cell] = 1;
    const VertexField& at_ends = gradient.shear[tangent];
    const double shear = (at_ends[mesh.faces.start[face]] + at_ends[mesh.faces.end[face]]) / 2;
    const double stretch = 2 * gradient.strain[normal][cell];
    const double viscosity = flow.mean_viscosity(cell, std::hypot(shear, stretch));
    const double pressure =
        flow.whole_pressure(flow.pressure[cell] - base, flow.density(cell), mesh.centre(face).y);
    const auto elastic = [&](Component part) { return flow.polymer_stress_on(edge, part); };
    stress[normal] +=
        flow.open_area(face) * (viscosity * stretch - pressure + elastic(normal == 0 ? xx : yy));
    stress[tangent] += flow.open_area(face) * (viscosity * shear + elastic(xy));
  }
  const auto add_pull = [&](const FractionView& outline, const auto& tension) {
    const Vec2 pull = pull_across_row(flow, outline, tension, side, on_wall);
    for (const int axis : {0, 1}) stress[axis] += pull[axis];
  };
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const FractionView outline(flow, k);
    if (outline.rides_on(side)) {
      stress[normal] += flow.problem.tracers[k].tension * pull_over_film(outline, side);
    } else {
      add_pull(outline, [&](Cell cell) { return flow.tension(k, cell); });
    }
  }
  for (const Touch& pair : flow.problem.touches) {
    const CellField joint = flow.joint_fraction(pair);
    add_pull(FractionView(mesh, joint), [&](Cell) { return flow.problem.outline_tension(pair); });
  }
  mesh.communicator().sum(stress);
  const Vec2 force = -outward(side) * Vec2{stress[0], stress[1]};
  return mesh.grid().axisymmetric() ? Vec2{0, 2 * std::numbers::pi * force.y} : force;
}

}  // namespace velia
