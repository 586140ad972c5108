#pragma once

#include <optional>
#include <string>
#include <vector>

#include "physics/impact/impact.hpp"
#include "postprocess/metrics/samples.hpp"

namespace velia {

/// After so many periods of the shaking, a motion that does not repeat is called irregular.
inline constexpr int periods_to_settle = 40;

/// A time in which the bath bears on the sphere.
struct Push {
  double start = 0;
  double end = 0;
};

/// How a sphere moves on a shaken bath by the end of its trajectory.
struct Bouncing {
  /// "(m,n)" if it repeats after m periods with n contacts, or "resting" or "irregular". Empty if it is too
  /// early to tell, or the sphere has sunk.
  std::string mode;
  std::optional<int> periods;
  std::optional<int> contacts_a_cycle;
  std::optional<double> contact_periods;  ///< the mean length of those contacts
  std::vector<Push> pushes;               ///< all that have ended
};

/// The impact must have a shaking.
Bouncing find_bouncing(const Impact& impact, Samples trajectory);

}  // namespace velia
