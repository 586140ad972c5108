#include "postprocess/measure/budget.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "physics/interface/fraction_view.hpp"

namespace velia {
namespace {

// Transport smears a drop of n cells a radius, so that its measured area wanders by about 40 / n^4 of itself,
// and 0.015 / n^2 more. This is twenty times that. A layer's flat part is exact, and its waves are gentle.
double doubtful_area(const Problem& problem, const BodyMeasures& body) {
  const Domain& domain = problem.domain;
  const Vec2 box = body.upper - body.lower;
  const bool layer = box.x > 0.95 * domain.size.x;
  const double flat = domain.geometry == Geometry::planar ? box.x : std::numbers::pi * box.x * box.x;
  const double n = std::max(4.0, body.cells_per_radius);
  const double share = (800 / (n * n) + 0.3) / (n * n);
  return layer ? std::max(0.0, body.area - flat) * std::min(share, 0.2) : body.area * share;
}

// Within a cell of a contact line neither the interface's area nor the wetted one is resolved. Their energy
// wanders by that of a strip about a quarter of a cell wide. This is ten times that, for a ring or for a
// planar drop's two lines.
double contact_strip(const Problem& problem, double radius) {
  const double line = problem.domain.geometry == Geometry::planar ? 2 : 2 * std::numbers::pi * radius;
  return 2.5 * line * problem.finest_cell();
}

double doubtful_wetting(const Problem& problem, std::size_t k, const TracerMeasures& tracer) {
  bool touches = false;
  for (const Side side : {west, east, south, north}) {
    const int axis = side / 2;
    const double wall = problem.domain.origin[axis] + side % 2 * problem.domain.size[axis];
    const double gap = std::abs((side % 2 == 0 ? tracer.lower : tracer.upper)[axis] - wall);
    touches =
        touches || ((problem.has_contact_angle(k, side) || problem.film) && gap < problem.finest_cell());
  }
  return touches ? contact_strip(problem, tracer.upper.x) : 0;
}

// A flow with less kinetic energy than this is at rest as far as the measures can tell.
double measurable_energy(const Problem& problem, const FlowMeasures& measures, double body_force) {
  const double cell = problem.finest_cell();
  // Wisps leave every area uncertain, and rounding the potential energy.
  double energy = wisp * (std::abs(measures.surface_energy) + wisp * std::abs(measures.potential_energy));
  energy += body_force * cell / 1000;
  // A varying tension works on the interface's pieces, whose area is not quite the measured one.
  energy += std::abs(measures.accounts[Account::tension_work]) / 1000;
  for (std::size_t k = 0; k < measures.tracers.size(); ++k) {
    const TracerMeasures& tracer = measures.tracers[k];
    // The whole interface, lifted by a hundredth of a cell.
    energy +=
        std::abs(problem.excess_density(k)) * problem.strongest_gravity() * tracer.area * cell * cell / 1e4;
    energy += problem.tracers[k].tension * doubtful_wetting(problem, k, tracer);
    if (problem.touches_any(k)) energy += problem.tracers[k].tension * contact_strip(problem, tracer.upper.x);
    if (measures.solid) energy += problem.tracers[k].tension * contact_strip(problem, measures.solid->x_max);
  }
  return energy;
}

}  // namespace

void Budget::add_supply(const Supply& supply, double now) {
  const double step = time < 0 ? 0 : now - time;
  // The pressure that leaves with a drop is paid for by surface energy, whose own flux is not known.
  const double credited = supply.open_interface ? std::max(0.0, supply.power) : supply.power;
  work += step * (power + credited) / 2;
  time = now;
  power = credited;
  largest_body_force = std::max(largest_body_force, supply.body_force);
  open_interfaces += supply.open_interface ? 1 : 0;
  // Twice the flux of one instant bounds that of the step.
  traffic.resize(supply.traffic.size());
  for (std::size_t k = 0; k < traffic.size(); ++k) traffic[k] += 2 * step * supply.traffic[k];
}

// A drop is one body, and the pocket around it another with the same surface. The smaller of them decides.
void Budget::add_census(const Problem& problem, std::span<const BodyMeasures> census) {
  std::vector<std::array<double, 2>> areas(problem.tracers.size());
  for (const BodyMeasures& body : census)
    areas[body.tracer][body.is_pocket ? 1 : 0] += doubtful_area(problem, body);
  doubtful_surface = 0;
  for (std::size_t k = 0; k < areas.size(); ++k)
    doubtful_surface += problem.tracers[k].tension * std::ranges::max(areas[k]);
}

void Budget::add_measures(const Problem& problem, const FlowMeasures& measures,
                          const std::vector<double>& first_volumes) {
  const bool first = finest_cell == 0;
  if (first) start_speed = measures.max_speed;
  // An open side or an inflow may feed in any amount of interface.
  if (!first && open_interfaces > 0) work += std::max(0.0, measures.surface_energy - surface_energy);
  open_interfaces = 0;
  // The head that crosses the sides is counted from the datum, and the potential energy from y = 0.
  if (!first) work += measures.energy_at_datum - energy_at_datum;
  energy_at_datum = measures.energy_at_datum;
  surface_energy = measures.surface_energy;

  // Energies measured on different meshes are not compared.
  const Accounts& accounts = measures.accounts;
  const double balance = measures.kinetic_energy + measures.potential_energy + surface_energy - work +
                         accounts[Account::elastic] - accounts[Account::gravity_work] -
                         accounts[Account::tension_work];
  least_balance = finest_cell == problem.finest_cell() ? std::min(least_balance, balance) : balance;
  finest_cell = problem.finest_cell();
  // The floor is that of the rise's own time: the shreds of a later break-up must not hide it.
  if (first || balance - least_balance > largest_rise) {
    largest_rise = balance - least_balance;
    least_measurable =
        std::max(least_measurable,
                 std::max(doubtful_surface, 0.0) + measurable_energy(problem, measures, largest_body_force));
  }
  // A film's energy comes and goes as it crosses the cells along a solid. This is five times that.
  if (measures.solid) least_measurable = std::max(least_measurable, 5 * measures.solid->film_energy);
  largest_kinetic = std::max(largest_kinetic, measures.kinetic_energy);

  const bool open = std::ranges::any_of(problem.boundaries, &Boundary::is_open);
  for (std::size_t k = 0; k < first_volumes.size(); ++k) {
    const double change = std::abs(measures.tracers[k].volume - first_volumes[k]);
    // An account that opens in mid-run cannot know what has crossed.
    if (first && open) traffic[k] += change;
    if (first_volumes[k] > 0) leak = std::max(leak, (change - traffic[k]) / first_volumes[k]);
  }
}

std::optional<double> Budget::energy_gain() const {
  if (finest_cell == 0) return std::nullopt;
  const double scale = std::max(largest_kinetic, least_measurable);
  return scale > 0 ? largest_rise / scale : 0;
}

}  // namespace velia
