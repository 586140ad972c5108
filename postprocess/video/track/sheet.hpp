#pragma once

#include <optional>
#include <string>
#include <vector>

#include "postprocess/video/track/follower.hpp"

namespace velia::video {

struct Picture {
  int width = 0;
  int height = 0;
  std::string colours;  ///< a byte each for red, green and blue, row by row
};

/// Frames with what was fitted to them. It keeps a fixed number, evenly spread over all that it is offered.
class Sheet {
 public:
  /// `shift` is how many rows the surface has moved down.
  void offer(const Image& image, int frame, const std::optional<Outline>& outline, double shift);

  /// Twelve frames, of which one has the sphere at its lowest.
  Picture draw(const Surface& surface) const;

  struct Tile {
    Image image;
    int factor = 1;  ///< by which it was binned
    int frame = 0;
    std::optional<Outline> outline;
    double shift = 0;
  };

 private:
  std::vector<Tile> tiles_;
  Tile lowest_;
  int offered_ = 0;
  int stride_ = 1;
};

}  // namespace velia::video
