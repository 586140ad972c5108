#pragma once

#include <array>
#include <optional>
#include <vector>

#include "postprocess/video/image.hpp"
#include "postprocess/video/track/surface.hpp"

namespace velia::video {

/// A body of revolution about the upright, as its outline shows it.
struct Body {
  Point centroid;     ///< of its volume
  double radius = 0;  ///< of the sphere with that volume
  double above = 0;   ///< how far it reaches from the centroid
  double below = 0;
  double beside = 0;
};

/// r(a) = radius + the sum over n = 2, 3, 4 of (c_n cos n a + s_n sin n a), about the centre.
struct Shape {
  Point centre;
  double radius = 0;
  std::array<double, 6> modes{};

  /// The factors of `modes` in a direction of unit length.
  static std::array<double, 6> harmonics(Point direction);
  double reach(Point direction) const;
  Body body() const;
};

/// A point at which a ray from the centre passes from dark to light.
struct Edge {
  Point place;
  double inside = 0;  ///< the grey levels to either side
  double outside = 0;
};

/// What an edge must be like.
struct EdgeTest {
  double least_contrast = 0;
  /// It is dark enough if the inside is below this level, or below this share of the outside.
  double lightest_inside = 0;
  double largest_ratio = 1;
  std::optional<Surface> surface;  ///< its own edges are not the sphere's
  double softness = 1;             ///< how many times wider than a sharp edge it is
};

/// About one for each pixel of the outline.
int ray_count(double radius);

/// The strongest edge within `window` pixels of the shape, on each ray that has one.
std::vector<Edge> find_edges(const Image& image, const Shape& shape, double window, const EdgeTest& test);

}  // namespace velia::video
