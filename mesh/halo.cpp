#include "mesh/halo.hpp"

#include <algorithm>
#include <utility>

namespace velia {

Halo::Halo(const Communicator& communicator, std::span<const Need> needs,
           const std::function<int(int)>& entry_named)
    : communicator_(communicator) {
  const int ranks = communicator.size();
  if (ranks == 1) return;

  std::vector<std::vector<int>> names(ranks), entries(ranks);
  for (const Need& need : needs) {
    names[need.owner].push_back(need.name);
    entries[need.owner].push_back(need.entry);
  }
  const std::vector<std::vector<int>> asked = communicator.all_to_all(names);
  for (int rank = 0; rank < ranks; ++rank) {
    if (asked[rank].empty() && entries[rank].empty()) continue;
    Neighbour& neighbour =
        neighbours_.emplace_back(Neighbour{.rank = rank, .received = std::move(entries[rank])});
    for (const int name : asked[rank]) neighbour.sent.push_back(entry_named(name));
  }
}

// The wishes travel against the values, from the ghosts to their owners.
void Halo::narrow(const Halo& whole, const char* wanted) {
  communicator_ = whole.communicator_;
  neighbours_.resize(whole.neighbours_.size());
  const auto keep = [](const std::vector<int>& entries, const std::byte* wishes, std::vector<int>& kept) {
    kept.resize(entries.size());
    std::size_t count = 0;
    for (const int entry : entries) {
      kept[count] = entry;
      count += *wishes++ != std::byte{0} ? 1 : 0;
    }
    kept.resize(count);
  };
  auto part = neighbours_.begin();
  for (const Neighbour& to : whole.neighbours_) {
    std::byte* wishes = whole.draft(to, to.received.size(), to.sent.size());
    std::ranges::transform(to.received, wishes,
                           [&](int entry) { return static_cast<std::byte>(wanted[entry]); });
    whole.post(to);
    part->rank = to.rank;
    keep(to.received, wishes, (part++)->received);
  }
  part = neighbours_.begin();
  for (const Neighbour& from : whole.neighbours_) keep(from.sent, collect(from), (part++)->sent);
  std::erase_if(neighbours_, [](const Neighbour& n) { return n.sent.empty() && n.received.empty(); });
}

Halo Halo::renumbered(std::span<const int> place) const {
  Halo other = *this;
  for (Neighbour& neighbour : other.neighbours_) {
    for (int& entry : neighbour.sent) entry = place[entry];
    for (int& entry : neighbour.received) entry = place[entry];
  }
  return other;
}

std::byte* Halo::draft(const Neighbour& to, std::size_t out_bytes, std::size_t in_bytes) const {
  if (out_bytes > 0) communicator_.count({.messages = 1, .bytes = static_cast<std::int64_t>(out_bytes)});
  to.out_bytes = static_cast<int>(out_bytes);
  to.in_bytes = static_cast<int>(in_bytes);
  to.outbox.resize(std::max(to.outbox.size(), out_bytes));
  to.inbox.resize(std::max(to.inbox.size(), in_bytes));
  return to.outbox.data();
}

void Halo::post(const Neighbour& to) const {
  constexpr int tag = 7001;
  auto& [receiving, sending] = to.requests;
  receiving = sending = MPI_REQUEST_NULL;
  if (to.in_bytes > 0)
    MPI_Irecv(to.inbox.data(), to.in_bytes, MPI_BYTE, to.rank, tag, communicator_.handle(), &receiving);
  if (to.out_bytes > 0)
    MPI_Isend(to.outbox.data(), to.out_bytes, MPI_BYTE, to.rank, tag, communicator_.handle(), &sending);
}

const std::byte* Halo::collect(const Neighbour& from) {
  MPI_Waitall(static_cast<int>(from.requests.size()), from.requests.data(), MPI_STATUSES_IGNORE);
  return from.inbox.data();
}

}  // namespace velia
