// The picture is cut into upright strips. The median of their profiles, which dust and a reflection do not
// move, shows the feature; each strip then places it, and a line is fitted through those places.
#include "postprocess/video/track/surface.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

#include "postprocess/video/track/filters.hpp"
#include "postprocess/video/track/statistics.hpp"

namespace velia::video {
namespace {

using Profile = std::vector<double>;

constexpr double steepest_slope = 0.09;  // 5 degrees

struct Strip {
  double offset = 0;  ///< columns from the sphere's
  Profile levels;
};

/// Rows of the median profile: the last light one above the feature, its darkest, and the first light below.
struct Feature {
  int above = 0;
  int darkest = 0;
  std::optional<int> below;
};

std::vector<Strip> cut_strips(const Image& image, double column) {
  const int width = std::max(2, image.width / 32);
  std::vector<Strip> strips;
  for (int left = 0; left + width <= image.width; left += width) {
    Strip& strip = strips.emplace_back(Strip{left + (width - 1) / 2.0 - column, Profile(image.height)});
    for (int y = 0; y < image.height; ++y)
      strip.levels[y] = std::accumulate(image.row(y) + left, image.row(y) + left + width, 0.0) / width;
  }
  return strips;
}

double level_at(const Profile& levels, std::int64_t row) {
  return levels[std::clamp<std::int64_t>(row, 0, std::ssize(levels) - 1)];
}

Profile median_profile(const std::vector<Strip>& strips, double slope) {
  Profile profile(strips.front().levels.size());
  std::vector<double> levels(strips.size());
  for (int y = 0; y < std::ssize(profile); ++y) {
    for (std::size_t s = 0; s < strips.size(); ++s)
      levels[s] = level_at(strips[s].levels, y + std::lround(slope * strips[s].offset));
    profile[y] = median(levels);
  }
  return profile;
}

/// The slope along which the strips' changes of level line up best.
double best_slope(const std::vector<Strip>& strips, int first_row) {
  const double step = std::max(1 / (strips.back().offset - strips.front().offset), steepest_slope / 60);
  const int steps = static_cast<int>(steepest_slope / step);
  double best = 0;
  double sharpest = -1;
  for (int k = -steps; k <= steps; ++k) {
    Profile change(strips.front().levels.size());
    for (const Strip& strip : strips) {
      const std::int64_t shift = std::lround(k * step * strip.offset);
      for (int y = first_row; y < std::ssize(change); ++y)
        change[y] += level_at(strip.levels, y + shift + 1) - level_at(strip.levels, y + shift - 1);
    }
    const double sharpness = std::inner_product(change.begin(), change.end(), change.begin(), 0.0);
    if (sharpness > sharpest) best = k * step;
    sharpest = std::max(sharpest, sharpness);
  }
  return best;
}

std::optional<Feature> find_feature(const Profile& profile, int first_row, double radius, double noise) {
  const int rows = static_cast<int>(profile.size());
  const int span = std::max(3, static_cast<int>(radius / 10));
  const auto fall = [&](int y) { return level_at(profile, y - span) - level_at(profile, y); };
  first_row += span;
  double strongest = 0;
  for (int y = first_row; y < rows; ++y) strongest = std::max(strongest, fall(y));
  int y = first_row;
  while (y < rows && fall(y) <= std::max({0.25 * strongest, 0.04 * level_at(profile, y - span), 1.5 * noise}))
    ++y;
  if (y >= rows) return {};

  Feature feature{y - span, y};
  const double flat = 0.03 * fall(y) + 0.1 * noise;
  while (feature.above > first_row - span && profile[feature.above - 1] > profile[feature.above] + flat)
    --feature.above;
  // A band gives back a good part of the light that it took.
  const double light = profile[feature.above];
  for (const int end = std::min(rows, y + static_cast<int>(3 * radius)); y < end; ++y) {
    if (profile[y] < profile[feature.darkest]) feature.darkest = y;
    if (profile[y] - profile[feature.darkest] < std::max(0.25 * (light - profile[feature.darkest]), noise))
      continue;
    while (y + 1 < end && level_at(profile, y + 2) > profile[y] + flat) ++y;
    feature.below = y;
    return feature;
  }
  feature.darkest = feature.above + span;
  while (level_at(profile, feature.darkest + 2) < profile[feature.darkest] - flat) ++feature.darkest;
  return feature;
}

/// Where a strip first gets half as dark as it will, going from the row `light` to the row `dark`.
std::optional<double> half_way(const Profile& levels, std::int64_t light, std::int64_t dark, double least) {
  const int way = dark > light ? 1 : -1;
  const double high = (level_at(levels, light - way) + level_at(levels, light - 2 * way)) / 2;
  double low = level_at(levels, dark + way);
  for (std::int64_t y = light; y != dark + way; y += way) low = std::min(low, level_at(levels, y));
  if (high - low < least) return {};
  for (std::int64_t y = light - way; y != dark + way; y += way) {
    const double here = level_at(levels, y) - (high + low) / 2;
    const double next = level_at(levels, y + way) - (high + low) / 2;
    if (here >= 0 && next < 0) return static_cast<double>(y) + way * here / (here - next);
  }
  return {};
}

/// The places' x is the offset from the sphere's column. Returns the share of `count` that lies on the line.
double fit_line(const std::vector<Point>& places, std::size_t count, double tolerance, Surface& line) {
  std::vector<double> rows;
  rows.reserve(places.size());
  for (const Point& place : places) rows.push_back(place.y - line.slope * place.x);
  line.point.y = median(rows);
  int near = 0;
  for (const double limit : {3.0, 2.0, 1.0, 1.0}) {
    LeastSquares problem(2);
    near = 0;
    for (const Point& place : places) {
      const double miss = place.y - line.point.y - line.slope * place.x;
      problem.add(std::array{1.0, place.x}, miss, biweight(miss, limit * tolerance));
      near += std::abs(miss) < tolerance ? 1 : 0;
    }
    const std::vector<double> change = problem.solve();
    line.point.y += change[0];
    line.slope += change[1];
  }
  return near / static_cast<double>(count);
}

}  // namespace

std::optional<Surface> find_surface_line(const Image& image, Point centre, double radius) {
  std::vector<Strip> strips = cut_strips(image, centre.x);
  const auto behind_sphere = [&](const Strip& strip) {
    return std::abs(strip.offset) < radius + image.width / 50.0;
  };
  const bool room_beside = std::ssize(strips) - std::ranges::count_if(strips, behind_sphere) >= 6;
  if (room_beside) std::erase_if(strips, behind_sphere);
  if (strips.size() < 4) return {};
  const int first_row = std::max(0, static_cast<int>(centre.y + (room_beside ? 0 : radius + 2)));

  Surface line{.point = centre, .slope = best_slope(strips, first_row), .is_drawn = true};
  const Profile profile = median_profile(strips, line.slope);
  const std::optional<Feature> feature = find_feature(profile, first_row, radius, pixel_noise(image));
  if (!feature) return {};

  std::vector<Point> places;
  std::vector<double> thicknesses;
  const double dark = profile[feature->darkest];
  for (const Strip& strip : strips) {
    const std::int64_t shift = std::lround(line.slope * strip.offset);
    const auto edge = [&](int light) {
      return half_way(strip.levels, light + shift, feature->darkest + shift, 0.3 * (profile[light] - dark));
    };
    const std::optional<double> upper = edge(feature->above);
    const std::optional<double> lower = feature->below ? edge(*feature->below) : upper;
    if (!upper || !lower) continue;
    places.push_back({strip.offset, (*upper + *lower) / 2});
    thicknesses.push_back(*lower - *upper);
  }
  line.thickness = median(thicknesses);
  const double tolerance = std::max({1.0, radius / 30, line.thickness / 5});
  if (fit_line(places, strips.size(), tolerance, line) < 0.5) return {};
  return line;
}

}  // namespace velia::video
