#include "support/communicator.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <string>

namespace velia {
namespace {

std::vector<int> offsets_of(const std::vector<int>& sizes) {
  std::vector<int> offsets(sizes.size());
  std::exclusive_scan(sizes.begin(), sizes.end(), offsets.begin(), 0);
  return offsets;
}

}  // namespace

MpiSession::MpiSession() {
  int running = 0;
  MPI_Initialized(&running);
  if (running != 0) return;
  // Without a launcher, Open MPI would start a daemon and probe for networks that one process never uses.
  const bool launched = std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr ||
                        std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr;
  if (!launched) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
  }
  // Nor need ranks on one machine.
  const char* ranks = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* local_ranks = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  if (ranks != nullptr && local_ranks != nullptr && std::string(ranks) == local_ranks)
    setenv("OMPI_MCA_pml", "ob1", 0);
  // Between ranks on one machine, a message of over 4 kB would wait for its receiver, and take twice as long.
  for (const char* key : {"OMPI_MCA_btl_vader_eager_limit", "OMPI_MCA_btl_vader_max_send_size"})
    setenv(key, "65536", 0);
  // Lone processes would all share one scratch folder, which one may remove while another is making it.
  constexpr const char* scratch_key = "OMPI_MCA_orte_top_session_dir";
  const bool own_scratch = !launched && std::getenv(scratch_key) == nullptr;
  if (own_scratch) {
    const char* base = std::getenv("TMPDIR");
    const std::string folder = base != nullptr && *base != 0 ? base : "/tmp";
    setenv(scratch_key, fmt::format("{}/velia-mpi.{}.{}", folder, getuid(), getpid()).c_str(), 1);
  }
  // In a step of srun's that has not joined its tasks, Open MPI 4 would abort and ask to be rebuilt.
  const char* step = launched ? nullptr : std::getenv("SLURM_STEP_ID");
  const std::string hidden_step = step != nullptr ? step : "";
  if (!hidden_step.empty()) unsetenv("SLURM_STEP_ID");
  // A lone process need not look for devices, or ask each core what it is, which takes a sixth of the start.
  constexpr const char* probes_key = "HWLOC_COMPONENTS";
  const bool fewer_probes = !launched && std::getenv(probes_key) == nullptr;
  if (fewer_probes) setenv(probes_key, "-linuxio,-pci,-opencl,-gl,-x86", 1);
  MPI_Init(nullptr, nullptr);
  if (fewer_probes) unsetenv(probes_key);
  if (!hidden_step.empty()) setenv("SLURM_STEP_ID", hidden_step.c_str(), 1);
  if (own_scratch) unsetenv(scratch_key);
  started_here_ = true;
}

MpiSession::~MpiSession() {
  if (started_here_) MPI_Finalize();
}

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle_, &rank_);
  MPI_Comm_size(handle_, &size_);
}

Communicator Communicator::counted_in(Traffic& counter) const {
  Communicator copy = *this;
  copy.counter_ = &counter;
  return copy;
}

void Communicator::count(const Traffic& traffic) const {
  if (counter_ == nullptr || size_ == 1) return;
  counter_->messages += traffic.messages;
  counter_->bytes += traffic.bytes;
  counter_->reductions += traffic.reductions;
}

double Communicator::sum(double value) const {
  sum({&value, 1});
  return value;
}

double Communicator::max(double value) const {
  max({&value, 1});
  return value;
}

void Communicator::reduce(std::span<double> values, MPI_Op operation) const {
  if (size_ == 1) return;
  count({.reductions = 1});
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, operation, handle_);
}

int Communicator::count_before(int count) const {
  int with_own = count;
  if (size_ > 1) MPI_Scan(&count, &with_own, 1, MPI_INT, MPI_SUM, handle_);
  return with_own - count;
}

std::vector<int> Communicator::gather_sizes(std::size_t bytes) const {
  std::vector<int> sizes(size_);
  const int mine = static_cast<int>(bytes);
  MPI_Allgather(&mine, 1, MPI_INT, sizes.data(), 1, MPI_INT, handle_);
  count({.reductions = 1});
  return sizes;
}

void Communicator::gather_bytes(const void* mine, const std::vector<int>& sizes, void* all,
                                bool everywhere) const {
  count({.reductions = 1});
  const std::vector<int> offsets = offsets_of(sizes);
  if (size_ == 1) {
    std::copy_n(static_cast<const std::byte*>(mine), sizes[0], static_cast<std::byte*>(all));
  } else if (everywhere) {
    MPI_Allgatherv(mine, sizes[rank_], MPI_BYTE, all, sizes.data(), offsets.data(), MPI_BYTE, handle_);
  } else {
    MPI_Gatherv(mine, sizes[rank_], MPI_BYTE, all, sizes.data(), offsets.data(), MPI_BYTE, 0, handle_);
  }
}

std::vector<std::byte> Communicator::all_to_all_bytes(const void* sent, std::vector<int>& sizes) const {
  const std::vector<int> sent_sizes = sizes;
  MPI_Alltoall(sent_sizes.data(), 1, MPI_INT, sizes.data(), 1, MPI_INT, handle_);
  std::vector<std::byte> received(std::reduce(sizes.begin(), sizes.end()));
  // MPI_Alltoallv would send every rank a message, though nearly all are empty.
  constexpr int tag = 7002;
  const std::vector<int> from = offsets_of(sent_sizes);
  const std::vector<int> to = offsets_of(sizes);
  std::vector<MPI_Request> requests;
  for (int rank = 0; rank < size_; ++rank) {
    if (sizes[rank] > 0)
      MPI_Irecv(&received[to[rank]], sizes[rank], MPI_BYTE, rank, tag, handle_, &requests.emplace_back());
    if (sent_sizes[rank] > 0) {
      MPI_Isend(static_cast<const std::byte*>(sent) + from[rank], sent_sizes[rank], MPI_BYTE, rank, tag,
                handle_, &requests.emplace_back());
    }
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  count({.reductions = 2});
  return received;
}

}  // namespace velia
