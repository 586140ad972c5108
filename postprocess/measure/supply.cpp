#include "postprocess/measure/supply.hpp"

#include <algorithm>
#include <cmath>

#include "physics/flow/navier_slip.hpp"
#include "physics/flow/on_faces.hpp"
#include "physics/interface/fraction_view.hpp"

namespace velia {
namespace {

// The stress of a side that drags the fluid half a cell away, times its speed.
double drag_power(const Flow& flow, const BoundaryFace& wall, double speed) {
  const double distance = flow.mesh.faces.distance[wall.face];
  const double grip = navier_grip(flow.problem.boundaries[wall.side].slip_length, distance);
  const double slip = speed - flow.velocity_now(wall.cell)[1 - wall.side / 2];
  const double shear = grip * slip / distance;
  const double stress = flow.mean_viscosity(wall.cell, std::abs(shear)) * shear +
                        outward(wall.side) * flow.polymer_stress_on(wall, xy);
  return stress * speed * flow.mesh.faces.area[wall.face];
}

// The reduced pressure holds the present gravity, but the potential energy only the steady one. The rest's
// work is counted within the domain, so it must not cross the sides as well.
double unsteady_head(const Flow& flow, double density, Face face) {
  return (density - flow.problem.ambient.density) * (flow.gravity - flow.problem.gravity) *
         (flow.mesh.centre(face).y - flow.datum);
}

// Bernoulli's head, p + density (g y + u^2 / 2), times the inflow. The pressure is carried from the cell to
// the face with the gradient that acts there, and counted from `base`.
double head_power(const Flow& flow, const BoundaryFace& opening, double base) {
  const auto [face, cell, side] = opening;
  const double out = outward(side) * flow.velocity_now(face);
  const double along = flow.velocity_now(cell)[1 - side / 2];
  const double drop = outward(side) * flow.forcing[face] * flow.mesh.faces.distance[face];
  const double head = flow.pressure[cell] - base - unsteady_head(flow, flow.density(cell), face) +
                      flow.density(cell) * ((out * out + along * along) / 2 - drop) -
                      flow.polymer_stress_on(opening, side < 2 ? xx : yy);
  return -head * out * flow.open_area(face);
}

// An inflow brings its own density and velocity, and works against the viscous stress too.
double inflow_power(const Flow& flow, const InflowFace& entry, double base) {
  const Mesh& mesh = flow.mesh;
  const Problem& problem = flow.problem;
  const double along = (entry.along[0] + entry.along[1]) / 2;
  const double in = -outward(entry.side) * flow.velocity_now(entry.face);
  const double in_beyond =
      -outward(entry.side) * flow.velocity_now(mesh.cells.face[entry.side ^ 1][entry.cell]);
  const double squeeze = 2 * (in - in_beyond) / mesh.cells.size[entry.cell];
  const double stress = flow.mean_viscosity(entry.cell, std::abs(squeeze)) * squeeze -
                        flow.polymer_stress_on(entry, entry.side < 2 ? xx : yy);
  const double flux = in * flow.open_area(entry.face);
  const double viscous = drag_power(flow, entry, along) + stress * flux;
  if (in <= 0) return viscous + head_power(flow, entry, base);

  double density = problem.ambient.density;
  for (std::size_t k = 0; k < entry.share.size(); ++k) density += problem.excess_density(k) * entry.share[k];
  const double lift = flow.hydrostatic(flow.density(entry.cell) - density, mesh.centre(entry.face).y) -
                      unsteady_head(flow, density, entry.face);
  return viscous + (flow.pressure[entry.cell] - base + lift + density * (in * in + along * along) / 2) * flux;
}

// A uniform pressure does no work. But an atmosphere times the error of the measured fluxes would swamp the
// rest, so work is counted from the mean pressure beside the sides that were given one. Collective.
double base_pressure(const Flow& flow) {
  const auto& boundaries = flow.problem.boundaries;
  if (std::ranges::none_of(boundaries, [](const Boundary& side) { return side.pressure.has_value(); }))
    return 0;
  std::array<double, 2> sums{};
  for (const auto [face, cell, side] : flow.mesh.boundary) {
    if (!boundaries[side].pressure || !flow.mesh.cells.owned.contains(cell)) continue;
    sums[0] += flow.open_area(face) * flow.pressure[cell];
    sums[1] += flow.open_area(face);
  }
  flow.mesh.communicator().sum(sums);
  return sums[1] > 0 ? sums[0] / sums[1] : 0;
}

bool interface_meets_side(const FractionView& fraction, const BoundaryFace& edge) {
  const int along = 1 - edge.side / 2;
  const double own = fraction[edge.cell];
  const double next = fraction.at(fraction.next(fraction.place(edge.cell), 2 * along)).value_or(own);
  return is_mixed((own + next) / 2, 0.01);
}

}  // namespace

SupplyMeter::SupplyMeter(const Problem& problem) {
  for (const int axis : {0, 1}) {
    if (!problem.body_force[axis].empty()) body_force_[axis].emplace(problem.body_force[axis]);
  }
}

Supply SupplyMeter::measure(const Flow& flow) const {
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  enum Sum { power, body_force, open_interfaces, first_traffic };
  std::vector<double> sums(first_traffic + flow.fractions.size(), 0);
  const double base = base_pressure(flow);

  const bool is_supplied = flow.problem.has_supplied_force();
  const FaceField supplied =
      is_supplied ? on_faces(*flow.problem.supplied_force, mesh, faces.owned, flow.time) : FaceField();
  for (const int axis : {0, 1}) {
    const std::optional<Formula>& formula = body_force_[axis];
    if (!formula && !is_supplied) continue;
    for (const Face face : faces.owned_along[axis]) {
      const double density = (flow.density(faces.minus[face]) + flow.density(faces.plus[face])) / 2;
      const double per_mass =
          (formula ? (*formula)(mesh.centre(face), flow.time) : 0) + (is_supplied ? supplied[face] : 0);
      const double force = density * faces.area[face] * faces.distance[face] * per_mass;
      if (flow.cut.exist() && flow.cut.aperture[face] == 0) continue;
      if (!std::isfinite(force)) continue;  // on a wall or the axis, where the solver never asks for it
      sums[power] += force * flow.velocity_now(face);
      sums[body_force] += std::abs(force);
    }
  }
  for (const BoundaryFace& edge : mesh.boundary) {
    const Boundary& boundary = flow.problem.boundaries[edge.side];
    if (!mesh.cells.owned.contains(edge.cell)) continue;
    // That pressure pushes on a solid as far as it covers the floor or the lid.
    if (edge.side / 2 == 1) {
      sums[power] += base * outward(edge.side) * (faces.area[edge.face] - flow.open_area(edge.face)) *
                     flow.solid_velocity_now();
    }
    if (flow.cut.is_buried(edge.cell)) continue;
    if (boundary.wall_speed != 0) sums[power] += drag_power(flow, edge, boundary.wall_speed);
    if (!boundary.is_open()) continue;
    sums[power] += head_power(flow, edge, base);
    for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
      const FractionView fraction(mesh, flow.fractions[k]);
      if (fraction[edge.cell] > wisp)
        sums[first_traffic + k] += std::abs(flow.velocity[edge.face]) * faces.area[edge.face];
      if (flow.problem.tracers[k].tension > 0 && interface_meets_side(fraction, edge))
        ++sums[open_interfaces];
    }
  }
  for (const InflowFace& entry : flow.inflow) {
    if (!mesh.cells.owned.contains(entry.cell)) continue;
    sums[power] += inflow_power(flow, entry, base);
    for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
      const FractionView fraction(mesh, flow.fractions[k]);
      if (std::max(fraction[entry.cell], entry.share[k]) > wisp)
        sums[first_traffic + k] += std::abs(flow.velocity[entry.face]) * faces.area[entry.face];
      const bool has_interface =
          interface_meets_side(fraction, entry) || std::abs(fraction[entry.cell] - entry.share[k]) > 0.5;
      if (flow.problem.tracers[k].tension > 0 && has_interface) ++sums[open_interfaces];
    }
  }
  mesh.communicator().sum(sums);
  for (double& sum : sums) sum *= mesh.grid().turn();
  if (flow.problem.solid && !flow.problem.solid->is_free())
    sums[power] -= flow.solid.force * flow.solid_velocity_now();
  return {.power = sums[power],
          .body_force = sums[body_force],
          .traffic = {sums.begin() + first_traffic, sums.end()},
          .open_interface = sums[open_interfaces] > 0};
}

}  // namespace velia
