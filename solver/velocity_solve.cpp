// With r the explicit rate, the velocity takes viscosity and pressure in turn:
//
//   (u* - u) / dt = r + div(stress) / rho' + last forcing
//   (u' - u*) / dt = forcing - last forcing,    forcing = (potential grad f' - grad p') / rho'
//   div u' = 0
//
// Where viscosity is stiff, the first line takes an estimate of the new forcing instead of the last. Creeping
// flow takes both together.
#include "solver/velocity_solve.hpp"

#include <algorithm>
#include <array>

#include "solver/stepping/step_limits.hpp"

namespace velia {
namespace {

// The viscous solve moves the pressure by far more than the tolerance, so the projection before it need not
// be so exact. At 100 times the tolerance its noise refines the mesh.
constexpr double first_looseness = 15;

// The share of the forcing's change that the viscous solve must know. While momentum diffuses by under a cell
// in a step, which is a condition of about 4, the last forcing serves as well as on the explicit faces.
double needed_foresight(double condition) { return std::clamp((condition - 4) / 2, 0.0, 1.0); }

}  // namespace

void VelocitySolve::solve(double step, Loan midstep, bool find_dissipation) {
  const Mesh& mesh = flow_.mesh;
  const Timers::Scope timer(profile_.timers, "projection");
  mesh.near_face_halo.exchange_fields(interface_acceleration);
  mesh.copy_to_halves(interface_acceleration);
  const bool creeping = findings_.was_creeping = is_creeping(flow_) || solid_is_gripped(step);
  if (creeping) midstep.end();
  findings_.was_stiff = !creeping && profile_.timers.time("viscosity", [&] {
    each(mesh.faces.owned, [&](Face f) { rate[f] += flow_.forcing[f]; });
    return core_.viscosity.estimate(flow_, core_.midstep, std::move(midstep), rate);
  });

  const std::array loans{core_.projection.borrow(), core_.scratch.lend(pressure_)};
  core_.projection.add(mesh, pressure_gain, 1, flow_.pressure);
  each(mesh.cells.leaves, [&](Cell c) { pressure_[c] = flow_.pressure[c] + step * flow_.pressure_trend[c]; });
  core_.projection.forget_matrix();
  core_.projection.find_acceleration(mesh, core_.mixture, pressure_);
  foresight_ = 0;
  creeping ? solve_together(step) : solve_in_turn(step);
  const Loan new_velocity = core_.scratch.lend(predicted_);
  project_finally(step);
  if (find_dissipation) core_.dissipation.note_acceleration(flow_);
  finish(step);
  if (!find_dissipation) return;
  findings_.dissipation = profile_.timers.time("viscosity", [&] {
    return core_.dissipation.rate(flow_, core_.mixture, core_.wall_shear, step,
                                  creeping ? Stokes::timing() : Viscosity::timing());
  });
}

bool VelocitySolve::solid_is_gripped(double step) const {
  const double time = Viscosity::timing().implicitness * step;
  return core_.solid_motion && flow_.problem.solid->is_free() &&
         core_.solid_motion->is_gripped(flow_, core_.wall_shear.entrained_mass(core_.mixture, time));
}

// Viscosity must see the pressure, or it would act on flow that the pressure cancels. Where it is stiff it
// must also see the new tension, which it resists, and so a first projection balances that. The stiff
// faces keep their last acceleration in it.
void VelocitySolve::solve_in_turn(double step) {
  const bool shortcuts = flow_.problem.numerics.shortcuts;
  if (findings_.was_stiff)
    foresight_ =
        shortcuts && !optional_.read_fine_pressure() ? needed_foresight(core_.viscosity.condition()) : 1;
  if (foresight_ > 0) {
    optional_.at(&Term::before_solve, Solve::provisional, step);
    const Loan provisional = core_.scratch.lend(predicted_);
    project(step, shortcuts ? first_looseness : 1, nullptr);
    const Loan revision = renew_forcing(foresight_);
    core_.viscosity.revise(revision_);
  }
  if (findings_.was_stiff) {
    const Timers::Scope timer(profile_.timers, "viscosity");
    profile_.viscous_iterations += core_.viscosity.solve(flow_, core_.free_bodies, rate);
  }
  optional_.at(&Term::before_solve, Solve::final, step);
}

void VelocitySolve::solve_together(double step) {
  const Timers::Scope timer(profile_.timers, "viscosity");
  renew_forcing().end();
  each(flow_.mesh.faces.owned, [&](Face f) { rate[f] += flow_.forcing[f]; });
  optional_.at(&Term::before_solve, Solve::creeping, step);
  profile_.viscous_iterations += core_.stokes.solve(step, rate, pressure_);
  renew_forcing().end();
}

// By that share of the way to that of the new tension and the latest pressure. The loan is that of its
// revision.
Loan VelocitySolve::renew_forcing(double share) {
  Loan loan = core_.scratch.lend(revision_);
  const FaceField& from_pressure = core_.projection.acceleration();
  each(flow_.mesh.faces.all, [&](Face f) {
    revision_[f] = share * (interface_acceleration[f] + from_pressure[f] - flow_.forcing[f]);
    flow_.forcing[f] += revision_[f];
  });
  return loan;
}

// The rate holds flow.forcing, which gives way to the new tension and pressure.
void VelocitySolve::project(double step, double looseness, CellField* compression) {
  const Flow& flow = flow_;
  const Mesh& mesh = flow.mesh;
  mesh.near_face_halo.exchange_fields(rate);
  const auto unrevised = [&](Face f) { return flow.velocity[f] + step * rate[f]; };
  each(mesh.faces.whole,
       [&](Face f) { predicted_[f] = unrevised(f) + step * (interface_acceleration[f] - flow.forcing[f]); });
  for (const Junction& j : mesh.junctions)
    j.tilt(core_.mixture.evenness[j.pair] * (unrevised(j.opposite[1]) - unrevised(j.opposite[0])),
           predicted_);

  // The first pressure has no guess to start from, and its error would set a fluid at rest moving.
  const double tolerance = flow.time == 0 ? 0 : looseness * flow.problem.numerics.tolerance;
  profile_.pressure_iterations +=
      core_.projection.solve(flow, core_.mixture, predicted_, step, tolerance, pressure_, compression);
}

// The viscous solve resisted a compression, which the projection then removes. The pressure must take over
// that stress, or its short waves would lag for as many steps as momentum diffuses cells, squared, in one
// (the rotational form of Timmermans, Minev and van de Vosse 1996). Every kind of compression meets at least
// 2/3 of the viscosity, so that much is stable whatever the fluids. But it never met the compression of a
// forcing that it did not foresee.
void VelocitySolve::project_finally(double step) {
  const Mesh& mesh = flow_.mesh;
  const Loan loan = core_.scratch.lend(bulk_stress_);
  project(step, 1, foresight_ > 0 ? &bulk_stress_ : nullptr);
  const FaceField& from_pressure = core_.projection.acceleration();
  each(mesh.faces.all, [&](Face f) { predicted_[f] += step * from_pressure[f]; });
  if (foresight_ == 0) return;
  each(mesh.cells.owned,
       [&](Cell c) { bulk_stress_[c] *= foresight_ * 2 / 3 * core_.mixture.viscosity.in_cell[c]; });
  core_.projection.correct(mesh, core_.mixture, bulk_stress_, Viscosity::timing().implicitness, pressure_);
}

void VelocitySolve::finish(double step) {
  Flow& flow = flow_;
  const Mesh& mesh = flow.mesh;
  const double per_step = 1 / step;
  optional_.at(&Term::after_pressure, pressure_);
  each(mesh.cells.all, [&](Cell c) {
    flow.pressure_trend[c] = (pressure_[c] - flow.pressure[c]) * per_step;
    flow.pressure[c] = pressure_[c];
  });

  const FaceField& from_pressure = core_.projection.acceleration();
  findings_.change =
      StepChange::measure(flow, core_.mixture, predicted_, step, core_.tension.in_slowed_ripples());
  each(mesh.faces.all, [&](Face f) {
    flow.acceleration[f] = (predicted_[f] - flow.velocity[f]) * per_step;
    flow.velocity[f] = predicted_[f];
    flow.forcing[f] = interface_acceleration[f] + from_pressure[f];
  });
  mesh.face_halo.exchange_fields(flow.velocity, flow.acceleration, flow.forcing);
  optional_.at(&Term::after_velocity, step);
  optional_.at(&Term::after_projection);
}

void VelocitySolve::remove_divergence(int rounds, double tolerance) {
  const Mesh& mesh = flow_.mesh;
  const double step = flow_.step;
  Projection& projection = core_.projection;
  const std::array loans{projection.borrow(), core_.scratch.lend(pressure_)};
  optional_.at(&Term::before_solve, Solve::cleaning, step);
  for (int round = 0; round < rounds; ++round) {
    interpolate_halves(mesh.junctions, core_.mixture.evenness, flow_.velocity);
    pressure_.assign(mesh.cells.all.last, 0);
    projection.find_acceleration(mesh, core_.mixture, pressure_);
    projection.solve(flow_, core_.mixture, flow_.velocity, step, tolerance, pressure_);
    each(mesh.faces.all, [&](Face f) { flow_.velocity[f] += step * projection.acceleration()[f]; });
    mesh.face_halo.exchange_fields(flow_.velocity);
  }
  optional_.at(&Term::after_projection);
}

}  // namespace velia
