#pragma once

#include <map>
#include <string>
#include <vector>

namespace velia::video {

/// A container's stamps time the playback, and not the camera. Still, a jump in them counts lost frames.
class TimeStamps {
 public:
  /// In the order of the frames, of which some may have none. A stamp is a whole number.
  void add(int frame, double stamp);

  double last() const { return stamps_.back().value; }
  /// From one frame to the next; zero if it is not known.
  double usual_step() const;

  /// Finds the lost frames, and returns the warnings.
  std::vector<std::string> settle();
  double tick(int frame) const;

 private:
  struct Stamp {
    int frame = 0;
    double value = 0;
  };
  std::vector<Stamp> stamps_;
  std::map<int, double> lost_before_;  ///< in all, at each frame that follows a loss
};

}  // namespace velia::video
