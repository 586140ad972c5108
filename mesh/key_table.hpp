#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "mesh/grid.hpp"

namespace velia {

/// One number for a square. Its level may be negative, for squares that hold several trees.
inline std::uint64_t key_of(Square s) {
  return (static_cast<std::uint64_t>(s.level + 32) << 56) | (static_cast<std::uint64_t>(s.i) << 28) |
         static_cast<std::uint64_t>(s.j);
}

/// A hash table of fixed capacity from keys to integers. It is rebuilt at each regrid, where the
/// allocation that std::unordered_map makes for each key would cost more than all the rest.
class KeyTable {
 public:
  static constexpr int absent = -1;

  explicit KeyTable(std::size_t most_keys = 0) : slots_(2 * most_keys + 2) {}

  int find(std::uint64_t key) const { return slots_[slot_of(key)].value; }

  /// The key's value, which is `absent` until it is assigned.
  int& operator[](std::uint64_t key) {
    Slot& slot = slots_[slot_of(key)];
    // A search ends only at its key or an unused slot.
    if (slot.key() == unused && ++used_ == slots_.size())
      throw std::logic_error("a table of squares is full");
    slot.halves = std::bit_cast<Slot::Halves>(key);
    return slot.value;
  }

 private:
  static constexpr std::uint64_t unused = ~std::uint64_t{0};
#pragma pack(push, 4)
  /// The key is kept in halves, so that a slot needs no padding.
  struct Slot {
    using Halves = std::array<std::uint32_t, 2>;
    Halves halves = std::bit_cast<Halves>(unused);
    int value = absent;

    std::uint64_t key() const { return std::bit_cast<std::uint64_t>(halves); }
  };
#pragma pack(pop)

  // Fibonacci hashing with linear probing.
  std::size_t slot_of(std::uint64_t key) const {
    const std::uint64_t hash = ((key ^ (key >> 23)) * 0x9E3779B97F4A7C15ULL) >> 32;
    std::size_t slot = (hash * slots_.size()) >> 32;
    while (slots_[slot].key() != key && slots_[slot].key() != unused)
      slot = slot + 1 == slots_.size() ? 0 : slot + 1;
    return slot;
  }

  std::vector<Slot> slots_;
  std::size_t used_ = 0;
};

}  // namespace velia
