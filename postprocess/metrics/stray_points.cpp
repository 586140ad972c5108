#include "postprocess/metrics/stray_points.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <random>

#include "postprocess/metrics/flight_fit.hpp"
#include "postprocess/metrics/parabola.hpp"

namespace velia {
namespace {

/// A step is compared with this many on each side of it.
constexpr int reach = 4;
/// The noise is measured in blocks of this many points, since it is often larger under water.
constexpr int block = 64;
/// A track that stays away for longer has moved for good.
constexpr int longest_excursion = 100;
/// So many points in a row can carry a track on after a jump.
constexpr int least_to_resume = 8;

/// The points from `begin` up to, but without, `end`.
struct Piece {
  int begin = 0;
  int end = 0;
  int size() const { return end - begin; }
};

/// Cuts a track where a step is unlike its neighbours. Then it works outwards from the longest piece, and
/// leaves out the pieces that must be skipped to go on smoothly. Step i leads from point i - 1 to point i.
class Track {
 public:
  Track(std::span<const double> time, std::span<const double> height)
      : t_(time), z_(height), size_(std::ssize(time)), velocity_(size_), usual_(size_) {
    for (int i = 1; i < size_; ++i) velocity_[i] = (z_[i] - z_[i - 1]) / duration(i);
    measure_noise();
  }

  Continuity check() {
    const std::vector<Piece> stretches = between_gaps();
    std::vector<double> speeds;
    for (const Piece stretch : stretches) {
      for (int i = stretch.begin + 1; i < stretch.end; ++i) {
        usual_[i] = usual_velocity(i, stretch, 0);
        speeds.push_back(std::abs(usual_[i]));
      }
    }
    if (speeds.empty()) return result_;
    const auto fast = speeds.begin() + std::ssize(speeds) * 19 / 20;
    std::ranges::nth_element(speeds, fast);
    top_speed_ = *fast;

    for (const Piece stretch : stretches) {
      if (stretch.size() > reach + 1) {
        follow(between_jumps(stretch));
      } else if (is_lone_hop(stretch)) {
        leave_out(stretch);
      }
    }
    std::ranges::sort(result_.strays);
    std::ranges::sort(result_.jumps);
    return result_;
  }

 private:
  double duration(int step) const { return t_[step] - t_[step - 1]; }
  /// The second difference about point i.
  double bend(int i) const {
    return (velocity_[i + 1] - velocity_[i]) * std::min(duration(i), duration(i + 1));
  }

  /// Third differences vanish on a parabola, and their median size is 3.02 standard deviations of the noise.
  /// Heights in whole pixels may show none, so the least bend counts as a step of rounding.
  void measure_noise() {
    std::vector<double> thirds;
    for (int i = 1; i + 2 < size_; ++i) thirds.push_back(std::abs(bend(i + 1) - bend(i)) / 3.02);
    const auto [lowest, highest] = std::ranges::minmax(z_);
    double last_digit = highest - lowest;
    int bends = 0;
    for (int i = 1; i + 1 < size_; ++i) {
      if (std::abs(bend(i)) <= 1e-7 * (highest - lowest)) continue;
      last_digit = std::min(last_digit, std::abs(bend(i)));
      ++bends;
    }
    result_.noise = std::max(median(thirds), bends > 2 * reach ? last_digit / std::sqrt(12) : 0);
    for (int first = 0; first < size_; first += block) {
      const auto end = thirds.begin() + std::min<std::ptrdiff_t>(first + block, std::ssize(thirds));
      const auto begin = end - std::min<std::ptrdiff_t>(block, end - thirds.begin());
      local_noise_.push_back(std::max(result_.noise, median({begin, end})));
    }
  }

  std::vector<Piece> between_gaps() const {
    std::vector<Piece> stretches{{0, size_}};
    std::vector<double> durations(size_ - 1);
    for (int i = 1; i < size_; ++i) durations[i - 1] = duration(i);
    const double interval = median(durations);
    for (int i = 1; i < size_; ++i) {
      if (duration(i) <= 3.5 * interval) continue;
      const auto first = durations.begin() + std::max(0, i - 1 - reach);
      if (duration(i) <= 3.5 * median({first, durations.begin() + std::min(size_ - 1, i + reach)})) continue;
      stretches.back().end = i;
      stretches.push_back({i, size_});
    }
    return stretches;
  }

  static Piece steps_around(int step, Piece stretch) {
    const int begin = std::max(stretch.begin + 1, std::min(step - reach, stretch.end - 2 * reach - 1));
    return {begin, std::min(stretch.end, begin + 2 * reach + 1)};
  }

