#pragma once

#include <functional>
#include <string>
#include <vector>

#include "postprocess/video/track/sample.hpp"

namespace velia::video {

struct Thaw {
  int frozen_frames = 0;
  std::vector<std::string> warnings;
};

/// Keeps one sample of each frozen stretch, and takes an editor's pauses off the clock.
/// `gravity` is in pixels and frame intervals.
Thaw remove_frozen(std::vector<Sample>& samples, double gravity, const std::function<bool(Point)>& in_flight);

}  // namespace velia::video
