#pragma once

#include <optional>

#include "mesh/territories.hpp"
#include "solver/storage/snapshot.hpp"

// Sums over the ranks round differently in other territories, so a run needs its own to resume bit for bit.

namespace velia {

void store_territories(const Territories& territories, Snapshot& snapshot);

/// None unless the snapshot has sound ones for just that many ranks.
std::optional<Territories> stored_territories(const Snapshot& snapshot, int ranks);

}  // namespace velia
