// An edge lies where the level is half way between those just inside and outside it. That place is unmoved by
// uneven light, and by any even blur, such as that of the motion during an exposure.
#include "postprocess/video/track/edges.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace velia::video {
namespace {

// In samples along a ray: the half width of an edge, and the stretch beyond it that gives a level.
constexpr int blur = 6;
constexpr int plateau = 3;
constexpr int margin = blur + plateau;

/// The levels along a ray, as running sums.
class Ray {
 public:
  void sample(const Image& image, Point start, Point step, int count) {
    sums_.assign(1, 0.0);
    skipped_ = 0;
    for (int i = 0; i < count; ++i) {
      const Point place{start.x + i * step.x, start.y + i * step.y};
      if (image.holds(place.x, place.y)) {
        sums_.push_back(sums_.back() + image.at(place.x, place.y));
      } else if (sums_.size() == 1) {
        ++skipped_;
      }
    }
  }

  /// The sample at which the level rises most; negative if it nowhere does.
  int steepest() const {
    int best = -1;
    double most = 0;
    for (int i = margin; i + margin + 1 < std::ssize(sums_); ++i) {
      const double rise = mean(i + 1, i + 4) - mean(i - 4, i - 1);
      if (rise > most) best = i;
      most = std::max(most, rise);
    }
    return best;
  }

  double mean(int first, int last) const { return (sums_[last + 1] - sums_[first]) / (last + 1 - first); }

  /// In samples from the start.
  std::optional<double> crossing(double level, int near) const {
    const auto excess = [&](int i) { return mean(i - 1, i + 1) - level; };
    int i = near;
    while (i > near - blur / 2 - 1 && excess(i) > 0) --i;
    while (i < near + blur / 2 && excess(i + 1) <= 0) ++i;
    if (excess(i) > 0 || excess(i + 1) <= 0) return {};
    return skipped_ + i + excess(i) / (excess(i) - excess(i + 1));
  }

 private:
  std::vector<double> sums_;
  int skipped_ = 0;
};

}  // namespace

std::array<double, 6> Shape::harmonics(Point direction) {
  const auto [x, y] = direction;
  const double c = x * x - y * y;
  const double s = 2 * x * y;
  return {c, s, c * x - s * y, s * x + c * y, c * c - s * s, 2 * c * s};
}

double Shape::reach(Point direction) const {
  return std::inner_product(modes.begin(), modes.end(), harmonics(direction).begin(), radius);
}

// Each ray sweeps out a cone's shell, whose volume goes as r^3 |x| and whose centroid lies at 3 r / 4.
Body Shape::body() const {
  constexpr int rays = 72;  // every 5 degrees, which has both poles
  double sphere = 0;
  double volume = 0;
  double moment = 0;
  Body body;
  for (int k = 0; k < rays; ++k) {
    const Point way{std::sin(2 * std::numbers::pi * k / rays), std::cos(2 * std::numbers::pi * k / rays)};
    const double r = reach(way);
    sphere += std::abs(way.x);
    volume += r * r * r * std::abs(way.x);
    moment += r * r * r * std::abs(way.x) * 0.75 * r * way.y;
    body.above = std::max(body.above, -r * way.y);
    body.below = std::max(body.below, r * way.y);
    body.beside = std::max(body.beside, r * std::abs(way.x));
  }
  const double lower = volume > 0 ? moment / volume : 0;
  return {{centre.x, centre.y + lower},
          std::cbrt(volume / sphere),
          body.above + lower,
          body.below - lower,
          body.beside};
}

int ray_count(double radius) { return 4 * std::clamp(static_cast<int>(1.5 * radius), 12, 60); }

std::vector<Edge> find_edges(const Image& image, const Shape& shape, double window, const EdgeTest& test) {
  const double spacing = test.softness * std::max(std::min(0.5, shape.radius / 25), shape.radius / 100);
  const int half = margin + static_cast<int>(std::ceil(window / spacing));
  const int rays = ray_count(shape.radius);
  std::vector<Edge> edges;
  Ray ray;
  for (int k = 0; k < rays; ++k) {
    const double angle = 2 * std::numbers::pi * (k + 0.5) / rays;
    const Point direction{std::sin(angle), std::cos(angle)};
    const double first = shape.reach(direction) - half * spacing;
    const auto along = [&](double samples) {
      const double distance = first + samples * spacing;
      return Point{shape.centre.x + distance * direction.x, shape.centre.y + distance * direction.y};
    };
    ray.sample(image, along(0), {spacing * direction.x, spacing * direction.y}, 2 * half + 1);
    const int i = ray.steepest();
    if (i < 0) continue;
    const double inside = ray.mean(i - margin, i - blur);
    const double outside = ray.mean(i + blur, i + margin);
    const double contrast = outside - inside;
    if (contrast <= test.least_contrast) continue;
    if (inside > test.lightest_inside && inside > test.largest_ratio * outside) continue;
    // Something dark just outside, or a bright spot just inside, would spoil the level.
    if (ray.mean(i + 3, i + blur) > outside + 0.15 * contrast) continue;
    if (ray.mean(i - blur, i - 3) < inside - 0.15 * contrast) continue;
    const std::optional<double> crossing = ray.crossing(inside + contrast / 2, i);
    if (!crossing) continue;
    const Point place = along(*crossing);
    if (test.surface &&
        std::abs(test.surface->height_of(place)) < test.surface->thickness / 2 + blur * spacing)
      continue;
    edges.push_back({place, inside, outside});
  }
  return edges;
}

}  // namespace velia::video