  /// The median velocity of the steps around one, each carried to it at a given acceleration.
  double usual_velocity(int step, Piece stretch, double acceleration) const {
    const Piece steps = steps_around(step, stretch);
    std::vector<double> velocities(steps.size());
    for (int k = steps.begin; k < steps.end; ++k)
      velocities[k - steps.begin] = velocity_[k] + acceleration * (t_[step] - t_[k]);
    return median(std::move(velocities));
  }

  /// Six standard deviations of a step's noise, or what a change of speed could explain.
  double tolerance(int step) const {
    const double dt = duration(step);
    return std::max(8.5 * local_noise_[step / block], (0.2 * top_speed_ + reach * earth_gravity * dt) * dt);
  }

  bool is_jump(int step, Piece stretch) const {
    const double allowed = tolerance(step) / duration(step);
    if (std::abs(velocity_[step] - usual_[step]) <= allowed) return false;
    // Next to a gap the neighbours are all on one side, and a sphere in contact changes speed quickly.
    const Piece steps = steps_around(step, stretch);
    std::vector<double> accelerations;
    for (int k = steps.begin + 1; k < steps.end; ++k)
      accelerations.push_back((velocity_[k] - velocity_[k - 1]) / duration(k));
    return std::abs(velocity_[step] - usual_velocity(step, stretch, median(accelerations))) > allowed;
  }

  std::vector<Piece> between_jumps(Piece stretch) const {
    std::vector<Piece> pieces{stretch};
    for (int i = stretch.begin + 1; i < stretch.end; ++i) {
      if (!is_jump(i, stretch)) continue;
      pieces.back().end = i;
      pieces.push_back({i, stretch.end});
    }
    return pieces;
  }

  /// How much higher a step ends than its neighbours would have it.
  double jolt(int step) const { return (velocity_[step] - usual_[step]) * duration(step); }

  /// Whether the sphere could go from one piece to a later one at a velocity that it has in either. A small
  /// stray may have made only one of its two steps a jump, so the points at the pieces' ends need not fit.
  bool join(Piece earlier, Piece later) const {
    if (earlier.begin > later.begin) std::swap(earlier, later);
    const int leaving = earlier.end;
    const int arriving = later.begin;
    const auto [slowest, fastest] = std::minmax(
        {usual_[std::min(leaving, std::max(earlier.begin + 1, leaving - 1 - reach))], usual_[leaving],
         usual_[arriving], usual_[std::max(arriving, std::min(later.end - 1, arriving + 1 + reach))]});
    const double allowed = std::max(tolerance(leaving), tolerance(arriving));
    for (int from = std::max(earlier.begin, leaving - 3); from < leaving; ++from) {
      for (int to = arriving; to < std::min(later.end, arriving + 3); ++to) {
        const double rise = z_[to] - z_[from];
        const double time = t_[to] - t_[from];
        const bool is_small = std::abs(jolt(leaving)) < 3 * allowed && std::abs(jolt(arriving)) < 3 * allowed;
        if (!is_small && (from != leaving - 1 || to != arriving)) continue;
        if (rise >= slowest * time - allowed && rise <= fastest * time + allowed) return true;
      }
    }
    return false;
  }

  /// Some trackers write the same number, such as 0, for as long as they have lost the sphere.
  bool is_stuck(Piece piece) const {
    const auto heights = z_.subspan(piece.begin, piece.size());
    return piece.size() > 2 && std::ranges::count(heights, heights.front()) == piece.size();
  }

  /// A few points above the surface, seen during a gap that starts and ends below it.
  bool is_lone_hop(Piece stretch) const {
    return stretch.begin > 0 && stretch.end < size_ && z_[stretch.begin - 1] < 0 && z_[stretch.end] < 0 &&
           z_[stretch.begin] > 0;
  }

  void leave_out(Piece piece) {
    for (int i = piece.begin; i < piece.end; ++i) result_.strays.push_back(i);
  }

  void follow(std::vector<Piece> pieces) {
    if (pieces.size() == 1) return;
    const int end = pieces.back().end;
    for (Piece& piece : pieces) {
      // A tracker that sticks repeats its last height, and then jumps to catch up.
      int moving = piece.end;
      while (piece.end < end && moving > piece.begin + 1 && z_[moving - 1] == z_[moving - 2]) --moving;
      if (is_stuck(piece)) moving = piece.begin;
      leave_out({moving, piece.end});
      piece.end = moving;
    }
    std::erase_if(pieces, [](Piece piece) { return piece.size() == 0; });
    if (pieces.empty()) return;
    const auto longest = std::ranges::max_element(pieces, {}, &Piece::size);
    go_outwards({longest, pieces.end()});
    go_outwards({std::make_reverse_iterator(longest + 1), pieces.rend()});
  }

