#include <algorithm>
#include <cmath>

#include "tests/unit/catch.hpp"
#include "tests/unit/mesh/roughen.hpp"

using namespace velia;

TEST_CASE("Ranks adapt a forest as one rank does, and rows follow their leaves", "[ranks]") {
  const Communicator ranks = Communicator::world();
  const Grid grid({.size = GENERATE(Vec2{1, 1}, Vec2{3, 1}, Vec2{1, 64})});
  const int level = GENERATE(0, 3);
  Forest forest(grid, ranks, level), whole(grid, Communicator::self(), level);
  CHECK(ranks.gather_all(roughen(forest, 2, 5).stretch()) == roughen(whole, 2, 5).leaves());

  const auto rows_of = [](const std::vector<Square>& leaves) {
    std::vector<double> rows;
    for (const auto [depth, i, j] : leaves) rows.insert(rows.end(), {1.0 * depth, 1.0 * i, 1.0 * j});
    return rows;
  };
  std::vector<double> rows = rows_of(forest.leaves());
  std::vector<Workload> loads;
  for (const Square leaf : forest.leaves()) loads.push_back({1, 20.0 * (leaf.i == 0 ? 1 : 0), 0});
  forest.partition(Territories(ranks, forest.leaves(), loads), rows, 3);
  CHECK(rows == rows_of(forest.leaves()));
  CHECK(forest.along_stretch(rows, 3) == rows_of(forest.stretch()));
}

TEST_CASE("Territories share out each task, and not just their sum", "[ranks]") {
  const Communicator world = Communicator::world();
  MPI_Comm pair = MPI_COMM_NULL;
  MPI_Comm_split(world.handle(), world.rank() / 2, 0, &pair);
  {
    const Communicator ranks(pair);
    const Grid grid({});
    Forest forest(grid, ranks, 7);
    // Only a line through the centres of this disc and of the domain halves both.
    const Vec2 centre = GENERATE(Vec2{0.2, 0.5}, Vec2{0.5, 0.8}, Vec2{0.25, 0.25}, Vec2{0.8, 0.3});
    const auto in_disc = [&](Square leaf) { return length(grid.centre(leaf) - centre) < 0.15; };
    std::vector<Workload> loads;
    for (const Square leaf : forest.leaves()) loads.push_back({1, 0, in_disc(leaf) ? 10.0 : 0.0});
    std::vector<double> no_values;
    forest.partition(Territories(ranks, forest.leaves(), loads), no_values, 0);

    // The border is placed to within a column of families, which holds 7% of the disc and 2% of the domain.
    const auto excess = [&](auto own) { return 1.0 * own * ranks.size() / ranks.sum(own) - 1; };
    CHECK(std::abs(excess(std::ranges::count_if(forest.leaves(), in_disc))) < 0.14);
    CHECK(std::abs(excess(forest.leaves().size())) < 0.04);
  }
  MPI_Comm_free(&pair);
}

TEST_CASE("Any number of ranks get even shares of a plain mesh", "[ranks]") {
  const Communicator ranks = Communicator::world();
  const Forest forest(Grid({.size = GENERATE(Vec2{1, 1}, Vec2{1, 8})}), ranks, 7);
  // Each of up to three borders may be a column of families out.
  CHECK(forest.leaves().size() == Approx(1.0 * forest.global_size() / ranks.size()).epsilon(0.08));
}
