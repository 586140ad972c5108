// Ranks first offer each other the leaves near their borders. Each then knows all that touches its own
// leaves, so a further layer is the owners' answer to "what touches my outermost ghosts?".
#include "mesh/ghosts.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "mesh/key_table.hpp"

namespace velia {
namespace {

/// This rank's leaves and others that include all that touch them.
class Surroundings {
 public:
  Surroundings(const Grid& grid, int rank, std::span<const Square> leaves, std::span<const Ghost> ghosts)
      : grid_(grid), place_(leaves.size() + ghosts.size()) {
    known_.reserve(leaves.size() + ghosts.size());
    for (int n = 0; n < std::ssize(leaves); ++n) known_.push_back({leaves[n], rank, n});
    known_.insert(known_.end(), ghosts.begin(), ghosts.end());
    for (int n = 0; n < std::ssize(known_); ++n) place_[key_of(known_[n].square)] = n;
  }

  /// The leaves that touch any of these owned ones, once each.
  std::vector<Ghost> touching(std::span<const int> owned) const {
    std::vector<Ghost> found;
    std::vector<char> is_found(known_.size(), 0);
    const auto take = [&](Square square) {
      const int n = place_.find(key_of(square));
      if (n != KeyTable::absent && std::exchange(is_found[n], 1) == 0) found.push_back(known_[n]);
      return n != KeyTable::absent;
    };
    for (const int index : owned) {
      const auto [level, i, j] = known_[index].square;
      for (int step = 0; step < 9; ++step) {
        const int di = step % 3 - 1, dj = step / 3 - 1;
        const Square next = grid_.wrapped({level, i + di, j + dj});
        if (!grid_.contains(next) || take(next) || take(next.parent())) continue;
        for (int child = 0; child < 4; ++child) {
          if (di != outward(child & 1) && dj != outward(child >> 1)) take(next.child(child));
        }
      }
    }
    return found;
  }

 private:
  const Grid& grid_;
  std::vector<Ghost> known_;
  KeyTable place_;
};

}  // namespace

std::vector<Ghost> find_ghosts(const Forest& forest, int layers) {
  const Communicator& communicator = forest.communicator();
  if (communicator.size() == 1) return {};
  const int rank = communicator.rank();
  const std::vector<Square>& leaves = forest.leaves();
  std::vector<std::vector<Ghost>> offers(communicator.size());
  std::vector<int> near, on_border;
  for (int n = 0; n < std::ssize(leaves); ++n) {
    forest.territories().find_near(forest.grid(), leaves[n], near);
    if (near.size() > 1) on_border.push_back(n);
    for (const int other : near) {
      if (other != rank) offers[other].push_back({leaves[n], rank, n});
    }
  }
  std::vector<Ghost> offered;
  for (const std::vector<Ghost>& offer : communicator.trade(offers))
    offered.insert(offered.end(), offer.begin(), offer.end());
  const Surroundings surroundings(forest.grid(), rank, leaves, offered);

  std::vector<Ghost> ghosts;
  const auto name = [](const Ghost& ghost) { return std::pair{ghost.owner, ghost.index_there}; };
  std::set<std::pair<int, int>> listed;
  const auto add = [&](const std::vector<Ghost>& found, int layer) {
    for (Ghost ghost : found) {
      ghost.layer = layer;
      if (ghost.owner != rank && listed.insert(name(ghost)).second) ghosts.push_back(ghost);
    }
  };
  add(surroundings.touching(on_border), 1);
  std::size_t outermost = 0;
  for (int layer = 2; layer <= layers; ++layer) {
    std::vector<std::vector<int>> questions(communicator.size());
    for (; outermost < ghosts.size(); ++outermost)
      questions[ghosts[outermost].owner].push_back(ghosts[outermost].index_there);
    std::vector<std::vector<Ghost>> answers;
    for (const std::vector<int>& asked : communicator.trade(questions))
      answers.push_back(asked.empty() ? std::vector<Ghost>() : surroundings.touching(asked));
    for (const std::vector<Ghost>& answer : communicator.trade(answers)) add(answer, layer);
  }
  std::ranges::sort(ghosts, {}, [&](const Ghost& ghost) {
    return std::pair{ghost.layer == layers, name(ghost)};
  });
  return ghosts;
}

}  // namespace velia
