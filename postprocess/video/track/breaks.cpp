// Around each step a polynomial is fitted to the rows. Where it misses by far more than the noise, and fits
// once the later samples are delayed or moved, the video is at fault and not the motion.
#include "postprocess/video/track/breaks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <numeric>
#include <span>

#include "postprocess/video/track/statistics.hpp"

namespace velia::video {
namespace {

/// A quartic: under a cubic, the bottom of a smooth dip would pass for the corner that lost frames leave.
constexpr int terms = 5;
/// Samples on each side: few for a brief contact, and many for a slow one.
constexpr std::array reaches{6, 12, 24};
/// In standard deviations. A tracker's errors have long tails, and every step is tried.
constexpr double least_significance = 8;
/// In pixels. The grid of pixels alone causes errors of this size, which do not average out.
constexpr double least_noise = 0.02;

struct Break {
  double delay = 0;  ///< in frame intervals
  double knock = 0;  ///< in rows
  double squares = 0;
};

/// The samples around one step, of which `split` come before it.
struct Window {
  std::span<const Sample> samples;
  int split = 0;

  int freedom() const { return static_cast<int>(samples.size()) - terms - 1; }

  Break fit(double delay, bool knocked) const {
    const double start = samples.front().tick;
    const double span = samples.back().tick + delay - start;
    const auto factors = [&](int k) {
      const double x = 2 * (samples[k].tick + (k >= split ? delay : 0) - start) / span - 1;
      return std::array{1.0, x, x * x, x * x * x, x * x * x * x, k >= split ? 1.0 : 0.0};
    };
    LeastSquares problem(terms + (knocked ? 1 : 0));
    for (int k = 0; k < std::ssize(samples); ++k) problem.add(factors(k), samples[k].centre.y);
    const std::vector<double> best = problem.solve();
    Break result{delay, knocked ? best.back() : 0};
    for (int k = 0; k < std::ssize(samples); ++k)
      result.squares +=
          std::pow(std::inner_product(best.begin(), best.end(), factors(k).begin(), -samples[k].centre.y), 2);
    return result;
  }

  Break best_explanation(bool in_flight, double least_knock) const {
    Break best = fit(1, false);
    for (int delay = 2; delay <= std::ssize(samples); ++delay) {
      if (const Break other = fit(delay, false); other.squares < best.squares) best = other;
    }
    const Break knock = fit(0, true);
    return in_flight && std::abs(knock.knock) > least_knock && knock.squares < best.squares ? knock : best;
  }
};

/// Fourth differences vanish on a cubic, and have 70 times the variance of a sample.
double noise_of(std::span<const Sample> samples) {
  std::vector<double> sizes;
  for (auto s = samples.begin(); samples.end() - s > 4; ++s) {
    if (s[4].tick - s[0].tick > 4.5) continue;
    sizes.push_back(
        std::abs(s[0].centre.y - 4 * s[1].centre.y + 6 * s[2].centre.y - 4 * s[3].centre.y + s[4].centre.y));
  }
  return std::max(least_noise, deviations_per_median * median(sizes) / std::sqrt(70));
}

std::string break_warning(int frame, const Break& found) {
  return fmt::format(
      "the motion breaks at frame {}, as if {}. The metrics may then be wrong; check the video there", frame,
      found.delay > 0 ? fmt::format("{:g} frames were lost, or the camera moved", found.delay)
                      : fmt::format("the camera moved by {:.1f} pixels", std::abs(found.knock)));
}

// Frames that are lost at a sphere's lowest point leave only a slight corner, which most of the contact is
// needed to show. Few steps are tried, so less significance will do. A drop's ringing would mimic it.
std::optional<std::string> find_corner(std::span<const Sample> samples, double noise,
                                       const std::function<bool(Point)>& in_flight) {
  constexpr double significance = 3;      // which noise alone reaches once in 740 tries at most
  constexpr double share_left_out = 0.1;  // at each end of the contact, where the force sets in
  constexpr double least_loss = 0.01;     // of the contact; a half sine has a quarter of that corner
  const auto lowest = std::ranges::max_element(samples, {}, [](const Sample& s) { return s.centre.y; });
  if (lowest == samples.end()) return {};
  const auto flies = [&](const Sample& s) { return in_flight(s.centre); };
  const auto before = std::find_if(std::reverse_iterator(lowest), samples.rend(), flies).base();
  const auto after = std::find_if(lowest, samples.end(), flies);
  const auto contact = static_cast<double>(after - before);
  const auto margin = static_cast<int>(std::ceil(share_left_out * contact));
  if (after - before < 2 * (margin + reaches[0])) return {};
  const std::span inner(before + margin, after - margin);
  const auto middle = static_cast<int>(lowest - before) - margin;
  double clearest = significance * significance;
  std::optional<std::string> warning;
  for (int step = std::max(middle - 2, 2); step <= middle + 3 && step + 2 <= std::ssize(inner); ++step) {
    const Window window{inner, step};
    if (std::ranges::any_of(window.samples, &Sample::rough)) continue;
    const double smooth = window.fit(0, false).squares;
    for (const int more : {0, 1, 2}) {
      const Break found = window.fit(std::max(std::round(least_loss * contact), 1.0) + more, false);
      const double variance = std::max(noise * noise, found.squares / window.freedom());
      if (variance > 2 * noise * noise || smooth - found.squares <= clearest * variance) continue;
      clearest = (smooth - found.squares) / variance;
      warning = break_warning(inner[step].frame, found);
    }
  }
  return warning;
}

}  // namespace

std::optional<std::string> find_break(const std::vector<Sample>& samples, bool is_drop, double least_knock,
                                      const std::function<bool(Point)>& in_flight) {
  const int count = static_cast<int>(samples.size());
  const double noise = noise_of(samples);
  double clearest = least_significance * least_significance;
  std::optional<std::string> warning;
  for (const int reach : reaches) {
    for (int step = 2; step + 2 <= count && 2 * reach <= count; ++step) {
      const int first = std::max(0, std::min(step - reach, count - 2 * reach));
      const Window window{std::span(samples).subspan(first, 2 * reach), step - first};
      if (std::ranges::any_of(window.samples, &Sample::rough)) continue;
      const double smooth = window.fit(0, false).squares;
      // A break in the next few steps would have spoiled this fit nearly as much as its own.
      if (smooth < clearest * noise * noise / 2) step += reach / 3;
      if (smooth < clearest * noise * noise) continue;
      const Break found = window.best_explanation(
          in_flight(samples[step - 1].centre) && in_flight(samples[step].centre), least_knock);
      const double variance = std::max(noise * noise, found.squares / window.freedom());
      // Any corner, such as a hard wall's, fits ever better as the delay grows.
      if (found.delay == 2 * reach) continue;
      // What is left must be noise, and a small part of the miss.
      if (variance > 9 * noise * noise || 4 * found.squares > smooth) continue;
      if (const double clarity = (smooth - found.squares) / variance; clarity > clearest) {
        clearest = clarity;
        warning = break_warning(samples[step].frame, found);
      }
    }
  }
  return warning || is_drop ? warning : find_corner(samples, noise, in_flight);
}

}  // namespace velia::video
