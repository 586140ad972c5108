#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "postprocess/video/track/sample.hpp"

namespace velia::video {

/// A warning if the motion is smooth but for one place, where lost frames or a knock to the camera explain
/// it. A knock must be over `least_knock` pixels.
std::optional<std::string> find_break(const std::vector<Sample>& samples, bool is_drop, double least_knock,
                                      const std::function<bool(Point)>& in_flight);

}  // namespace velia::video
