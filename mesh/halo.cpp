#include "mesh/halo.hpp"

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
  const std::vector<std::vector<int>> asked = communicator.trade(names);
  for (int rank = 0; rank < ranks; ++rank) {
    if (asked[rank].empty() && entries[rank].empty()) continue;
    neighbours_.push_back(
        {rank, static_cast<int>(asked[rank].size()), static_cast<int>(entries[rank].size())});
    for (const int name : asked[rank]) sent_.push_back(entry_named(name));
    received_.insert(received_.end(), entries[rank].begin(), entries[rank].end());
  }
}

// The wishes travel against the values, from the ghosts to their owners.
void Halo::narrow(const Halo& whole, const char* wanted) {
  communicator_ = whole.communicator_;
  neighbours_ = whole.neighbours_;
  if (neighbours_.empty()) return;
  for (Neighbour& neighbour : neighbours_) std::swap(neighbour.sent, neighbour.received);
  received_ = whole.sent_;
  outbox_.resize(std::max(outbox_.size(), whole.received_.size()));
  std::ranges::transform(whole.received_, outbox_.begin(),
                         [&](int entry) { return static_cast<std::byte>(wanted[entry]); });
  swap_messages(1);

  sent_.clear();
  received_.clear();
  std::size_t out = 0, in = 0;
  for (std::size_t n = 0; n < neighbours_.size(); ++n) {
    const std::size_t sent_before = sent_.size(), received_before = received_.size();
    for (const std::size_t last = out + whole.neighbours_[n].sent; out < last; ++out) {
      if (inbox_[out] != std::byte{0}) sent_.push_back(whole.sent_[out]);
    }
    for (const std::size_t last = in + whole.neighbours_[n].received; in < last; ++in) {
      if (outbox_[in] != std::byte{0}) received_.push_back(whole.received_[in]);
    }
    neighbours_[n].sent = static_cast<int>(sent_.size() - sent_before);
    neighbours_[n].received = static_cast<int>(received_.size() - received_before);
  }
}

void Halo::swap_messages(std::size_t entry_bytes) const {
  constexpr int tag = 7001;
  inbox_.resize(std::max(inbox_.size(), received_.size() * entry_bytes));
  requests_.clear();
  std::byte* in = inbox_.data();
  const std::byte* out = outbox_.data();
  for (const auto [rank, sent, received] : neighbours_) {
    const int in_bytes = static_cast<int>(received * entry_bytes);
    const int out_bytes = static_cast<int>(sent * entry_bytes);
    if (in_bytes > 0)
      MPI_Irecv(in, in_bytes, MPI_BYTE, rank, tag, communicator_.handle(), &requests_.emplace_back());
    if (out_bytes > 0) {
      MPI_Isend(out, out_bytes, MPI_BYTE, rank, tag, communicator_.handle(), &requests_.emplace_back());
      communicator_.count({.messages = 1, .bytes = out_bytes});
    }
    in += in_bytes;
    out += out_bytes;
  }
  MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
}

}  // namespace velia
