#include "mesh/halo.hpp"

#include <numeric>

namespace velia {
namespace {

std::vector<int> offsets_of(const std::vector<int>& counts) {
  std::vector<int> offsets(counts.size());
  std::exclusive_scan(counts.begin(), counts.end(), offsets.begin(), 0);
  return offsets;
}

}  // namespace

Halo::Halo(const Communicator& communicator, std::span<const Need> needs,
           const std::function<int(int)>& entry_named)
    : communicator_(communicator) {
  const int ranks = communicator.size();
  if (ranks == 1) return;

  std::vector<int> wanted(ranks);
  for (const Need& need : needs) ++wanted[need.owner];
  const std::vector<int> wanted_offsets = offsets_of(wanted);
  std::vector<int> names(needs.size());
  received_.resize(needs.size());
  std::vector<int> next = wanted_offsets;
  for (const Need& need : needs) {
    names[next[need.owner]] = need.name;
    received_[next[need.owner]++] = need.entry;
  }

  std::vector<int> asked(ranks);
  MPI_Alltoall(wanted.data(), 1, MPI_INT, asked.data(), 1, MPI_INT, communicator.handle());
  const std::vector<int> asked_offsets = offsets_of(asked);
  sent_.resize(asked_offsets.back() + asked.back());
  MPI_Alltoallv(names.data(), wanted.data(), wanted_offsets.data(), MPI_INT, sent_.data(), asked.data(),
                asked_offsets.data(), MPI_INT, communicator.handle());
  communicator.count({.reductions = 2});
  for (int& name : sent_) name = entry_named(name);

  for (int rank = 0; rank < ranks; ++rank) {
    if (asked[rank] + wanted[rank] > 0) neighbours_.push_back({rank, asked[rank], wanted[rank]});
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
