#pragma once

#include <cmath>
#include <optional>

#include "postprocess/video/image.hpp"

namespace velia::video {

/// The still surface: a straight line in the picture.
struct Surface {
  Point point;
  double slope = 0;       ///< rows a column
  double thickness = 0;   ///< of the dark band that the line halves; zero for a plain edge
  bool is_drawn = false;  ///< as a band or an edge, and not only known from a reflection or a flag

  double row_at(double column) const { return point.y + slope * (column - point.x); }
  double height_of(Point place) const { return (row_at(place.x) - place.y) / std::sqrt(1 + slope * slope); }
};

/// The highest dark band or edge that crosses the picture below a sphere. Its point is in the sphere's
/// column.
std::optional<Surface> find_surface_line(const Image& image, Point centre, double radius);

}  // namespace velia::video
