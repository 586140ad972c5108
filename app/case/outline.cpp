#include "app/case/outline.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace velia {
namespace {

constexpr double turn = 2 * std::numbers::pi;
constexpr int pieces = 101;  // a prime, so that the pieces seldom keep step with a wave

double phase(const Layer& layer, double x) { return turn * (x - layer.crest) / layer.wavelength; }
double surface(const Layer& layer, double x) {
  return layer.top + layer.amplitude * std::cos(phase(layer, x));
}

Vec2 nearest_in(const Domain& domain, Vec2 point) {
  const Vec2 upper = domain.origin + domain.size;
  return {std::clamp(point.x, domain.origin.x, upper.x), std::clamp(point.y, domain.origin.y, upper.y)};
}

}  // namespace

std::vector<OutlinePiece> outline(const Shape& shape, const Domain& domain) {
  std::vector<OutlinePiece> inside;
  const auto add = [&](Vec2 middle, Vec2 tangent) {
    if (nearest_in(domain, middle) != middle) return;
    inside.push_back({middle, std::hypot(tangent.x, tangent.y) / pieces});
  };
  for (int n = 0; n < pieces; ++n) {
    const double along = (n + 0.5) / pieces;
    if (const auto* spheroid = std::get_if<Spheroid>(&shape)) {
      const auto [a, b] = spheroid->semi_axes;
      const double cos = std::cos(turn * along);
      const double sin = std::sin(turn * along);
      add(spheroid->centre + Vec2{a * cos, b * sin}, turn * Vec2{-a * sin, b * cos});
    } else {
      const auto& layer = std::get<Layer>(shape);
      const double x = domain.origin.x + along * domain.size.x;
      const double slope = -layer.amplitude * turn / layer.wavelength * std::sin(phase(layer, x));
      add({x, surface(layer, x)}, domain.size.x * Vec2{1, slope});
      add({x, layer.bottom}, {domain.size.x, 0});
    }
  }
  return inside;
}

bool is_inside(const Shape& shape, Vec2 point, double margin) {
  if (const auto* spheroid = std::get_if<Spheroid>(&shape)) {
    const Vec2 offset = point - spheroid->centre;
    const auto [a, b] = spheroid->semi_axes;
    return std::hypot(offset.x / a, offset.y / b) < 1 - margin / std::min(a, b);
  }
  const auto& layer = std::get<Layer>(shape);
  return point.y > layer.bottom + margin && point.y < surface(layer, point.x) - margin;
}

bool meets(const Shape& shape, const Domain& domain) {
  if (const auto* spheroid = std::get_if<Spheroid>(&shape)) {
    return is_inside(shape, nearest_in(domain, spheroid->centre), 0);
  }
  const auto& layer = std::get<Layer>(shape);
  return layer.top + std::abs(layer.amplitude) > domain.origin.y &&
         layer.bottom < domain.origin.y + domain.size.y;
}

}  // namespace velia
