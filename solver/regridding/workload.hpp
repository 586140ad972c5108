#pragma once

#include "mesh/territories.hpp"
#include "physics/flow/flow.hpp"

namespace velia {

/// Territories in which the ranks have the same work in each task of the flow's steps. Collective.
Territories fair_territories(const Flow& flow);

}  // namespace velia
