#pragma once

#include <optional>

#include "postprocess/video/track/edges.hpp"

namespace velia::video {

/// The sphere in one frame. Its rows are those of a camera that kept still.
struct Sample {
  double tick = 0;  ///< the time, in frame intervals
  Point centre;     ///< one radius above the point whose height is reported
  std::optional<Body> body;
  double shift = 0;  ///< the rows by which the picture has moved down
  int frame = 0;
  bool repeated = false;   ///< every pixel is that of the frame before
  bool rough = false;      ///< from a part of a deformed outline, and so liable to jump
  bool by_bottom = false;  ///< of a drop under the surface
};

}  // namespace velia::video
