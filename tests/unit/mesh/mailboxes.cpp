#include "support/mailboxes.hpp"

#include <numeric>

#include "mesh/halo.hpp"
#include "tests/unit/catch.hpp"

using namespace velia;

// The lengths lie on both sides of a box's capacity, and differ between the ranks.
TEST_CASE("Messages of any length arrive, through mailboxes or around them", "[ranks]") {
  const Communicator world = Communicator::world();
  Mailboxes mailboxes(world);
  CHECK(mailboxes.are_open() == (world.size() > 1));
  const Communicator ranks = GENERATE(false, true) ? world.through(mailboxes) : world;
  const int count = GENERATE(0, 1, 100, static_cast<int>(Mailboxes::capacity / sizeof(double)) - 1, 20000);
  const int rank = ranks.rank(), size = ranks.size();

  // Each rank reads the start of the next one's array, and needs nothing from the one before.
  const int next = (rank + 1) % size, wanted = size > 1 ? count + rank : 0, own = count + size;
  std::vector<Halo::Need> needs(wanted);
  for (int n = 0; n < wanted; ++n) needs[n] = {own + n, next, n};
  const Halo halo(ranks, needs, [](int name) { return name; });

  int wrong = 0;
  for (int round = 0; round < 20; ++round) {
    std::vector<double> values(own + wanted);
    std::iota(values.begin(), values.end(), 100 * round + rank);
    halo.exchange_fields(values);
    for (int n = 0; n < wanted; ++n) wrong += values[own + n] == 100 * round + next + n ? 0 : 1;

    std::vector<double> sums(values.begin(), values.begin() + count), largest = sums;
    ranks.sum(sums);
    ranks.max(largest);
    for (int n = 0; n < count; ++n) {
      wrong += sums[n] == size * (100 * round + n + (size - 1) / 2.0) ? 0 : 1;
      wrong += largest[n] == 100 * round + n + size - 1 ? 0 : 1;
    }

    std::vector<double> all;
    for (int other = 0; other < size; ++other) all.resize(all.size() + count + other, round + other);
    wrong += ranks.gather_all(std::vector<double>(count + rank, round + rank)) == all ? 0 : 1;
  }
  CHECK(wrong == 0);
}
