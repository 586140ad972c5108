#pragma once

#include "mesh/territories.hpp"
#include "physics/flow/flow.hpp"

namespace velia {

/// Territories in which the ranks have the same work in each task of a step of that length. Collective.
Territories fair_territories(const Flow& flow, double step);

}  // namespace velia
