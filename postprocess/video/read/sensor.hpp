#pragma once

#include "postprocess/video/image.hpp"

// From the pixels as the sensor gave them to the picture as the camera shows it.

namespace velia::video {

/// One of the eight ways to lay a picture down. The steps are taken in this order.
struct Orientation {
  bool swaps_axes = false;
  bool mirrors_columns = false;
  bool mirrors_rows = false;
};

void orient(Image& image, Orientation orientation);
void turn_clockwise(Image& image, int quarter_turns);

/// Averages away a colour sensor's mosaic, without moving any edge.
void blend_mosaic(Image& image);

}  // namespace velia::video
