#pragma once

#include <optional>

#include "physics/flow/problem.hpp"

namespace velia {

/// The distance from the surface of a problem's solid: positive in the fluid, and negative within. It is
/// exact for spheres, rectangles and level layers; for other shapes it is so to first order near the surface.
class SolidDistance {
 public:
  /// With the solid moved along y by `shift`.
  SolidDistance(const Problem& problem, double shift);

  double operator()(Vec2 point) const {
    return sphere_ ? length(point - sphere_->centre) - sphere_->semi_axes.x : from_shapes(point);
  }
  /// The unit vector from the solid into the fluid.
  Vec2 normal(Vec2 point) const;
  /// Whether the surface comes within about `reach` of the square with this centre and size.
  bool is_near(Vec2 centre, double size, double reach) const;

 private:
  double from_shapes(Vec2 point) const;
  double from_union(const std::vector<Shape>& shapes, Vec2 point) const;

  std::vector<Shape> shapes_;
  std::vector<Shape> without_;
  const Domain& domain_;
  double shift_;
  double nudge_;  // for finite differences
  bool has_formula_;
  std::optional<Spheroid> sphere_;  // where it now is, if that is the whole solid
};

}  // namespace velia