  /// The first of the pieces is on the track.
  void go_outwards(const std::vector<Piece>& pieces) {
    const auto is_long = [](Piece piece) { return piece.size() >= least_to_resume; };
    // A long piece is skipped only if the track jumps to it and back by about as much.
    const auto is_excursion = [&](Piece piece) {
      const double away = jolt(piece.begin);
      return std::abs(away + jolt(piece.end)) < std::abs(away) / 2;
    };
    for (auto kept = pieces.begin(); kept + 1 < pieces.end();) {
      auto next = kept + 1;
      for (int skipped = 0; next != pieces.end() && !join(*kept, *next); ++next) {
        skipped += next->size();
        const bool may_skip = next + 1 != pieces.end() && is_excursion(*next);
        if (skipped > longest_excursion || (is_long(*next) && !may_skip)) break;
      }
      if (next == pieces.end() || !join(*kept, *next)) {
        next = std::find_if(kept + 1, next == pieces.end() ? next : next + 1, is_long);
        if (next != pieces.end()) result_.jumps.push_back(std::max(kept->begin, next->begin));
      }
      for (++kept; kept != next; ++kept) leave_out(*kept);
      if (kept == pieces.end()) return;
    }
  }

  std::span<const double> t_;
  std::span<const double> z_;
  int size_;
  std::vector<double> velocity_;  ///< of each step
  std::vector<double> usual_;     ///< the median velocity around each step
  std::vector<double> local_noise_;
  double top_speed_ = 0;
  Continuity result_;
};

/// The distances from the parabola, through three of the points, whose median distance is least: a fit that
/// nearly half of the points cannot spoil, wherever they are.
std::vector<double> least_median_distances(std::span<const double> t, std::span<const double> z) {
  constexpr std::size_t tries = 100;
  const auto distances = [&](std::size_t a, std::size_t b, std::size_t c, std::size_t stride) {
    const double slope = (z[b] - z[a]) / (t[b] - t[a]);
    const double curve = ((z[c] - z[b]) / (t[c] - t[b]) - slope) / (t[c] - t[a]);
    std::vector<double> result;
    for (std::size_t i = 0; i < t.size(); i += stride)
      result.push_back(std::abs(z[i] - z[a] - (t[i] - t[a]) * (slope + (t[i] - t[b]) * curve)));
    return result;
  };
  std::minstd_rand engine;  // its sequence is the same everywhere
  std::array<std::size_t, 3> best{0, t.size() / 2, t.size() - 1};
  double least = std::numeric_limits<double>::max();
  for (std::size_t k = 0; k < tries; ++k) {
    const std::array<std::size_t, 3> three{engine() % t.size(), engine() % t.size(), engine() % t.size()};
    const auto [a, b, c] = three;
    if (a == b || b == c || a == c) continue;
    // The three points themselves lie on the parabola, so the rank is one above the middle.
    std::vector<double> sample = distances(a, b, c, 1 + t.size() / tries);
    const auto rank = sample.begin() + std::ssize(sample) / 2 + 1;
    std::ranges::nth_element(sample, rank);
    if (*rank >= least) continue;
    least = *rank;
    best = three;
  }
  return distances(best[0], best[1], best[2], 1);
}

}  // namespace

double median(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

Continuity check_continuity(std::span<const double> time, std::span<const double> height) {
  return std::ssize(time) > 2 * reach ? Track(time, height).check() : Continuity{};
}

std::vector<int> points_off_parabola(std::span<const double> time, std::span<const double> height,
                                     double noise, double negligible) {
  const int size = std::ssize(time);
  if (size < least_to_find_outliers) return {};
  // Start from the points within 2.5 standard deviations, which is 3.7 median distances.
  const std::vector<double> distances = least_median_distances(time, height);
  const double near = std::max({3.7 * median(distances), 2.5 * noise, negligible});
  std::vector<int> off;
  for (int i = 0; i < size; ++i) {
    if (distances[i] > near) off.push_back(i);
  }
  // Then take back those that least squares through the rest can explain. The largest of n normal errors is
  // about sqrt(2 ln n), so a sound flight seldom loses a point, however long it is.
  const double limit = std::max(4.5, std::sqrt(2 * std::log(size)) + 1.5);
  for (int round = 0; round < 10 && !off.empty(); ++round) {
    std::vector<double> t;
    std::vector<double> z;
    for (int i = 0; i < size; ++i) {
      if (std::ranges::binary_search(off, i)) continue;
      t.push_back(time[i]);
      z.push_back(height[i]);
    }
    if (t.size() < 5) return {};
    const Parabola fitted(t, z);
    const double scatter = std::max(fitted.scatter(), noise);
    const auto is_explained = [&](int i) {
      const double deviation = std::hypot(scatter, fitted.error(time[i], 1, 0, 0));
      return std::abs(height[i] - fitted.height(time[i])) <= std::max(limit * deviation, negligible);
    };
    if (std::erase_if(off, is_explained) == 0) break;
  }
  return off;
}

}  // namespace velia
