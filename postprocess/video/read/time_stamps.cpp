#include "postprocess/video/read/time_stamps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

namespace velia::video {

void TimeStamps::add(int frame, double stamp) { stamps_.push_back({frame, stamp}); }

// Stamps are rounded, as Matroska's are to 1 ms, so the steps within one count of the median are averaged.
double TimeStamps::usual_step() const {
  std::vector<double> steps;
  for (std::size_t k = 1; k < stamps_.size(); ++k)
    steps.push_back((stamps_[k].value - stamps_[k - 1].value) / (stamps_[k].frame - stamps_[k - 1].frame));
  if (steps.empty()) return 0;
  const auto middle = steps.begin() + (std::ssize(steps) - 1) / 2;
  std::ranges::nth_element(steps, middle);
  const double median = *middle;
  std::erase_if(steps, [&](double step) { return std::abs(step - median) > std::min(1.0, median / 2); });
  return steps.empty() ? 0 : std::reduce(steps.begin(), steps.end()) / static_cast<double>(steps.size());
}

std::vector<std::string> TimeStamps::settle() {
  lost_before_.clear();
  const double usual = usual_step();
  // Rounding moves a step by under one count, and a camera's clock jitters by a part of a frame.
  const double tolerance = std::max(0.99, 0.4 * usual);
  double lost = 0;
  std::optional<int> uneven;
  for (std::size_t k = 1; usual > 0 && k < stamps_.size(); ++k) {
    const auto [frame, value] = stamps_[k];
    const double excess = value - stamps_[k - 1].value - usual * (frame - stamps_[k - 1].frame);
    if (std::abs(excess) <= tolerance) continue;
    const double missing = std::round(excess / usual);
    if (missing >= 1) lost_before_[frame] = lost += missing;
    if (missing < 1 || std::abs(excess - missing * usual) > tolerance) uneven = uneven.value_or(frame);
  }
  std::vector<std::string> warnings;
  if (lost > 0) {
    warnings.push_back(fmt::format(
        "by the video's time stamps {:g} frames were lost, the first before frame {}. They are gaps "
        "in the track, and their time was counted; if an editor made those stamps, export it again",
        lost, lost_before_.begin()->first));
  }
  if (uneven) {
    warnings.push_back(
        fmt::format("the video's frames are unevenly spaced at frame {}. If some were lost there, "
                    "the later times are wrong; export it again",
                    *uneven));
  }
  return warnings;
}

double TimeStamps::tick(int frame) const {
  const auto later = lost_before_.upper_bound(frame);
  return frame + (later == lost_before_.begin() ? 0 : std::prev(later)->second);
}

}  // namespace velia::video
