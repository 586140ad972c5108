#pragma once

#include "app/case/case.hpp"

namespace velia {

/// What a run will cost, from the case alone. Good to a factor of a few. A reduced model has only its memory
/// and its disk estimated.
struct Estimate {
  double cells = 0;
  double steps = 0;
  double wall_time = 0;  ///< seconds on one core

  double split_memory = 0;     ///< bytes that the ranks share out
  double repeated_memory = 0;  ///< that every rank holds, beside the program itself
  double disk = 0;             ///< bytes

  /// Bytes on one rank.
  double memory() const { return program_memory + split_memory + repeated_memory; }
  static constexpr double program_memory = 57e6;
};

Estimate estimate_cost(const Case& simulated);

/// The bytes of the kinematic match's table of modes, which it refuses to make above the limit.
inline constexpr double most_mode_table_bytes = 2e9;
double mode_table_bytes(const KinematicMatchOptions& options);

/// The greatest speed of the problem's solid, which it must have, as far as the case prescribes it.
double prescribed_speed(const Problem& problem);

/// About how long the sphere presses on the bath, if it bounces.
double rough_contact_time(const Impact& impact);

}  // namespace velia
