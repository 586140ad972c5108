#include "physics/solid/polygon.hpp"

#include <algorithm>
#include <cmath>

#include "physics/flow/problem.hpp"

namespace velia {
namespace {

/// The cell's corners, anticlockwise and back to the first.
constexpr std::array<int, 5> round{0, 1, 3, 2, 0};

Vec2 place(int corner) { return {1.0 * (corner & 1), 1.0 * (corner >> 1)}; }

double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }

Vec2 zero_between(Vec2 a, double at_a, Vec2 b, double at_b) { return a + at_a / (at_a - at_b) * (b - a); }

}  // namespace

void Moments::add(double weight, const Moments& other) {
  area += weight * other.area;
  first = first + weight * other.first;
  xx += weight * other.xx;
  xy += weight * other.xy;
  yy += weight * other.yy;
}

Polygon Polygon::where_positive(const std::array<double, 4>& corner_values) {
  Polygon polygon;
  for (int n = 0; n < 4; ++n) {
    const double here = corner_values[round[n]];
    const double next = corner_values[round[n + 1]];
    if (here > 0) polygon.add(place(round[n]));
    if ((here > 0) != (next > 0)) polygon.add(zero_between(place(round[n]), here, place(round[n + 1]), next));
  }
  return polygon;
}

std::array<Vec2, 2> Polygon::zero_line(const std::array<double, 4>& corner_values) {
  std::array<Vec2, 2> ends;
  for (int n = 0; n < 4; ++n) {
    const double here = corner_values[round[n]];
    const double next = corner_values[round[n + 1]];
    if ((here > 0) != (next > 0))
      ends[here > 0 ? 0 : 1] = zero_between(place(round[n]), here, place(round[n + 1]), next);
  }
  return ends;
}

Polygon Polygon::clipped(Vec2 normal, double offset) const {
  Polygon part;
  for (int n = 0; n < size_; ++n) {
    const double here = offset - dot(normal, corners_[n]);
    const double next = offset - dot(normal, after(n));
    if (here > 0) part.add(corners_[n]);
    if ((here > 0) != (next > 0)) part.add(zero_between(corners_[n], here, after(n), next));
  }
  return part;
}

std::array<double, 2> Polygon::extent(Vec2 normal) const {
  std::array ends{unlimited, -unlimited};
  for (int n = 0; n < size_; ++n)
    ends = {std::min(ends[0], dot(normal, corners_[n])), std::max(ends[1], dot(normal, corners_[n]))};
  return ends;
}

// Newton's method within a bracket. The volume grows with the offset as the chord's weighted length.
double Polygon::offset_for(Vec2 normal, double share, double taper) const {
  if (size_ == 0) return 0;
  auto [low, high] = extent(normal);
  if (share <= 0 || share >= 1) return share <= 0 ? low : high;
  const double whole = volume(taper);
  const double span = high - low;
  double offset = low + span * (share < 0.5 ? std::sqrt(share / 2) : 1 - std::sqrt((1 - share) / 2));
  for (int pass = 0; pass < 50; ++pass) {
    const double excess = clipped(normal, offset).volume(taper) - share * whole;
    (excess > 0 ? high : low) = offset;
    const auto [start, end] = chord(normal, offset);
    const double rate = length(end - start) / length(normal) * (1 + taper * (start.x + end.x - 1) / 2);
    const double change = excess / std::max(rate, 1e-30);
    if (std::abs(change) <= 1e-7 * span) return offset - change;
    offset -= change;
    if (offset <= low || offset >= high) offset = (low + high) / 2;
  }
  return offset;
}

std::array<Vec2, 2> Polygon::chord(Vec2 normal, double offset) const {
  // A line that misses the polygon is moved until it touches.
  const auto [low, high] = extent(normal);
  const double inset = 1e-10 * (high - low);
  const double level = std::max(low + inset, std::min(offset, high - inset));
  std::array<Vec2, 2> ends{corners_[0], corners_[0]};
  for (int n = 0; n < size_; ++n) {
    const double here = level - dot(normal, corners_[n]);
    const double next = level - dot(normal, after(n));
    if ((here > 0) != (next > 0)) ends[here > 0 ? 0 : 1] = zero_between(corners_[n], here, after(n), next);
  }
  return ends;
}

// A fan of triangles from the first corner, which keeps a sliver's rounding errors as small as itself.
double Polygon::volume(double taper) const {
  double sum = 0;
  for (int n = 1; n + 1 < size_; ++n) {
    const Vec2 a = corners_[0], b = corners_[n], c = corners_[n + 1];
    sum += cross(b - a, c - a) * (1 + taper * ((a.x + b.x + c.x) / 3 - 0.5));
  }
  return sum / 2;
}

// Green's theorem along the sides.
Moments Polygon::moments() const {
  constexpr Vec2 centre{0.5, 0.5};
  Moments sums;
  for (int n = 0; n < size_; ++n) {
    const Vec2 a = corners_[n] - centre;
    const Vec2 b = after(n) - centre;
    sums.add(cross(a, b), {.area = 0.5,
                           .first = 1.0 / 6 * (a + b),
                           .xx = (a.x * a.x + a.x * b.x + b.x * b.x) / 12,
                           .xy = (2 * a.x * a.y + a.x * b.y + b.x * a.y + 2 * b.x * b.y) / 24,
                           .yy = (a.y * a.y + a.y * b.y + b.y * b.y) / 12});
  }
  return sums;
}

}  // namespace velia
