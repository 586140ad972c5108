#pragma once

#include <vector>

#include "mesh/forest.hpp"

namespace velia {

/// The other ranks' leaves within `layers` leaves of this rank's, by owner and then along the curve.
/// Collective.
std::vector<Ghost> find_ghosts(const Forest& forest, int layers);

}  // namespace velia
