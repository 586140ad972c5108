#pragma once

#include <algorithm>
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

  /// Refreshes the ghost entries of several arrays at once.
  template <class Value>
  void exchange(std::span<Value* const> arrays) const {
    if (neighbours_.empty()) return;
    const std::size_t entry_bytes = arrays.size() * sizeof(Value);
    outbox_.resize(std::max(outbox_.size(), sent_.size() * entry_bytes));
    std::byte* next = outbox_.data();
    for (const int entry : sent_) {
      for (const Value* array : arrays) {
        std::memcpy(next, array + entry, sizeof(Value));
        next += sizeof(Value);
      }
    }
    swap_messages(entry_bytes);
    next = inbox_.data();
    for (const int entry : received_) {
      for (Value* array : arrays) {
        std::memcpy(array + entry, next, sizeof(Value));
        next += sizeof(Value);
      }
    }
  }

  template <class First, class... Rest>
  void exchange_fields(First& first, Rest&... rest) const {
    using Value = std::remove_pointer_t<decltype(first.data())>;
    Value* const arrays[] = {first.data(), rest.data()...};
    exchange<Value>(arrays);
  }

  /// Becomes the part of `whole` whose ghost entries are not 0 in `wanted`. Collective.
  void narrow(const Halo& whole, const char* wanted);

 private:
  struct Neighbour {
    int rank;
    int sent;
    int received;
  };

  void swap_messages(std::size_t entry_bytes) const;

  Communicator communicator_ = Communicator::self();
  std::vector<Neighbour> neighbours_;
  std::vector<int> sent_;  // entries, by neighbour
  std::vector<int> received_;
  mutable std::vector<std::byte> outbox_;
  mutable std::vector<std::byte> inbox_;
  mutable std::vector<MPI_Request> requests_;
};

}  // namespace velia
