#pragma once

#include <optional>
#include <string_view>

#include "app/text/units.hpp"

// Angles stay apart from the other units, so that no pure number can be given in degrees.

namespace velia {

/// Such as "30", "30°" or "0.5 rad". The value is in degrees, and the unit is "deg", "rad" or empty.
std::optional<Quantity> as_angle(std::string_view text);

inline bool is_angle_unit(std::string_view unit) { return unit == "deg" || unit == "rad"; }

/// How many degrees one of "deg" or "rad" is.
double degrees_in(std::string_view unit);

}  // namespace velia
