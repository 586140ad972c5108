#pragma once

#include <optional>

#include "postprocess/video/track/clip.hpp"
#include "postprocess/video/track/surface.hpp"

namespace velia::video {

/// How the sphere looks in flight.
struct Look {
  double radius = 0;
  double dark = 0;  ///< the grey levels inside and outside its edge
  double light = 0;
  double scatter = 0;   ///< of its edge about a smooth outline, in pixels
  double softness = 1;  ///< as in EdgeTest
};

/// What the first frames with a sphere show.
struct Survey {
  Look look;
  Point centre;         ///< where it was first seen whole
  int frame = 0;        ///< and when; the line is that frame's
  double speed = 0;     ///< pixels a frame
  double noise = 0;     ///< of a pixel
  int first_frame = 0;  ///< nothing moves before it
  std::optional<Surface> line;
};

/// What the user knows of the sphere.
struct Hints {
  std::optional<double> column;
  std::optional<double> radius;
};

/// Reads on until a dark, round thing has moved. Throws VideoError if none does, or several alike.
Survey survey_video(Clip& clip, const Hints& hints);

}  // namespace velia::video
