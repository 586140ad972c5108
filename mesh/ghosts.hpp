#pragma once

#include <vector>

#include "mesh/forest.hpp"

namespace velia {

/// Another rank's leaf.
struct Ghost {
  Square square;
  int owner = 0;
  int index_there = 0;
  int layer = 0;  ///< 1 if it touches an owned leaf
};

/// The other ranks' leaves within `layers` leaves of this rank's, with the outermost layer last. The forest
/// must have been partitioned since it last changed. Collective.
std::vector<Ghost> find_ghosts(const Forest& forest, int layers);

}  // namespace velia
