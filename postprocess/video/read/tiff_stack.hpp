#pragma once

#include <optional>
#include <string>
#include <vector>

#include "postprocess/video/video.hpp"

namespace velia::video {

/// What a TIFF's description, by ImageJ or in OME-XML, says of its pages.
struct TiffStack {
  struct Frame {
    int tick = 0;
    int page = 0;
  };
  std::vector<Frame> frames;  ///< of one channel and slice, in time's order. Empty if every page is a frame
  std::optional<CameraRate> rate;
  std::vector<std::string> warnings;
};

/// `samples` are those in a pixel of the first page. Throws VideoError.
TiffStack describe_stack(const std::string& description, const std::string& file_name, int samples);

}  // namespace velia::video
