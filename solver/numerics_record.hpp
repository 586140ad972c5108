#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "solver/stepping/step_limits.hpp"

namespace velia {

/// Which limits have set a run's steps, and which shortcuts have acted. The counts are of steps.
struct NumericsRecord {
  struct Slowing {
    double steps = 0;
    double sum = 0;  ///< of the factor over those
    double most = 1;
  };

  /// Call before each step.
  void note(const Flow& flow, Limit limit);

  /// Calls visit(name, value) for every number, with a name under which a checkpoint can hold it.
  template <class Visit>
  void each_number(const Problem& problem, Visit visit) {
    visit("recorded_steps", steps);
    visit("creeping_steps", creeping);
    visit("loose_steps", loosely_solved);
    visit("undissipated_steps", without_dissipation);
    visit("gas_leeway", gas_leeway);
    for (std::size_t n = 0; n < set_by.size(); ++n)
      visit("steps_by_" + std::string(limit_names[n]), set_by[n]);
    for (std::size_t k = 0; k < slowing.size(); ++k) {
      const std::string& name = problem.tracers[k].name;
      visit("slowed_steps_" + name, slowing[k].steps);
      visit("slowing_sum_" + name, slowing[k].sum);
      visit("slowing_most_" + name, slowing[k].most);
    }
  }

  std::vector<Slowing> slowing;  ///< of each tracer's ripples
  double steps = 0;              ///< fewer than the run's, if it began in a release that kept no record
  std::array<double, limit_names.size()> set_by{};
  double creeping = 0;
  double loosely_solved = 0;       ///< whose first projection and viscous solve stopped early
  double without_dissipation = 0;  ///< that held its rate from an earlier step
  double gas_leeway = 1;           ///< the greatest factor on the mesh's tolerances in a light fluid
};

}  // namespace velia
