#include "support/mailboxes.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <random>
#include <string>

#include "support/together.hpp"

namespace velia {
namespace {

/// Every pair has its boxes, and every rank reads all in a reduction, so more ranks are better off with MPI.
constexpr int most_ranks = 8;

/// Null if that fails. The root makes the memory, and reserves it so that no later write can fail.
void* map_shared(const std::string& name, std::size_t bytes, bool makes) {
  const int file = shm_open(name.c_str(), makes ? O_RDWR | O_CREAT | O_EXCL : O_RDWR, S_IRUSR | S_IWUSR);
  if (file < 0) return nullptr;
  const bool has_room = !makes || posix_fallocate(file, 0, static_cast<off_t>(bytes)) == 0;
  void* memory = has_room ? mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0) : MAP_FAILED;
  close(file);
  return memory == MAP_FAILED ? nullptr : memory;
}

}  // namespace

/// A short message shares a cache line with its number.
struct Mailboxes::Box {
  std::uint64_t swap;
  alignas(16) std::array<std::byte, capacity> message;
};

// MPI's own shared windows are freed collectively, so a rank that failed alone would hang in its destructor.
Mailboxes::Mailboxes(const Communicator& communicator)
    : communicator_(communicator), swaps_(communicator.size(), 0) {
  if (communicator.size() == 1 || communicator.size() > most_ranks) return;
  const bool is_root = communicator.is_root();
  std::random_device random;
  std::string name = fmt::format("/velia.{}.{:x}{:x}", getpid(), random(), random());
  void* memory = is_root ? map_shared(name, bytes(), true) : nullptr;
  name = text_of_root(communicator, name);
  if (!is_root) memory = map_shared(name, bytes(), false);
  const bool failed = communicator.any(memory == nullptr);
  if (is_root) shm_unlink(name.c_str());
  if (!failed) {
    boxes_ = static_cast<Box*>(memory);
  } else if (memory != nullptr) {
    munmap(memory, bytes());
  }
}

Mailboxes::~Mailboxes() {
  if (are_open()) munmap(boxes_, bytes());
}

std::size_t Mailboxes::bytes() const { return 2 * swaps_.size() * swaps_.size() * sizeof(Box); }

// Two boxes in turn are enough: a rank that has collected message n knows that the other has read n - 1.
Mailboxes::Box& Mailboxes::box(int sender, int receiver, std::uint64_t swap) const {
  return boxes_[2 * (sender * swaps_.size() + receiver) + swap % 2];
}

std::byte* Mailboxes::draft(int rank) {
  return box(communicator_.rank(), rank, swaps_[rank] + 1).message.data();
}

void Mailboxes::post(int rank) {
  const std::uint64_t swap = ++swaps_[rank];
  std::atomic_ref(box(communicator_.rank(), rank, swap).swap).store(swap, std::memory_order_release);
}

const std::byte* Mailboxes::collect(int rank) {
  Box& awaited = box(rank, communicator_.rank(), swaps_[rank]);
  const std::atomic_ref arrived(awaited.swap);
  for (unsigned looks = 1; arrived.load(std::memory_order_acquire) != swaps_[rank]; ++looks) {
    if (looks % 1024 == 0) communicator_.idle();
  }
  return awaited.message.data();
}

}  // namespace velia
