#pragma once

#include <functional>
#include <limits>
#include <optional>

#include "postprocess/video/video.hpp"

namespace velia::video {

/// The part of a video that the user chose. Places are counted from the corner of the crop.
class Clip {
 public:
  struct Choice {
    std::optional<Box> crop;
    int first = 0;
    int last = std::numeric_limits<int>::max();
  };

  /// `on_read` hears each frame's number. Throws VideoError if the choice lies outside the video.
  Clip(Video& video, const Choice& choice, std::function<void(int)> on_read);

  /// Returns false past the last frame.
  bool read(int frame, Image& image);

  int first() const { return choice_.first; }
  void settle_times() { video_.settle_times(); }
  double tick(int frame) const { return video_.tick(frame); }
  Point corner() const {
    return choice_.crop ? Point{1.0 * choice_.crop->left, 1.0 * choice_.crop->top} : Point{};
  }

 private:
  Video& video_;
  Choice choice_;
  std::function<void(int)> on_read_;
  Image whole_;
  int width_ = 0;
  int height_ = 0;
};

}  // namespace velia::video
