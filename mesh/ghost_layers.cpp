// p4est finds the first layer. The owners of each layer know what touches it, as their own leaves or as their
// first ghosts, and so tell the next. p4est_ghost_expand finds the same, at a cost to two ranks of a
// twenty-fifth of their speed.
#include "mesh/ghost_layers.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "mesh/key_table.hpp"

namespace velia {
namespace {

/// This rank's leaves, and after them its first ghosts.
class KnownLeaves {
 public:
  KnownLeaves(const Forest& forest, const std::vector<Ghost>& first) : grid_(forest.grid()) {
    for (const Square square : forest.leaves())
      leaves_.push_back({square, forest.communicator().rank(), static_cast<int>(leaves_.size())});
    leaves_.insert(leaves_.end(), first.begin(), first.end());
    lookup_ = KeyTable(leaves_.size());
    for (int n = 0; n < std::ssize(leaves_); ++n) lookup_[key_of(leaves_[n].square)] = n;
  }

  /// Those that touch some of this rank's `leaves`, but for the asker's own.
  std::vector<Ghost> around(const std::vector<int>& leaves, int asker) const {
    std::vector<Ghost> found;
    std::vector<char> is_listed(leaves.empty() ? 0 : leaves_.size(), 0);
    for (const int leaf : leaves) is_listed[leaf] = 1;
    const auto add = [&](Square square) {
      const int n = lookup_.find(key_of(square));
      if (n != KeyTable::absent && std::exchange(is_listed[n], 1) == 0 && leaves_[n].owner != asker)
        found.push_back(leaves_[n]);
      return n != KeyTable::absent;
    };
    for (const int leaf : leaves) {
      const auto [level, i, j] = leaves_[leaf].square;
      for (const auto& [di, dj] :
           {std::pair{-1, -1}, {0, -1}, {1, -1}, {-1, 0}, {1, 0}, {-1, 1}, {0, 1}, {1, 1}}) {
        const Square next = grid_.wrapped({level, i + di, j + dj});
        if (!grid_.contains(next) || add(next) || add(next.parent())) continue;
        // The forest is balanced, so the children on the near side are leaves.
        for (int child = 0; child < 4; ++child) {
          if (di != outward(child & 1) && dj != outward(child >> 1)) add(next.child(child));
        }
      }
    }
    return found;
  }

 private:
  Grid grid_;
  std::vector<Ghost> leaves_;
  KeyTable lookup_;
};

}  // namespace

std::vector<Ghost> find_ghosts(const Forest& forest, int layers) {
  const Communicator& ranks = forest.communicator();
  if (ranks.size() == 1) return {};
  std::vector<Ghost> ghosts = forest.first_ghosts();
  const KnownLeaves known(forest, ghosts);
  const auto name = [](const Ghost& ghost) { return std::pair{ghost.owner, ghost.index_there}; };
  for (int layer = 1; layer < layers; ++layer) {
    std::vector<std::vector<int>> outermost(ranks.size());
    for (const Ghost& ghost : ghosts) {
      if (ghost.layer == layer) outermost[ghost.owner].push_back(ghost.index_there);
    }
    std::vector<std::vector<Ghost>> answers;
    for (const std::vector<int>& asked : ranks.all_to_all(outermost))
      answers.push_back(known.around(asked, static_cast<int>(answers.size())));
    for (const std::vector<Ghost>& answer : ranks.all_to_all(answers)) {
      for (const Ghost& ghost : answer)
        ghosts.push_back({ghost.square, ghost.owner, ghost.index_there, layer + 1});
    }
    // Of repeats, the nearest layer stands.
    std::ranges::stable_sort(ghosts, {}, name);
    const auto repeats = [&](const Ghost& a, const Ghost& b) { return name(a) == name(b); };
    ghosts.erase(std::unique(ghosts.begin(), ghosts.end(), repeats), ghosts.end());
  }
  return ghosts;
}

}  // namespace velia
