#pragma once

#include <span>
#include <vector>

#include "mesh/forest.hpp"

namespace velia {

/// Adds `layers` more to the ghosts that touch this rank's `leaves`. Both lists are in the forest's order.
/// Collective.
void add_ghost_layers(const Grid& grid, const Communicator& communicator, std::span<const Square> leaves,
                      int layers, std::vector<Ghost>& ghosts);

}  // namespace velia
