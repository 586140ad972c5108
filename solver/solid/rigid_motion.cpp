#include "solver/solid/rigid_motion.hpp"

#include <algorithm>

#include "physics/solid/cut_mesh.hpp"

namespace velia {
namespace {

/// -dp/dy in a cut cell, as of the last step. One of its faces along y must be open.
double pressure_fall(const Flow& flow, Cell cell) {
  double sum = 0;
  double open = 0;
  for (const Side side : {south, north}) {
    const Face face = flow.mesh.cells.face[side][cell];
    sum += flow.cut.aperture[face] * flow.forcing[face];
    open += flow.cut.aperture[face];
  }
  return flow.density(cell) * sum / open;
}

}  // namespace

RigidMotion::RigidMotion(const Problem& problem) : solid_(*problem.solid), velocity_(solid_.velocity) {}

void RigidMotion::move(Flow& flow) const {
  if (!solid_.moves()) return;
  flow.solid.shift = flow.solid.shift_after(flow.step);
  look_ahead(flow);
}

void RigidMotion::look_ahead(Flow& flow) {
  SolidState& state = flow.solid;
  state.shift_ahead = state.shift + flow.step / 2 * (state.velocity + 0.75 * flow.step * state.acceleration);
  cut_again(flow);
}

void RigidMotion::find_displacements(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  displacements_.clear();
  for (const Cell cell : flow.cut.band) {
    if (!mesh.cells.owned.contains(cell)) break;
    const Face below = mesh.cells.face[south][cell];
    const double closing = flow.cut.aperture[below] - flow.cut.aperture[mesh.cells.face[north][cell]];
    if (closing != 0) displacements_.push_back({cell, closing * mesh.faces.area[below]});
  }
}

// Taken in turn, the friction is that of the solid's last acceleration. That is unstable once the entrained
// mass nears the solid's own, and errs in proportion to their ratio.
bool RigidMotion::is_gripped(const Flow& flow, double entrained_mass) const {
  constexpr double most_ratio = 0.25;
  return flow.mesh.communicator().sum(entrained_mass) > most_ratio * solid_.density * flow.cut.extent.volume;
}

void RigidMotion::predict(const Flow& flow, double load, double step) {
  const Mesh& mesh = flow.mesh;
  const double gravity = flow.gravity;
  const double volume = flow.cut.extent.volume;
  std::array sums{load, 0.0, 0.0, 0.0, 0.0};
  auto& [force, buoyancy, cut_volume, area, area_density] = sums;
  // The flow's pressure lacks its hydrostatic part. The cuts are half a step ahead of the fluids, so both
  // parts are taken back by that lead. The weight of the further depth would damp a floating solid.
  const double lead = flow.solid.shift_ahead - flow.solid.shift;
  for (const auto [cell, displaced] : displacements_) {
    const auto wall = wall_in(mesh, flow.cut.distance_ahead, cell);
    const double y = (wall ? ((*wall)[0].y + (*wall)[1].y) / 2 : mesh.centre(cell).y) - lead;
    buoyancy += flow.hydrostatic(flow.density(cell), y) * displaced;
    force += lead * pressure_fall(flow, cell) * displaced;
    cut_volume -= (y - flow.datum) * displaced;
    area += std::abs(displaced);
    area_density += flow.density(cell) * std::abs(displaced);
  }
  mesh.communicator().sum(sums);

  if (!solid_.is_free()) {
    other_forces_ = force + buoyancy;
    return coast(flow, step);
  }
  // Straight cuts lose a little of the solid, which must not make it sink in a fluid as dense as itself. A
  // solid across a periodic seam has a cut volume that is wrong by more, which is made good alike.
  other_forces_ = force + buoyancy + (area > 0 ? area_density / area : 0) * gravity * (volume - cut_volume);
  const double mass = solid_.density * volume;
  mobility_ = 1 / mass;
  predicted_ = flow.solid.velocity + step * mobility_ * (other_forces_ - mass * gravity);
}

void RigidMotion::coast(const Flow& flow, double step) {
  mobility_ = 0;
  predicted_ = solid_.is_free() ? flow.solid.velocity + step * flow.solid.acceleration
               : solid_.moves() ? velocity_({}, flow.time + flow.step / 2)
                                : 0;
}

void RigidMotion::hold(const Flow& flow) {
  predicted_ = flow.solid.velocity;
  mobility_ = 0;
}

void RigidMotion::prescribe(double velocity, double friction) {
  predicted_ = velocity;
  mobility_ = 0;
  other_forces_ += friction;
}

double RigidMotion::pressure_force(const Communicator& communicator, const double* pressure) const {
  double force = 0;
  for (const auto [cell, displaced] : displacements_) force += displaced * pressure[number(cell)];
  return communicator.sum(force);
}

void RigidMotion::finish(Flow& flow, double step) const {
  const double from_pressure = pressure_force(flow.mesh.communicator(), flow.pressure.data());
  const double velocity = predicted_ + step * mobility_ * from_pressure;
  SolidState& state = flow.solid;
  state.acceleration = (velocity - state.velocity) / step;
  state.velocity = velocity;
  const double force = solid_.is_free()
                           ? solid_.density * flow.cut.extent.volume * (state.acceleration + flow.gravity)
                           : other_forces_ + from_pressure;
  state.force = flow.mesh.grid().turn() * force;
}

}  // namespace velia
