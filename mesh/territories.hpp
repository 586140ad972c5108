#pragma once

#include <array>
#include <span>
#include <vector>

#include "mesh/grid.hpp"
#include "support/communicator.hpp"

namespace velia {

/// What a leaf costs in each of the tasks of a step. Ranks wait for each other between tasks, so a surplus in
/// one does not make up for a lack in another.
using Workload = std::array<double, 3>;

/// The part of the domain that each rank works on. A straight border divides the ranks into two groups, and
/// so on within each group. Siblings always go to one rank.
class Territories {
 public:
  static constexpr int directions = 16;

  /// The line on which a point's distance along one of the directions is `offset`.
  struct Border {
    int direction = 0;
    double offset = 0;
  };

  /// There is one border for each rank after the first: that between its group and the one below.
  explicit Territories(std::vector<Border> borders = {}) : borders_(std::move(borders)) {}
  /// Balances the workloads of the ranks' leaves, or their number if `loads` is empty. Collective.
  Territories(const Communicator& communicator, std::span<const Square> leaves,
              std::span<const Workload> loads = {});

  const std::vector<Border>& borders() const { return borders_; }
  int owner(Square leaf) const;
  /// Lists the owners of all leaves that may touch this one, and perhaps a few more.
  void find_near(const Grid& grid, Square leaf, std::vector<int>& ranks) const;

 private:
  void find_within(Vec2 centre, double reach, int first, int last, std::vector<int>& ranks) const;

  std::vector<Border> borders_;
};

}  // namespace velia
