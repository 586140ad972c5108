#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "mesh/grid.hpp"
#include "support/communicator.hpp"

namespace velia {

enum class Mark : std::int8_t { coarsen = -1, keep = 0, refine = 1 };

/// Another rank's leaf.
struct Ghost {
  Square square;
  int owner = 0;
  int index_there = 0;
  int layer = 0;  ///< 1 if it touches an owned leaf
};

/// p4est's forest of quadtrees, 2:1 balanced across faces and corners. The ranks partition its leaves along a
/// space-filling curve. All is collective. "Rows" are `width` values for each leaf.
class Forest {
 public:
  /// A uniform forest, at the grid's root level if that is finer.
  Forest(const Grid& grid, Communicator communicator, int level);
  /// The forest whose leaves are the ranks' `leaves` in rank order, split as they are given. Partition it
  /// before it adapts. Throws std::invalid_argument if they do not tile the domain.
  Forest(const Grid& grid, Communicator communicator, std::span<const Square> leaves);
  ~Forest();

  const Grid& grid() const { return grid_; }
  const Communicator& communicator() const { return communicator_; }
  std::int64_t global_size() const;
  /// This rank's, in the order of the curve.
  std::vector<Square> leaves() const;
  /// How many leaves each rank has.
  std::vector<int> sizes() const;

  /// Splits the leaves so marked, merges families that are all so marked, and restores the balance.
  /// No leaf changes rank, and none changes by more than a level.
  void adapt(std::span<const Mark> marks);

  /// Gives each rank leaves of the same total weight, and their rows. Families stay together.
  void partition(std::span<const int> weights, std::vector<double>& rows, int width);
  /// The same for leaves of one weight, with no rows.
  void partition();
  /// Brings back the partition that had these sizes().
  void restore_partition(std::span<const int> sizes, std::vector<double>& rows, int width);

  /// The other ranks' leaves that touch this rank's, by owner and then along the curve.
  std::vector<Ghost> first_ghosts() const;

 private:
  struct Handles;
  template <class Repartition>
  void move_rows(std::vector<double>& rows, int width, Repartition repartition);

  Grid grid_;
  Communicator communicator_;
  std::unique_ptr<Handles> handles_;
};

}  // namespace velia
