#pragma once

#include <array>
#include <cstring>
#include <functional>
#include <span>
#include <vector>

#include "support/communicator.hpp"

namespace velia {

/// Copies owners' values to the ranks that hold them as ghosts, in one message a neighbour.
class Halo {
 public:
  /// An entry of this rank's arrays, and the name by which its owner knows it.
  struct Need {
    int entry = 0;
    int owner = 0;
    int name = 0;
  };

  Halo() = default;
  /// Collective. `entry_named` turns a name that another rank asks for into an entry of this rank's arrays.
  Halo(const Communicator& communicator, std::span<const Need> needs,
       const std::function<int(int)>& entry_named);

  /// The first half of an exchange. Nothing else may be sent before the second, but work can hide the
  /// journey.
  template <class Value>
  void send(std::span<const Value* const> arrays) const {
    const std::size_t entry_bytes = arrays.size() * sizeof(Value);
    for (const Neighbour& to : neighbours_) {
      std::byte* next = draft(to, to.sent.size() * entry_bytes, to.received.size() * entry_bytes);
      for (const std::span<const int> entries = to.sent; const Value* array : arrays) {
        for (const int entry : entries) {
          std::memcpy(next, array + entry, sizeof(Value));
          next += sizeof(Value);
        }
      }
      post(to);
    }
  }

  /// Fills the ghost entries of these arrays, which need not be those that were sent.
  template <class Value>
  void receive(std::span<Value* const> arrays) const {
    for (const Neighbour& from : neighbours_) {
      const std::byte* next = collect(from);
      for (const std::span<const int> entries = from.received; Value * array : arrays) {
        for (const int entry : entries) {
          std::memcpy(array + entry, next, sizeof(Value));
          next += sizeof(Value);
        }
      }
    }
  }

  /// Refreshes the ghost entries of several arrays at once.
  template <class Value>
  void exchange(std::span<Value* const> arrays) const {
    send<Value>(arrays);
    receive(arrays);
  }

  template <class First, class... Rest>
  void exchange_fields(First& first, Rest&... rest) const {
    using Value = std::remove_pointer_t<decltype(first.data())>;
    Value* const arrays[] = {first.data(), rest.data()...};
    exchange<Value>(arrays);
  }

  /// Becomes the part of `whole` whose ghost entries are not 0 in `wanted`. Collective.
  void narrow(const Halo& whole, const char* wanted);

  /// The same for arrays in another order, in which each entry has that `place`.
  Halo renumbered(std::span<const int> place) const;

 private:
  struct Neighbour {
    int rank = 0;
    std::vector<int> sent, received;  // entries
    // Of the exchange under way.
    mutable std::vector<std::byte> outbox, inbox;
    mutable std::array<MPI_Request, 2> requests{};
    mutable int out_bytes = 0, in_bytes = 0;
  };

  /// Returns the buffer to fill for that neighbour.
  std::byte* draft(const Neighbour& to, std::size_t out_bytes, std::size_t in_bytes) const;
  void post(const Neighbour& to) const;
  /// Waits for its message.
  static const std::byte* collect(const Neighbour& from);

  Communicator communicator_ = Communicator::self();
  std::vector<Neighbour> neighbours_;
};

}  // namespace velia
