#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mesh/quadtree.hpp"
#include "mesh/territories.hpp"

namespace velia {

/// The quadtree's leaves, shared out among the ranks by their territories. A stretch of the tree's curve
/// would make a poor territory: its border is ragged, and it cannot hold a fair part of each task.
/// All is collective. "Rows" are `width` values for each leaf.
class Forest {
 public:
  /// A uniform forest, at the grid's root level if that is finer.
  Forest(const Grid& grid, Communicator communicator, int level);
  /// The forest whose leaves are the ranks' `leaves` in rank order. Their `rows` become those of leaves().
  /// Throws std::invalid_argument if they do not tile the domain.
  Forest(const Grid& grid, Communicator communicator, std::span<const Square> leaves,
         std::vector<double>& rows, int width);

  const Grid& grid() const { return grid_; }
  const Communicator& communicator() const { return communicator_; }
  const Territories& territories() const { return territories_; }
  std::int64_t global_size() const { return tree_.global_size(); }
  /// This rank's, in the order of the curve.
  const std::vector<Square>& leaves() const { return leaves_; }

  /// As Quadtree::adapt. A new leaf stays with the rank of those it replaces, until the next partition.
  void adapt(std::span<const Mark> marks);

  /// Gives each rank the leaves in its territory, and their rows.
  void partition(Territories territories, std::vector<double>& rows, int width);

  /// This rank's stretch of the curve, and the rows of that stretch from those of leaves().
  std::vector<Square> stretch() const { return tree_.stretch(); }
  std::vector<double> along_stretch(std::vector<double> rows, int width) const;

 private:
  void hand_out(std::span<const Square> stretch);

  Grid grid_;
  Communicator communicator_;
  Quadtree tree_;
  Territories territories_;
  std::vector<Square> leaves_;
  std::vector<int> keepers_;  // for each of the leaves, the rank in whose stretch it is
  std::vector<int> owners_;   // for each leaf of the stretch
};

}  // namespace velia
