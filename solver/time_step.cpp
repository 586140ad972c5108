// The time step. Fractions f and velocities u leapfrog each other:
//
//   (f' - f) / dt + div(u f) = 0
//   (u* - u) / dt = -(u . grad) u + div(stress) / rho' + last forcing
//   (u' - u*) / dt = forcing - last forcing,    forcing = (potential grad f' - grad p') / rho'
//   div u' = 0
#include "solver/time_step.hpp"

#include "solver/open_boundary.hpp"

namespace velia {

void TimeStep::advance(double new_time, int first_axis) {
  profile_.timers.time("transport", [&] { transport_.advance(flow_, first_axis); });
  flow_.time = new_time;
  profile_.timers.time("mixture", [&] { mixture_.update(flow_); });
  accelerate(flow_.step, transport_.mass_flux());
}

void TimeStep::accelerate(double step, const FaceField& mass_flux) {
  Timers& timers = profile_.timers;
  timers.time("advection", [&] {
    midstep_.extrapolate(flow_, step);
    advection_.compute(flow_, mixture_, midstep_, mass_flux, rate_);
    resist_backflow(flow_, rate_);
    add_lagged_forces();
  });
  timers.time("viscosity",
              [&] { profile_.viscous_iterations += viscosity_.add(flow_, mixture_, midstep_, rate_); });
  timers.time("tension", [&] { tension_.compute(flow_, mixture_, interface_acceleration_); });
  timers.time("projection", [&] { project(step); });
}

// The viscous solve must see the pressure and tension, or it would act on flow that they cancel.
void TimeStep::add_lagged_forces() {
  const Mesh& mesh = flow_.mesh;
  each(mesh.faces.owned, [&](Face f) { rate_[f] += flow_.forcing[f]; });
  for (const int axis : {0, 1}) {
    const std::optional<Formula>& force = body_force_[axis];
    if (!force) continue;
    for (const Face f : mesh.faces.owned_along[axis]) {
      if (mixture_.free[f] != 0) rate_[f] += (*force)(mesh.centre(f), flow_.time);
    }
  }
}

void TimeStep::project(double step) {
  Flow& flow = flow_;
  const Mesh& mesh = flow.mesh;
  mesh.face_halo.exchange_fields(rate_, interface_acceleration_);
  each(mesh.faces.whole, [&](Face f) {
    predicted_[f] = flow.velocity[f] + step * rate_[f];
    rate_[f] = interface_acceleration_[f] - flow.forcing[f];
  });
  interpolate_halves(mesh.junctions, mixture_.evenness, predicted_);
  mesh.copy_to_halves(rate_);
  mesh.copy_to_halves(interface_acceleration_);
  each(mesh.faces.all, [&](Face f) { predicted_[f] += step * rate_[f]; });

  each(mesh.cells.leaves, [&](Cell c) { pressure_[c] = flow.pressure[c] + step * flow.pressure_trend[c]; });
  // The first pressure has no guess to start from, and its error would set a fluid at rest moving.
  const double tolerance = flow.time == 0 ? 0 : flow.problem.numerics.tolerance;
  profile_.pressure_iterations += projection_.solve(flow, mixture_, predicted_, step, tolerance, pressure_);
  const double per_step = 1 / step;
  each(mesh.cells.all, [&](Cell c) {
    flow.pressure_trend[c] = (pressure_[c] - flow.pressure[c]) * per_step;
    flow.pressure[c] = pressure_[c];
  });

  const FaceField& from_pressure = projection_.acceleration();
  each(mesh.faces.all, [&](Face f) {
    const double velocity = predicted_[f] + step * from_pressure[f];
    flow.acceleration[f] = (velocity - flow.velocity[f]) * per_step;
    flow.velocity[f] = velocity;
    flow.forcing[f] = interface_acceleration_[f] + from_pressure[f];
  });
  mesh.face_halo.exchange_fields(flow.velocity, flow.acceleration, flow.forcing);
}

TimeStep::TimeStep(Flow& flow, Profile& profile)
    : flow_(flow),
      profile_(profile),
      viscosity_(flow.problem, flow.mesh.communicator()),
      projection_(flow.problem, flow.mesh.communicator()) {
  for (const int axis : {0, 1}) {
    if (!flow.problem.body_force[axis].empty()) body_force_[axis].emplace(flow.problem.body_force[axis]);
  }
}

void TimeStep::remesh() {
  mixture_.remesh(flow_);
  viscosity_.remesh(flow_.mesh);
  projection_.remesh(flow_);
  for (FaceField* field : {&rate_, &interface_acceleration_, &predicted_})
    field->assign(flow_.mesh.faces.all.last, 0);
  pressure_.resize(flow_.mesh.cells.all.last);
}

void TimeStep::project_initial_velocity() {
  const Mesh& mesh = flow_.mesh;
  const double step = flow_.step;
  // The halves of junctions follow the faces that the projection changes, so it takes a few rounds.
  for (int round = 0; round < 4; ++round) {
    interpolate_halves(mesh.junctions, mixture_.evenness, flow_.velocity);
    pressure_.assign(mesh.cells.all.last, 0);
    projection_.solve(flow_, mixture_, flow_.velocity, step, 0, pressure_);
    each(mesh.faces.all, [&](Face f) { flow_.velocity[f] += step * projection_.acceleration()[f]; });
    mesh.face_halo.exchange_fields(flow_.velocity);
  }
}

void TimeStep::start() {
  const Mesh& mesh = flow_.mesh;
  FaceField mass_flux(mesh.faces.all.last);
  each(mesh.faces.all, [&](Face f) {
    const double density =
        std::min(mixture_.density[mesh.faces.minus[f]], mixture_.density[mesh.faces.plus[f]]);
    mass_flux[f] = density * mesh.faces.area[f] * flow_.velocity[f];
  });
  mixture_.update(flow_);
  accelerate(flow_.step / 2, mass_flux);
  flow_.pressure_trend.assign(mesh.cells.all.last, 0);
}

}  // namespace velia
