#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "postprocess/video/image.hpp"

namespace velia::video {

/// The video or a flag is at fault: exit status 2. The message names the cause and the remedy.
struct VideoError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct CameraRate {
  double hertz = 0;
  std::string source;  ///< such as "the file's time stamps"
};

/// A sequence of frames, of which one at a time is in memory. Faults are thrown as VideoError.
class Video {
 public:
  virtual ~Video() = default;

  /// Frames count from 0. Returns false past the last. Going back may be slow.
  virtual bool read(int frame, Image& image) = 0;

  /// Comes after the last read and before the first tick, since a lost frame shows only beside the others.
  virtual void settle_times() {}
  /// A frame's time in frame intervals, which is its number unless the video lacks some.
  virtual double tick(int frame) const { return frame; }

  int expected_frames = 0;         ///< 0 if the file does not say
  std::optional<CameraRate> rate;  ///< of the frames that were saved; never a playback rate
  std::vector<std::string> warnings;
};

/// All that needs FFmpeg or libtiff. It is a module that only `velia track` loads, since those libraries
/// would slow every command's start.
struct Codecs {
  std::unique_ptr<Video> (*open_video)(const std::filesystem::path& path);
  /// `colours` has a byte each for red, green and blue, row by row.
  std::string (*encode_png)(std::string_view colours, int width, int height);
};

}  // namespace velia::video
