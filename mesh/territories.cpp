// Recursive bisection (Berger and Bokhari 1987), with a free direction. Each direction has one border that
// halves the whole work. Of these the best is short, and halves each task's work as well: in an impact it
// runs through the sphere. Lengths are whole numbers of cells of the deepest level, so all ranks agree
// exactly.
#include "mesh/territories.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace velia {
namespace {

constexpr int directions = Territories::directions;
constexpr std::array<Vec2, directions> normals{{{1, 0},
                                                {5, 1},
                                                {5, 2},
                                                {3, 2},
                                                {1, 1},
                                                {2, 3},
                                                {2, 5},
                                                {1, 5},
                                                {0, 1},
                                                {-1, 5},
                                                {-2, 5},
                                                {-2, 3},
                                                {-1, 1},
                                                {-3, 2},
                                                {-5, 2},
                                                {-5, 1}}};

/// What a family on a border adds to the work of both sides, over its own. It stands for two families of
/// ghosts on each side, on which most loops run too.
constexpr double ghost_cost = 4;

double size_of(Square square) { return 1 << (deepest_level - square.level); }
Vec2 centre_of(Square square) { return size_of(square) * Vec2{square.i + 0.5, square.j + 0.5}; }

/// How far along a normal a square reaches, for each unit that it reaches along the axes.
double spread(Vec2 normal) { return std::abs(normal.x) + std::abs(normal.y); }

double sum_of(const Workload& load) { return load[0] + load[1] + load[2]; }

/// A run of sibling leaves.
struct Family {
  Square parent;
  Workload load{};
};

std::vector<Family> families_of(std::span<const Square> leaves, std::span<const Workload> loads) {
  std::vector<Family> families;
  for (std::size_t n = 0; n < leaves.size(); ++n) {
    if (families.empty() || families.back().parent != leaves[n].parent())
      families.push_back({leaves[n].parent()});
    const Workload load = loads.empty() ? Workload{1} : loads[n];
    for (std::size_t task = 0; task < load.size(); ++task) families.back().load[task] += load[task];
  }
  return families;
}

int middle_of(int first, int last) { return (first + last) / 2; }

/// The ranks from `first` up to `last`, and those of their families that this rank knows.
class Group {
 public:
  Group(int first, int last, std::vector<Family> families)
      : first_(first), last_(last), families_(std::move(families)) {
    for (const Family& family : families_) {
      work_.push_back(static_cast<int>(std::lround(sum_of(family.load))));
      all_work_ += work_.back();
    }
    for (int direction = 0; direction < directions; ++direction) {
      along_[direction].resize(families_.size());
      std::ranges::transform(families_, along_[direction].begin(), [&](const Family& family) {
        return static_cast<int>(dot(normals[direction], centre_of(family.parent)));
      });
    }
  }

  int middle() const { return middle_of(first_, last_); }
  double lower_share() const { return 1.0 * (middle() - first_) / (last_ - first_); }

  /// The work below a border, less the share that should lie there.
  double surplus_below(Territories::Border border) const {
    const int* along = along_[border.direction].data();
    const int offset = static_cast<int>(border.offset);
    int below = 0;
    for (std::size_t n = 0; n < work_.size(); ++n) below += work_[n] * (along[n] < offset ? 1 : 0);
    return below - lower_share() * all_work_;
  }

  static constexpr std::size_t tallies = 2 * Workload().size() + 1;

  /// Adds up each task's work below the border, the same above it, and all work on it.
  void tally(Territories::Border border, double* sums) const {
    const Vec2 normal = normals[border.direction];
    for (std::size_t n = 0; n < families_.size(); ++n) {
      const auto& [parent, load] = families_[n];
      const double beyond = along_[border.direction][n] - border.offset;
      for (std::size_t task = 0; task < load.size(); ++task)
        sums[2 * task + (beyond < 0 ? 0 : 1)] += load[task];
      const double reach = spread(normal) * size_of(parent) / 2;
      if (-reach <= beyond && beyond < reach) sums[tallies - 1] += work_[n];
    }
  }

  /// How long a step takes with these tallies, in proportion.
  double duration(const double* sums) const {
    double time = ghost_cost * sums[tallies - 1];
    for (std::size_t task = 0; task < Workload().size(); ++task)
      time += std::max(sums[2 * task] / lower_share(), sums[2 * task + 1] / (1 - lower_share()));
    return time;
  }

