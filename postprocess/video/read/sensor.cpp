#include "postprocess/video/read/sensor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace velia::video {

void orient(Image& image, Orientation orientation) {
  if (orientation.swaps_axes) {
    Image swapped;
    swapped.resize(image.height, image.width);
    for (int y = 0; y < swapped.height; ++y) {
      for (int x = 0; x < swapped.width; ++x) swapped.row(y)[x] = image.row(x)[y];
    }
    image = std::move(swapped);
  }
  if (orientation.mirrors_rows) std::ranges::reverse(image.pixels);  // which mirrors the columns too
  if (orientation.mirrors_columns == orientation.mirrors_rows) return;
  for (int y = 0; y < image.height; ++y) std::reverse(image.row(y), image.row(y) + image.width);
}

void turn_clockwise(Image& image, int quarter_turns) {
  const int turns = (quarter_turns % 4 + 4) % 4;
  orient(image, {turns % 2 == 1, turns == 1 || turns == 2, turns >= 2});
}

// The weights 1, 2, 1 in each direction give every pixel the same share of red, green and blue.
void blend_mosaic(Image& image) {
  if (image.width < 2 || image.height < 2) return;
  const auto reflected = [](int index, int size) { return index < size ? std::abs(index) : size - 2; };
  Image across = image;
  for (int y = 0; y < image.height; ++y) {
    const float* line = image.row(y);
    for (int x = 0; x < image.width; ++x)
      across.row(y)[x] =
          line[reflected(x - 1, image.width)] + 2 * line[x] + line[reflected(x + 1, image.width)];
  }
  for (int y = 0; y < image.height; ++y) {
    const float* above = across.row(reflected(y - 1, image.height));
    const float* below = across.row(reflected(y + 1, image.height));
    for (int x = 0; x < image.width; ++x) image.row(y)[x] = (above[x] + 2 * across.row(y)[x] + below[x]) / 16;
  }
}

}  // namespace velia::video
