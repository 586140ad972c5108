#pragma once

#include <optional>
#include <span>
#include <vector>

#include "physics/flow/measures.hpp"
#include "physics/flow/problem.hpp"
#include "postprocess/measure/census.hpp"
#include "postprocess/measure/supply.hpp"

namespace velia {

/// A run's account of energy and volume: what it has gained or lost beyond what the outside supplied.
/// All of it is plain numbers, so that a checkpoint can hold it.
struct Budget {
  /// Call at the start and after every step.
  void add_supply(const Supply& supply, double now);
  /// Call at the start, and then often enough to follow the bodies' sizes.
  void add_census(const Problem& problem, std::span<const BodyMeasures> census);
  /// Call after add_supply, whenever the flow is measured.
  void add_measures(const Problem& problem, const FlowMeasures& measures,
                    const std::vector<double>& first_volumes);

  /// The largest rise of energy beyond the work, over the largest kinetic energy. Empty before any measures.
  std::optional<double> energy_gain() const;

  double time = -1;  ///< of the latest supply; negative before the first
  double power = 0;
  double work = 0;
  double largest_body_force = 0;
  double open_interfaces = 0;  ///< steps since the latest measures in which an interface met an open side

  /// The surface energy that the latest census could not vouch for; negative before the first.
  double doubtful_surface = -1;

  double finest_cell = 0;  ///< of the latest measures; 0 before the first
  double surface_energy = 0;
  double energy_at_datum = 0;
  double least_balance = 0;  ///< of energy less work
  double largest_rise = 0;
  double largest_kinetic = 0;
  double least_measurable = 0;  ///< the kinetic energy below which a flow counts as at rest
  double start_speed = 0;       ///< the fastest fluid's, at the first measures

  std::vector<double> traffic;  ///< by tracer: a bound on the volume that has crossed open and inflow sides
  double leak = 0;              ///< the largest relative change of a tracer's volume beyond that
};

}  // namespace velia