  /// Adds those of the two halves that have several ranks.
  void divide(Territories::Border border, std::vector<Group>& halves) const {
    std::vector<Family> below, above;
    for (const Family& family : families_)
      (dot(normals[border.direction], centre_of(family.parent)) < border.offset ? below : above)
          .push_back(family);
    if (middle() - first_ > 1) halves.emplace_back(first_, middle(), std::move(below));
    if (last_ - middle() > 1) halves.emplace_back(middle(), last_, std::move(above));
  }

 private:
  int first_, last_;
  std::vector<Family> families_;
  std::array<std::vector<int>, directions> along_;  // each family's distance
  std::vector<int> work_;
  double all_work_ = 0;
};

/// For each group and direction, the first border below which the lower ranks have their share. Its offset
/// is found a binary digit at a time.
std::vector<Territories::Border> fair_borders(const Communicator& communicator,
                                              std::span<const Group> groups) {
  constexpr int farthest = 1024 << deepest_level;  // beyond the longest domain, along the longest normal
  std::vector<Territories::Border> borders;
  for (std::size_t n = 0; n < groups.size() * directions; ++n)
    borders.push_back({static_cast<int>(n % directions), 0});
  std::vector<double> surplus(borders.size());
  for (int stride = farthest / 2; stride > 0; stride /= 2) {
    for (std::size_t n = 0; n < borders.size(); ++n)
      surplus[n] = groups[n / directions].surplus_below(borders[n]);
    communicator.sum(surplus);
    for (std::size_t n = 0; n < borders.size(); ++n) borders[n].offset += surplus[n] < 0 ? stride : -stride;
  }
  for (Territories::Border& border : borders) border.offset += 1;
  return borders;
}

}  // namespace

Territories::Territories(const Communicator& communicator, std::span<const Square> leaves,
                         std::span<const Workload> loads)
    : borders_(communicator.size() - 1) {
  if (borders_.empty()) return;
  std::vector<Group> groups{Group(0, communicator.size(), families_of(leaves, loads))};
  while (!groups.empty()) {
    const std::vector<Border> candidates = fair_borders(communicator, groups);
    std::vector<double> sums(candidates.size() * Group::tallies);
    for (std::size_t n = 0; n < candidates.size(); ++n)
      groups[n / directions].tally(candidates[n], &sums[n * Group::tallies]);
    communicator.sum(sums);

    std::vector<Group> halves;
    std::size_t n = 0;
    for (const Group& group : groups) {
      Border& best = borders_[group.middle() - 1];
      double shortest = std::numeric_limits<double>::infinity();
      for (const std::size_t last = n + directions; n < last; ++n) {
        if (const double time = group.duration(&sums[n * Group::tallies]); time < shortest) {
          shortest = time;
          best = candidates[n];
        }
      }
      group.divide(best, halves);
    }
    groups = std::move(halves);
  }
}

int Territories::owner(Square leaf) const {
  const Vec2 centre = centre_of(leaf.parent());
  int first = 0;
  for (int last = static_cast<int>(borders_.size()) + 1; last - first > 1;) {
    const int middle = middle_of(first, last);
    const auto [direction, offset] = borders_[middle - 1];
    (dot(normals[direction], centre) < offset ? last : first) = middle;
  }
  return first;
}

// A leaf that touches this one is at most twice as large, so its parent's centre is within two sizes.
void Territories::find_near(const Grid& grid, Square leaf, std::vector<int>& ranks) const {
  ranks.clear();
  const auto seams = [&](int axis) { return grid.domain().periodic[axis] ? 1 : 0; };
  for (int x = -seams(0); x <= seams(0); ++x) {
    for (int y = -seams(1); y <= seams(1); ++y) {
      const Square image{leaf.level, leaf.i + x * grid.cells_along(0, leaf.level),
                         leaf.j + y * grid.cells_along(1, leaf.level)};
      const auto is_close = [&](int axis) {
        return image.index(axis) >= -1 && image.index(axis) <= grid.cells_along(axis, leaf.level);
      };
      if (is_close(0) && is_close(1))
        find_within(centre_of(image), 2.5 * size_of(leaf), 0, static_cast<int>(borders_.size()) + 1, ranks);
    }
  }
}

void Territories::find_within(Vec2 centre, double reach, int first, int last, std::vector<int>& ranks) const {
  if (last - first == 1) {
    if (std::ranges::find(ranks, first) == ranks.end()) ranks.push_back(first);
    return;
  }
  const int middle = middle_of(first, last);
  const auto [direction, offset] = borders_[middle - 1];
  const double beyond = dot(normals[direction], centre) - offset;
  const double margin = reach * spread(normals[direction]);
  if (beyond - margin < 0) find_within(centre, reach, first, middle, ranks);
  if (beyond + margin >= 0) find_within(centre, reach, middle, last, ranks);
}

}  // namespace velia
