#pragma once

#include <optional>
#include <vector>

#include "postprocess/video/track/edges.hpp"
#include "postprocess/video/track/survey.hpp"

namespace velia::video {

/// The part of a drop that lies above the surface, whatever its shape.
struct Silhouette {
  Body body;
  std::vector<Point> rim;
  bool touches = false;  ///< the surface
};

/// Nothing if no dark body lies near the expected one, or if it runs out of the picture or into something
/// large.
std::optional<Silhouette> trace_silhouette(const Image& image, const Surface& surface, const Look& look,
                                           const Body& expected);

}  // namespace velia::video
