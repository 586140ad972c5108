// A camera that drops frames repeats the last one while time runs on, and the sphere then jumps. An editor's
// pause repeats one while time stands, and the sphere then moves on by one step. Compression makes the copies
// differ, so a freeze is also known by a motion that no sphere has: a dead stop, or hovering.
#include "postprocess/video/track/frozen.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

namespace velia::video {
namespace {

constexpr double still = 0.15;  // pixels

/// Consecutive frames with the sphere in one place.
struct Stay {
  int first = 0;
  int count = 1;

  int last() const { return first + count - 1; }
};

enum class Verdict { natural, time_ran, paused, unknown };

class Stays {
 public:
  explicit Stays(const std::vector<Sample>& samples) : samples_(samples) {
    for (int i = 0; i < std::ssize(samples); ++i) {
      if (follows(i) && distance(samples[i].centre, samples[list_.back().first].centre) < still) {
        ++list_.back().count;
      } else {
        list_.push_back({i});
      }
    }
  }

  const std::vector<Stay>& list() const { return list_; }

  /// The rows from stay `k` to the next, if no gap parts them.
  std::optional<double> step(int k) const {
    const int next = list_[k].last() + 1;
    if (!follows(next)) return {};
    return samples_[next].centre.y - samples_[next - 1].centre.y;
  }

  /// In rows a frame, from the nearest single frame on one side of stay `k`.
  std::optional<double> velocity(int k, int side) const {
    for (int j = k + side; j >= 0 && j < std::ssize(list_) && std::abs(j - k) <= 3; j += side) {
      if (list_[j].count == 1 && step(j)) return step(j);
    }
    return {};
  }

 private:
  bool follows(int i) const {
    return i > 0 && i < std::ssize(samples_) && samples_[i].tick - samples_[i - 1].tick < 1.5;
  }

  const std::vector<Sample>& samples_;
  std::vector<Stay> list_;
};

/// `impossible` says that the stay is frozen whatever the motion around it.
Verdict judge(const Stays& stays, int k, bool impossible) {
  const int count = stays.list()[k].count;
  if (count == 1) return Verdict::natural;
  const std::optional<double> before = stays.velocity(k, -1);
  const std::optional<double> after = stays.velocity(k, 1);
  const double from = before.value_or(after.value_or(0));
  const double to = after.value_or(from);
  const bool moving =
      from * to > 0 && std::min(std::abs(from), std::abs(to)) > (impossible ? 1.5 : 4) * still;
  if (!moving && !impossible) return Verdict::natural;
  const std::optional<double> step = stays.step(k);
  if (!moving || !step) return Verdict::unknown;
  const double frames = *step / ((from + to) / 2);
  if (std::abs(frames - 1) < 0.4) return Verdict::paused;
  return std::abs(frames / count - 1) < 0.25 ? Verdict::time_ran : Verdict::unknown;
}

/// How a length changes in the middle one of three steps, beside the other two.
struct Stride {
  double change = 0;  ///< from the first to the last, over their mean
  double ratio = 0;   ///< of the middle one to that mean

