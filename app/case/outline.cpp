#include "app/case/outline.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "physics/flow/formula.hpp"
#include "physics/interface/shape_fraction.hpp"

namespace velia {
namespace {

constexpr double turn = 2 * std::numbers::pi;
constexpr int piece_count = 101;  // a prime, so that the pieces seldom keep step with a wave

double phase(const Layer& layer, double x) { return turn * (x - layer.crest) / layer.wavelength; }
double surface(const Layer& layer, double x) {
  return layer.top + layer.amplitude * std::cos(phase(layer, x));
}

Vec2 nearest_in(const Domain& domain, Vec2 point) {
  const Vec2 upper = domain.origin + domain.size;
  return {std::clamp(point.x, domain.origin.x, upper.x), std::clamp(point.y, domain.origin.y, upper.y)};
}

OutlinePiece piece(Vec2 middle, Vec2 tangent) {
  return {middle, std::hypot(tangent.x, tangent.y) / piece_count};
}

// The pieces at a place from 0 to 1 along each of a shape's curves.
std::vector<OutlinePiece> pieces_at(const Spheroid& spheroid, double along, const Domain& /*domain*/) {
  const auto [a, b] = spheroid.semi_axes;
  const double cos = std::cos(turn * along);
  const double sin = std::sin(turn * along);
  return {piece(spheroid.centre + Vec2{a * cos, b * sin}, turn * Vec2{-a * sin, b * cos})};
}

std::vector<OutlinePiece> pieces_at(const Layer& layer, double along, const Domain& domain) {
  const double x = domain.origin.x + along * domain.size.x;
  const double slope = -layer.amplitude * turn / layer.wavelength * std::sin(phase(layer, x));
  return {piece({x, surface(layer, x)}, domain.size.x * Vec2{1, slope}),
          piece({x, layer.bottom}, {domain.size.x, 0})};
}

std::vector<OutlinePiece> pieces_at(const Rectangle& box, double along, const Domain& domain) {
  const Vec2 lower = nearest_in(domain, box.lower);
  const Vec2 size = nearest_in(domain, box.upper) - lower;
  const auto [x, y] = lower + along * size;
  return {piece({x, box.lower.y}, {size.x, 0}), piece({x, box.upper.y}, {size.x, 0}),
          piece({box.lower.x, y}, {0, size.y}), piece({box.upper.x, y}, {0, size.y})};
}

// Where the formula changes its sign, on one line across the domain in each direction.
std::vector<OutlinePiece> pieces_at(const Implicit& shape, double along, const Domain& domain) {
  constexpr int samples = 4 * piece_count;
  std::vector<OutlinePiece> found;
  for (const int axis : {0, 1}) {
    Vec2 point = domain.origin + along * domain.size;
    bool was_inside = false;
    for (int n = 0; n <= samples; ++n) {
      point[axis] = domain.origin[axis] + domain.size[axis] * n / samples;
      const bool inside = (*shape.inside)(point, 0) > 0;
      if (n > 0 && inside != was_inside) found.push_back({point, domain.size[1 - axis] / piece_count});
      was_inside = inside;
    }
  }
  return found;
}

bool holds(const Spheroid& spheroid, Vec2 point, double margin) {
  const Vec2 offset = point - spheroid.centre;
  const auto [a, b] = spheroid.semi_axes;
  return std::hypot(offset.x / a, offset.y / b) < 1 - margin / std::min(a, b);
}

bool holds(const Layer& layer, Vec2 point, double margin) {
  return point.y > layer.bottom + margin && point.y < surface(layer, point.x) - margin;
}

bool holds(const Rectangle& box, Vec2 point, double margin) {
  return std::min({point.x - box.lower.x, point.y - box.lower.y, box.upper.x - point.x,
                   box.upper.y - point.y}) > margin;
}

bool holds(const Implicit& shape, Vec2 point, double margin) {
  constexpr std::array<Vec2, 5> around{{{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}}};
  const auto positive = [&](Vec2 step) { return (*shape.inside)(point + margin * step, 0) > 0; };
  return margin > 0 ? std::ranges::all_of(around, positive) : std::ranges::any_of(around, positive);
}

bool any_holds(const std::vector<Shape>& shapes, Vec2 point, double margin) {
  return std::ranges::any_of(shapes, [&](const Shape& shape) { return is_inside(shape, point, margin); });
}

}  // namespace

std::vector<OutlinePiece> outline(const Shape& shape, const Domain& domain) {
  std::vector<OutlinePiece> inside;
  for (int n = 0; n < piece_count; ++n) {
    for (const OutlinePiece& part :
         std::visit([&](const auto& s) { return pieces_at(s, (n + 0.5) / piece_count, domain); }, shape)) {
      if (nearest_in(domain, part.middle) == part.middle) inside.push_back(part);
    }
  }
  return inside;
}

std::vector<OutlinePiece> outline(const Tracer& tracer, const Domain& domain) {
  std::vector<OutlinePiece> kept;
  for (const bool cut_out : {false, true}) {
    for (const Shape& shape : cut_out ? tracer.without : tracer.shapes) {
      for (const OutlinePiece& part : outline(shape, domain)) {
        if (any_holds(cut_out ? tracer.shapes : tracer.without, part.middle, 0) == cut_out)
          kept.push_back(part);
      }
    }
  }
  return kept;
}

bool is_inside(const Shape& shape, Vec2 point, double margin) {
  return std::visit([&](const auto& s) { return holds(s, point, margin); }, shape);
}

bool is_inside(const Tracer& tracer, Vec2 point, double margin) {
  return any_holds(tracer.shapes, point, margin) && !any_holds(tracer.without, point, -margin);
}

bool meets(const Shape& shape, const Domain& domain) {
  if (const auto* spheroid = std::get_if<Spheroid>(&shape))
    return holds(*spheroid, nearest_in(domain, spheroid->centre), 0);
  if (const auto* box = std::get_if<Rectangle>(&shape)) {
    const Vec2 size = nearest_in(domain, box->upper) - nearest_in(domain, box->lower);
    return size.x > 0 && size.y > 0;
  }
  if (const auto* layer = std::get_if<Layer>(&shape)) {
    return layer->top + std::abs(layer->amplitude) > domain.origin.y &&
           layer->bottom < domain.origin.y + domain.size.y;
  }
  return fills_anything({.shapes = {shape}}, domain);
}

bool fills_anything(const Tracer& tracer, const Domain& domain) {
  const Grid grid(domain);
  const int level = std::max(grid.root_level(), 4);
  for (int j = 0; j < grid.cells_along(1, level); ++j) {
    for (int i = 0; i < grid.cells_along(0, level); ++i) {
      if (shape_fraction(tracer, grid, {level, i, j}) > 0) return true;
    }
  }
  return false;
}

}  // namespace velia
