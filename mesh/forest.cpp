#include "mesh/forest.hpp"

#include <algorithm>
#include <utility>

#include "mesh/key_table.hpp"

namespace velia {
namespace {

/// Sends the row of each of the `leaves` to its rank. Returns the rows of `wanted`, which must be the leaves
/// that this rank then has. Both lists are in the order of the curve.
template <class Value>
std::vector<Value> deliver(const Communicator& communicator, std::span<const Square> leaves,
                           std::span<const int> ranks, std::span<const Value> rows, std::size_t width,
                           std::span<const Square> wanted) {
  std::vector<std::vector<Square>> names(communicator.size());
  std::vector<std::vector<Value>> values(communicator.size());
  std::vector<const Value*> staying;
  for (std::size_t n = 0; n < leaves.size(); ++n) {
    const Value* row = rows.data() + n * width;
    if (ranks[n] == communicator.rank()) {
      staying.push_back(row);
    } else {
      names[ranks[n]].push_back(leaves[n]);
      values[ranks[n]].insert(values[ranks[n]].end(), row, row + width);
    }
  }
  names = communicator.trade(names);
  values = communicator.trade(values);

  KeyTable place(wanted.size() - staying.size());
  std::vector<const Value*> arrived;
  for (int rank = 0; rank < communicator.size(); ++rank) {
    for (std::size_t n = 0; n < names[rank].size(); ++n) {
      place[key_of(names[rank][n])] = static_cast<int>(arrived.size());
      arrived.push_back(values[rank].data() + n * width);
    }
  }
  std::vector<Value> delivered;
  delivered.reserve(wanted.size() * width);
  auto next_staying = staying.begin();
  for (const Square leaf : wanted) {
    const int n = place.find(key_of(leaf));
    const Value* row = n == KeyTable::absent ? *next_staying++ : arrived[n];
    delivered.insert(delivered.end(), row, row + width);
  }
  return delivered;
}

}  // namespace

Forest::Forest(const Grid& grid, Communicator communicator, int level)
    : grid_(grid), communicator_(communicator), tree_(grid, communicator, level), leaves_(tree_.stretch()) {
  std::vector<double> no_values;
  partition(Territories(communicator, leaves_), no_values, 0);
}

Forest::Forest(const Grid& grid, Communicator communicator, std::span<const Square> leaves,
               std::vector<double>& rows, int width)
    : grid_(grid), communicator_(communicator), tree_(grid, communicator, leaves), leaves_(tree_.stretch()) {
  partition(Territories(communicator, leaves_), rows, width);
}

void Forest::adapt(std::span<const Mark> marks) {
  if (communicator_.size() == 1) {
    tree_.adapt(marks);
    leaves_ = tree_.stretch();
    return;
  }
  const std::vector<Square> before = tree_.stretch();
  tree_.adapt(deliver<Mark>(communicator_, leaves_, keepers_, marks, 1, before));
  const std::vector<Square> after = tree_.stretch();
  const std::vector<int> old_owners = std::exchange(owners_, {});
  for (std::size_t used = 0; used < before.size();) {
    const int change = after[owners_.size()].level - before[used].level;
    owners_.insert(owners_.end(), change > 0 ? 4 : 1, old_owners[used]);
    used += change < 0 ? 4 : 1;
  }
  hand_out(after);
}

void Forest::partition(Territories territories, std::vector<double>& rows, int width) {
  if (communicator_.size() == 1) return;
  territories_ = std::move(territories);
  const auto owners_of = [&](std::span<const Square> leaves) {
    std::vector<int> owners(leaves.size());
    std::ranges::transform(leaves, owners.begin(), [&](Square leaf) { return territories_.owner(leaf); });
    return owners;
  };
  const std::vector<Square> before = std::exchange(leaves_, {});
  tree_.even_out();
  const std::vector<Square> stretch = tree_.stretch();
  owners_ = owners_of(stretch);
  hand_out(stretch);
  if (width > 0) rows = deliver<double>(communicator_, before, owners_of(before), rows, width, leaves_);
}

std::vector<double> Forest::along_stretch(std::vector<double> rows, int width) const {
  if (communicator_.size() == 1) return rows;
  return deliver<double>(communicator_, leaves_, keepers_, rows, width, tree_.stretch());
}

void Forest::hand_out(std::span<const Square> stretch) {
  std::vector<std::vector<Square>> parts(communicator_.size());
  for (std::size_t n = 0; n < stretch.size(); ++n) parts[owners_[n]].push_back(stretch[n]);
  parts = communicator_.trade(parts);
  leaves_.clear();
  keepers_.clear();
  for (int rank = 0; rank < communicator_.size(); ++rank) {
    leaves_.insert(leaves_.end(), parts[rank].begin(), parts[rank].end());
    keepers_.resize(leaves_.size(), rank);
  }
}

}  // namespace velia
