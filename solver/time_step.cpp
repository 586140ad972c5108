// The time step. Fractions f and velocities u leapfrog each other:
//
//   (f' - f) / dt + div(u f) = 0
//   (u' - u) / dt = -(u . grad) u + (div(stress) + potential grad f' - grad p') / rho'
//   div u' = 0
//
// Optional physics joins in at the stages that solver/optional/term.hpp names.
#include "solver/time_step.hpp"

namespace velia {

void TimeStep::advance(double new_time, int first_axis, bool find_dissipation) {
  Loan mass_flux = core_.scratch.lend(mass_flux_);
  optional_.at(&Term::before_transport);
  core_.tension.note_fractions(flow_);
  timers_.time("transport", [&] { core_.transport.advance(flow_, first_axis, mass_flux_); });
  optional_.at(&Term::after_transport);
  core_.tension.note_rises(flow_);
  flow_.time = new_time;
  accelerate(flow_.step, std::move(mass_flux), find_dissipation);
}

void TimeStep::accelerate(double step, Loan mass_flux, bool find_dissipation) {
  Loan mass_gain = timers_.time("mixture", [&] { return core_.mixture.update(flow_); });
  const Loan rate = core_.scratch.lend_zeroed(velocity_.rate);
  optional_.at(&Term::before_forces, step);
  Loan midstep;
  timers_.time("advection", [&] {
    midstep = core_.midstep.extrapolate(flow_, step, core_.scratch);
    core_.advection.compute(flow_, core_.mixture, core_.midstep, mass_flux_, velocity_.rate);
    mass_flux.end(), mass_gain.end();
  });
  const Loan pushes = core_.scratch.lend_zeroed(velocity_.interface_acceleration, velocity_.pressure_gain);
  timers_.time("tension", [&] {
    core_.free_bodies.clear();
    for (std::size_t k = 0; k < flow_.fractions.size(); ++k) core_.free_bodies.emplace_back(flow_, k);
    core_.tension.compute(flow_, core_.mixture, core_.free_bodies, velocity_.interface_acceleration,
                          velocity_.pressure_gain);
  });
  optional_.at(&Term::accelerate, velocity_.rate);
  velocity_.solve(step, std::move(midstep), find_dissipation);
}

}  // namespace velia
