// Each rank knows all that touches its own leaves, so a further layer is the owners' answer to "what touches
// my outermost ghosts?". p4est_ghost_expand does the same by sorting and searching, which took about a
// third of a regrid.
#include "mesh/ghost_layers.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "mesh/key_table.hpp"

namespace velia {
namespace {

/// This rank's leaves and its first layer of ghosts.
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

void add_ghost_layers(const Grid& grid, const Communicator& communicator, std::span<const Square> leaves,
                      int layers, std::vector<Ghost>& ghosts) {
  const Surroundings surroundings(grid, communicator.rank(), leaves, ghosts);
  const auto name = [](const Ghost& ghost) { return std::pair{ghost.owner, ghost.index_there}; };
  std::set<std::pair<int, int>> listed;
  for (const Ghost& ghost : ghosts) listed.insert(name(ghost));
  std::size_t outermost = 0;
  for (int layer = 0; layer < layers; ++layer) {
    std::vector<std::vector<int>> questions(communicator.size());
    for (; outermost < ghosts.size(); ++outermost)
      questions[ghosts[outermost].owner].push_back(ghosts[outermost].index_there);
    std::vector<std::vector<Ghost>> answers;
    for (const std::vector<int>& asked : communicator.trade(questions))
      answers.push_back(asked.empty() ? std::vector<Ghost>() : surroundings.touching(asked));
    for (const std::vector<Ghost>& answer : communicator.trade(answers)) {
      for (const Ghost& ghost : answer) {
        if (ghost.owner != communicator.rank() && listed.insert(name(ghost)).second) ghosts.push_back(ghost);
      }
    }
  }
  std::ranges::sort(ghosts, {}, name);
}

}  // namespace velia
