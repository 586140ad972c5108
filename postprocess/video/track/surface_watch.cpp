#include "postprocess/video/track/surface_watch.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "postprocess/video/track/statistics.hpp"

namespace velia::video {
namespace {

constexpr int most_strips = 32;
/// Fewer do not show whether the line is straight.
constexpr std::size_t fewest_strips = 4;
/// Strips agree within this many rows, which noise and a band that is thinner than its blur stay under.
constexpr double straightness = 0.25;

/// The line through three quarters of the places, at x = 0.
std::optional<double> straight_line_through(const std::vector<Point>& places) {
  std::vector<double> rows;
  rows.reserve(places.size());
  for (const Point& place : places) rows.push_back(place.y);
  double row = median(rows);
  double slope = 0;
  for (const double limit : {16.0, 8.0, 4.0, 2.0}) {
    LeastSquares problem(2);
    for (const Point& place : places) {
      const double miss = place.y - row - slope * place.x;
      problem.add(std::array{1.0, place.x}, miss, biweight(miss, limit * straightness));
    }
    const std::vector<double> change = problem.solve();
    row += change[0];
    slope += change[1];
  }
  const auto near = std::ranges::count_if(
      places, [&](Point place) { return std::abs(place.y - row - slope * place.x) < straightness; });
  if (4 * near < 3 * std::ssize(places)) return {};
  return row;
}

}  // namespace

SurfaceWatch::SurfaceWatch(const Surface& line, const Look& look)
    : line_(line), radius_(look.radius), blur_(static_cast<int>(std::ceil(2 * look.softness))) {}

std::optional<double> SurfaceWatch::measure(const Image& image, double column) {
  if (strips_.empty()) {
    strip_width_ = std::max(2, image.width / most_strips);
    for (int left = 0; left + strip_width_ <= image.width; left += strip_width_) {
      const double middle = left + (strip_width_ - 1) / 2.0;
      strips_.push_back({left, middle, line_.row_at(middle) - line_.thickness / 2});
    }
  }
  if (const std::optional<double> shift = measure_within(image, column, blur_)) return shift;
  // A knock of over two radii loses the sphere too.
  return measure_within(image, column, static_cast<int>(2 * radius_));
}

std::optional<double> SurfaceWatch::measure_within(const Image& image, double column, int reach) {
  std::vector<Strip*> clear;
  for (Strip& strip : strips_) {
    if (std::abs(strip.column - column) < radius_ + strip_width_ + blur_) continue;
    sample(image, strip, reach);
    clear.push_back(&strip);
  }
  if (clear.size() < fewest_strips) return {};
  const std::optional<int> offset = nearest_fall(clear, reach);
  if (!offset) return {};

  std::vector<double> rows;
  std::erase_if(clear, [&](const Strip* strip) {
    const std::optional<double> row = edge(*strip, *offset);
    if (row) rows.push_back(*row - strip->row);
    return !row;
  });
  std::vector<Point> places;
  for (std::size_t s = 0; s < clear.size(); ++s) {
    if (!contrast_) clear[s]->bend = rows[s] - median(rows);
    if (const auto bend = clear[s]->bend) places.push_back({clear[s]->column - column, rows[s] - *bend});
  }
  if (places.size() < fewest_strips) return {};
  const std::optional<double> shift = straight_line_through(places);
  if (!shift) return {};
  if (!contrast_) contrast_ = fall(clear, *offset);
  whole_rows_ = static_cast<int>(std::lround(*shift));
  return shift;
}

/// The middle level is in the row where the edge was last seen. Rows outside the picture repeat its last.
void SurfaceWatch::sample(const Image& image, Strip& strip, int reach) const {
  const int half = reach + 2 * blur_ + 2;
  const int middle = static_cast<int>(std::lround(strip.row)) + whole_rows_;
  strip.levels.clear();
  for (int y = middle - half; y <= middle + half; ++y) {
    const float* first = image.row(std::clamp(y, 0, image.height - 1)) + strip.left;
    strip.levels.push_back(std::accumulate(first, first + strip_width_, 0.0) / strip_width_);
  }
}

double SurfaceWatch::fall(const std::vector<Strip*>& strips, int offset) const {
  std::vector<double> falls;
  falls.reserve(strips.size());
  for (const Strip* strip : strips) {
    const auto here = strip->levels.begin() + std::ssize(strip->levels) / 2 + offset;
    falls.push_back(here[-1] - here[1]);
  }
  return median(std::move(falls));
}

/// Motion during the exposure can halve the edge's steepness.
std::optional<int> SurfaceWatch::nearest_fall(const std::vector<Strip*>& strips, int reach) const {
  std::vector<double> falls;
  for (int offset = -reach - 1; offset <= reach + 1; ++offset) falls.push_back(fall(strips, offset));
  const double least = contrast_.value_or(std::ranges::max(falls)) / 2;
  for (int away = 0; away <= reach; ++away) {
    for (const int offset : {-away, away}) {
      const auto here = falls.begin() + reach + 1 + offset;
      if (*here > least && *here >= here[-1] && *here >= here[1]) return offset;
    }
  }
  return {};
}

/// The row in which the strip is half as dark as it gets.
std::optional<double> SurfaceWatch::edge(const Strip& strip, int offset) const {
  const auto here = strip.levels.begin() + std::ssize(strip.levels) / 2 + offset;
  const double level =
      ((here[-blur_ - 2] + here[-blur_ - 1]) / 2 + *std::min_element(here, here + blur_ + 2)) / 2;
  for (int y = -blur_; y < blur_; ++y) {
    if (here[y] >= level && here[y + 1] < level)
      return std::round(strip.row) + whole_rows_ + offset + y + (here[y] - level) / (here[y] - here[y + 1]);
  }
  return {};
}

}  // namespace velia::video
