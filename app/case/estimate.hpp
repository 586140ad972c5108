#pragma once

#include "app/case/case.hpp"

namespace velia {

/// What a Navier-Stokes run will cost, from the case alone. Good to a factor of a few.
struct Estimate {
  double cells = 0;
  double steps = 0;
  double wall_time = 0;  ///< seconds on one core
};

Estimate estimate_cost(const Case& simulated);

/// About how long the sphere presses on the bath, if it bounces.
double rough_contact_time(const Impact& impact);

}  // namespace velia
