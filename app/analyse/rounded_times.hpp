#pragma once

#include <optional>
#include <vector>

namespace velia {

/// Trackers often write too few digits: 0.008, 0.016, 0.025 at 120 frames a second. If the increasing times
/// are those of evenly spaced frames, some perhaps missing, after such rounding, this gives them back their
/// even spacing and returns it. It leaves all other times alone.
std::optional<double> restore_even_times(std::vector<double>& time);

}  // namespace velia