  /// A double step stands out even in a brief contact, while it is longer than both its neighbours.
  bool leaps() const { return change < 1 && ratio > 1.7; }
  bool stalls() const { return change < 0.25 && ratio < 0.3; }
};

template <class Length>
std::optional<Stride> stride_of(std::span<const Sample> four, double least_speed, const Length& length) {
  const auto velocity = [&](int k) {
    return (length(four[k + 1]) - length(four[k])) / (four[k + 1].tick - four[k].tick);
  };
  const double steady = (velocity(0) + velocity(2)) / 2;
  if (std::abs(steady) <= least_speed) return {};
  return Stride{std::abs((velocity(2) - velocity(0)) / steady), velocity(1) / steady};
}

/// A drop spreads and draws back fastest while its centroid is slow.
bool width_leaps(std::span<const Sample> four) {
  if (!std::ranges::all_of(four, [](const Sample& s) { return s.body.has_value(); })) return false;
  const auto body = [](const Sample& s) { return s.body.value_or(Body{}); };
  // A leap is then over 2% of the radius, by which two ways of fitting one outline may differ.
  const double least_speed = std::max(5 * still, 0.03 * body(four[0]).radius);
  const auto stride = stride_of(four, least_speed, [&](const Sample& s) { return body(s).beside; });
  return stride && stride->leaps();
}

/// The frames at which a steady sphere suddenly takes no step, or two.
std::vector<int> stumbles(std::span<const Sample> samples) {
  std::vector<int> frames;
  for (std::size_t first = 0; first + 4 <= samples.size(); ++first) {
    const std::span<const Sample> four = samples.subspan(first, 4);
    if (four[3].tick - four[0].tick > 3.5 || std::ranges::any_of(four, &Sample::rough)) continue;
    const auto stride = stride_of(four, 5 * still, [](const Sample& s) { return s.centre.y; });
    if ((stride && (stride->leaps() || stride->stalls())) || width_leaps(four))
      frames.push_back(four[2].frame);
  }
  return frames;
}

std::string first_of(const std::vector<int>& frames) {
  return fmt::format("frame {}{}", frames.front(),
                     frames.size() > 1 ? fmt::format(" and {} more", frames.size() - 1) : "");
}

}  // namespace

Thaw remove_frozen(std::vector<Sample>& samples, double gravity,
                   const std::function<bool(Point)>& in_flight) {
  const Stays stays(samples);
  const int count = static_cast<int>(stays.list().size());
  // Three times as long as the top of a flight keeps within `still`.
  const double longest_hover = std::max(10.0, 6 * std::sqrt(2 * still / gravity));
  std::vector<Verdict> verdicts;
  for (int k = 0; k < count; ++k) {
    const Stay stay = stays.list()[k];
    const auto first = samples.begin() + stay.first;
    const bool copied =
        std::any_of(first + 1, first + stay.count, [](const Sample& s) { return s.repeated; });
    const bool rough = first->rough || first[stay.count - 1].rough;
    verdicts.push_back(
        rough && !copied && stay.count < 4
            ? Verdict::natural
            : judge(stays, k, copied || (stay.count > longest_hover && in_flight(first->centre))));
  }

  Thaw thaw;
  int paused = 0;
  std::vector<int> pauses;
  std::vector<int> doubtful;
  std::size_t kept = 0;
  for (int k = 0; k < count; ++k) {
    const Stay stay = stays.list()[k];
    const Verdict verdict = verdicts[k];
    const bool opening = k == 0 && verdict != Verdict::natural && verdict != Verdict::time_ran;
    if (verdict == Verdict::unknown && k > 0 && k + 1 < count) doubtful.push_back(samples[stay.first].frame);
    for (int i = stay.first; i <= stay.last(); ++i) {
      const bool keep = opening ? verdict == Verdict::paused && i == stay.last()
                                : verdict == Verdict::natural || i == stay.first;
      if (!keep) continue;
      samples[kept] = samples[i];
      samples[kept++].tick -= paused;
    }
    if (verdict != Verdict::paused || opening) continue;
    paused += stay.count - 1;
    pauses.push_back(samples[kept - 1].frame);
  }
  thaw.frozen_frames = static_cast<int>(samples.size() - kept);
  samples.resize(kept);
  if (paused > 0) {
    thaw.warnings.push_back(fmt::format(
        "the video pauses for {} frames in all, at {}; that time was taken off the clock{}", paused,
        first_of(pauses),
        pauses.size() > 2 ? ". Pauses may have been missed where the sphere is slow; export each frame once"
                          : ""));
  }
  if (!doubtful.empty()) {
    thaw.warnings.push_back(
        fmt::format("the video freezes at {}, and the clock was left running. If it was "
                    "paused there, the later times are wrong; use --frames",
                    first_of(doubtful)));
  }
  if (const std::vector<int> frames = stumbles(samples); !frames.empty()) {
    thaw.warnings.push_back(
        fmt::format("the sphere leaps or stalls at {}, as when frames are left out or doubled for another "
                    "playback rate. The times are then wrong; export each frame once",
                    first_of(frames)));
  }
  return thaw;
}

}  // namespace velia::video
