#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "mesh/grid.hpp"
#include "support/communicator.hpp"

namespace velia {

enum class Mark : std::int8_t { coarsen = -1, keep = 0, refine = 1 };

/// p4est's forest, 2:1 balanced across faces and corners. Each rank keeps one stretch of the leaves, in the
/// order of a space-filling curve. All is collective.
class Quadtree {
 public:
  /// A uniform tree, at the grid's root level if that is finer.
  Quadtree(const Grid& grid, const Communicator& communicator, int level);
  /// The tree whose leaves are the ranks' `leaves` in rank order, split as they are given.
  /// Throws std::invalid_argument if they do not tile the domain.
  Quadtree(const Grid& grid, const Communicator& communicator, std::span<const Square> leaves);
  ~Quadtree();

  std::int64_t global_size() const;
  std::vector<Square> stretch() const;

  /// Splits the leaves so marked, merges families that are all so marked, and restores the balance.
  /// No leaf changes rank, and none changes by more than a level.
  void adapt(std::span<const Mark> marks);

  /// Evens out the stretches, keeping families together.
  void even_out();

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
};

}  // namespace velia
