#include "solver/storage/stored_territories.hpp"

#include <fmt/format.h>

#include <cmath>

namespace velia {
namespace {

std::string direction_key(int rank) { return fmt::format("border_{}_direction", rank); }
std::string offset_key(int rank) { return fmt::format("border_{}_offset", rank); }

}  // namespace

void store_territories(const Territories& territories, Snapshot& snapshot) {
  int rank = 0;
  for (const auto [direction, offset] : territories.borders()) {
    snapshot.scalars[direction_key(++rank)] = direction;
    snapshot.scalars[offset_key(rank)] = offset;
  }
}

std::optional<Territories> stored_territories(const Snapshot& snapshot, int ranks) {
  const auto& scalars = snapshot.scalars;
  if (ranks > 1 && scalars.contains(offset_key(ranks))) return std::nullopt;
  std::vector<Territories::Border> borders;
  for (int rank = 1; rank < ranks; ++rank) {
    const auto direction = scalars.find(direction_key(rank));
    const auto offset = scalars.find(offset_key(rank));
    if (direction == scalars.end() || offset == scalars.end()) return std::nullopt;
    const bool is_sound = direction->second >= 0 && direction->second < Territories::directions &&
                          std::isfinite(offset->second);
    if (!is_sound) return std::nullopt;
    borders.push_back({static_cast<int>(direction->second), offset->second});
  }
  return Territories(std::move(borders));
}

}  // namespace velia
