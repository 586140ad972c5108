#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "support/communicator.hpp"

namespace velia {

/// Lets a few ranks on one machine swap short messages through shared memory. A step has about 170 of them,
/// and MPI's matching and copying takes several times as long as their journey.
///
/// Two ranks always swap: each posts one message to the other, and then collects the other's.
class Mailboxes {
 public:
  /// The longest message.
  static constexpr std::size_t capacity = (1 << 16) - 16;

  /// Collective. They stay closed on all ranks unless all can share the memory.
  explicit Mailboxes(const Communicator& communicator);
  ~Mailboxes();
  Mailboxes(const Mailboxes&) = delete;
  Mailboxes& operator=(const Mailboxes&) = delete;

  bool are_open() const { return boxes_ != nullptr; }

  /// Where to write the next message for a rank.
  std::byte* draft(int rank);
  void post(int rank);
  /// Waits for that rank's message, which lasts until the next post to it.
  const std::byte* collect(int rank);

 private:
  struct Box;
  Box& box(int sender, int receiver, std::uint64_t swap) const;
  std::size_t bytes() const;

  Communicator communicator_;
  Box* boxes_ = nullptr;
  std::vector<std::uint64_t> swaps_;  // with each rank so far
};

}  // namespace velia
