#include "physics/solid/solid_distance.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "physics/flow/formula.hpp"

namespace velia {
namespace {

template <class Function>
Vec2 gradient(const Function& f, Vec2 point, double nudge) {
  const Vec2 dx{nudge, 0}, dy{0, nudge};
  return 0.5 / nudge * Vec2{f(point + dx) - f(point - dx), f(point + dy) - f(point - dy)};
}

// g / |grad g|, with g = |point / semi-axes| - 1.
double distance(const Spheroid& shape, Vec2 point, double /*nudge*/) {
  const auto [a, b] = shape.semi_axes;
  const Vec2 offset = point - shape.centre;
  if (a == b) return length(offset) - a;
  const double scaled = length({offset.x / a, offset.y / b});
  if (scaled == 0) return -std::min(a, b);
  return scaled * (scaled - 1) / length({offset.x / (a * a), offset.y / (b * b)});
}

double distance(const Layer& shape, Vec2 point, double /*nudge*/) {
  const double wavenumber = 2 * std::numbers::pi / shape.wavelength;
  const double phase = wavenumber * (point.x - shape.crest);
  const double above = point.y - shape.top - shape.amplitude * std::cos(phase);
  return std::max(above / length({1, shape.amplitude * wavenumber * std::sin(phase)}),
                  shape.bottom - point.y);
}

double distance(const Rectangle& shape, Vec2 point, double /*nudge*/) {
  const double x = std::max(shape.lower.x - point.x, point.x - shape.upper.x);
  const double y = std::max(shape.lower.y - point.y, point.y - shape.upper.y);
  return x > 0 && y > 0 ? length({x, y}) : std::max(x, y);
}

double distance(const Implicit& shape, Vec2 point, double nudge) {
  const auto inside = [&](Vec2 at) { return (*shape.inside)(at, 0); };
  const double value = inside(point);
  const double estimate = -value / length(gradient(inside, point, nudge));
  const double far = 1e7 * nudge;
  return std::isnan(estimate) ? (value > 0 ? -far : far) : std::clamp(estimate, -far, far);
}

// A rectangle that ends on the domain's edge, or on the axis, has no surface there.
std::vector<Shape> carried_past_edges(std::vector<Shape> shapes, const Domain& domain, bool moves) {
  for (Shape& shape : shapes) {
    auto* box = std::get_if<Rectangle>(&shape);
    for (int axis = 0; box != nullptr && axis < (moves && !domain.periodic[1] ? 1 : 2); ++axis) {
      const double size = domain.size[axis];
      const bool at_low = box->lower[axis] <= domain.origin[axis] + 1e-9 * size;
      const bool at_high = box->upper[axis] >= domain.origin[axis] + (1 - 1e-9) * size;
      if (domain.periodic[axis] && at_low != at_high) continue;
      if (at_low) box->lower[axis] -= size;
      if (at_high) box->upper[axis] += size;
    }
  }
  return shapes;
}

bool has_formula(const std::vector<Shape>& shapes) {
  return std::ranges::any_of(shapes, [](const Shape& s) { return std::holds_alternative<Implicit>(s); });
}

}  // namespace

SolidDistance::SolidDistance(const Problem& problem, double shift)
    : shapes_(carried_past_edges(problem.solid->shapes, problem.domain, problem.solid->moves())),
      without_(carried_past_edges(problem.solid->without, problem.domain, problem.solid->moves())),
      domain_(problem.domain),
      shift_(shift),
      nudge_(1e-6 * std::min(domain_.size.x, domain_.size.y)),
      has_formula_(has_formula(shapes_) || has_formula(without_)) {
  if (shapes_.size() != 1 || !without_.empty() || domain_.periodic[0] || domain_.periodic[1]) return;
  const auto* only = std::get_if<Spheroid>(shapes_.data());
  if (only == nullptr || only->semi_axes.x != only->semi_axes.y) return;
  sphere_ = *only;
  sphere_->centre.y += shift;
}

double SolidDistance::from_union(const std::vector<Shape>& shapes, Vec2 point) const {
  const int columns = domain_.periodic[0] ? 1 : 0;
  const int rows = domain_.periodic[1] ? 1 : 0;
  double least = unlimited;
  for (const Shape& shape : shapes) {
    // Layers and formulas say for themselves what lies at each side.
    const int repeats =
        std::holds_alternative<Spheroid>(shape) || std::holds_alternative<Rectangle>(shape) ? 1 : 0;
    for (int i = -columns * repeats; i <= columns * repeats; ++i) {
      for (int j = -rows * repeats; j <= rows * repeats; ++j) {
        const Vec2 image = point + Vec2{i * domain_.size.x, j * domain_.size.y};
        least = std::min(least, std::visit([&](const auto& s) { return distance(s, image, nudge_); }, shape));
      }
    }
  }
  return least;
}

double SolidDistance::from_shapes(Vec2 point) const {
  point.y -= shift_;
  if (domain_.periodic[1])
    point.y -= domain_.size.y * std::floor((point.y - domain_.origin.y) / domain_.size.y);
  return std::max(from_union(shapes_, point), -from_union(without_, point));
}

Vec2 SolidDistance::normal(Vec2 point) const {
  const Vec2 slope = gradient(*this, point, nudge_);
  return length(slope) > 0 ? 1 / length(slope) * slope : Vec2{0, 1};
}

bool SolidDistance::is_near(Vec2 centre, double size, double reach) const {
  const double own = (*this)(centre);
  if (std::abs(own) < reach + size / std::numbers::sqrt2) return true;
  // A formula's distance may be far too great away from its surface.
  for (int n = 0; has_formula_ && n < 4; ++n) {
    const double corner = (*this)(centre + size * Vec2{(n & 1) - 0.5, (n >> 1) - 0.5});
    if (std::abs(corner) < reach || (corner > 0) != (own > 0)) return true;
  }
  return false;
}

}  // namespace velia
