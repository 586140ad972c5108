#pragma once

#include <span>
#include <vector>

// Finding the frames that a tracker got wrong. Times increase, and everything is in SI units.

namespace velia {

/// What the continuity of the motion says of a track, before anything is fitted to it.
struct Continuity {
  std::vector<int> strays;  ///< points that jump off the track, in order
  std::vector<int> jumps;   ///< the first points after jumps from which the track does not come back
  double noise = 0;         ///< the standard deviation of a height, from point to point
};

Continuity check_continuity(std::span<const double> time, std::span<const double> height);

/// Among fewer points, an outlier cannot be told from the curve.
inline constexpr int least_to_find_outliers = 8;

/// The points that lie off the parabola which most of them follow: by several times their scatter, or the
/// `noise` if that is larger, and by more than `negligible`.
std::vector<int> points_off_parabola(std::span<const double> time, std::span<const double> height,
                                     double noise, double negligible);

/// The upper of the two middle values, if their number is even. There must be one.
double median(std::vector<double> values);

}  // namespace velia
