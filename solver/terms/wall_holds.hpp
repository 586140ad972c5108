#pragma once

#include <vector>

#include "physics/flow/flow.hpp"

namespace velia {

/// How firmly the walls and the solid hold a tracer's interface, among the finest cells. Each runs from 0,
/// with free slip or no such place, to 1.
struct WallHold {
  double contact_line = 0;
  double layer = 0;  ///< of the more viscous fluid, lying on them a few cells thick
};

/// By tracer. Collective.
std::vector<WallHold> find_wall_holds(const Flow& flow);

}  // namespace velia
