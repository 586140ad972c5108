#pragma once

#include <optional>
#include <vector>

#include "postprocess/video/track/survey.hpp"

namespace velia::video {

/// Follows the surface's upper edge from frame to frame. A camera that is knocked, shakes or creeps moves all
/// of that line as one, and a wave does not.
class SurfaceWatch {
 public:
  SurfaceWatch(const Surface& line, const Look& look);

  /// The rows by which the line has moved down, in the sphere's column. Nothing if it is hidden or bent.
  std::optional<double> measure(const Image& image, double column);

 private:
  using Levels = std::vector<double>;

  struct Strip {
    int left = 0;
    double column = 0;
    double row = 0;              ///< where the straight line has its upper edge
    std::optional<double> bend;  ///< how much lower the edge lay when it was first seen, beside the others
    Levels levels;
  };

  void sample(const Image& image, Strip& strip, int reach) const;
  double fall(const std::vector<Strip*>& strips, int offset) const;
  std::optional<int> nearest_fall(const std::vector<Strip*>& strips, int reach) const;
  std::optional<double> edge(const Strip& strip, int offset) const;
  std::optional<double> measure_within(const Image& image, double column, int reach);

  Surface line_;
  double radius_;
  int blur_;  ///< the half width of the edge, in rows
  int strip_width_ = 0;
  std::vector<Strip> strips_;
  std::optional<double> contrast_;
  int whole_rows_ = 0;  ///< of the last shift
};

}  // namespace velia::video
