#pragma once

#include <string>
#include <vector>

#include "app/analyse/column_names.hpp"

// Tables in which each track has columns of its own.

namespace velia {

/// The one height that is meant. Tracks take their names from their headers, or from the row `above` those.
/// If `wanted` names one, that name goes to `track`. Throws InputError, asking which, if that leaves several.
Heading choose_height(const std::vector<Heading>& heights, HeaderCells above,
                      const std::vector<std::string>& wanted, std::string& track);

/// The one time that goes with a height: the only one, or that of its own track among all the heights.
Heading time_of(const Heading& height, const std::vector<Heading>& heights_of_all,
                const std::vector<Heading>& times);

}  // namespace velia
