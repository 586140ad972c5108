#pragma once

#include <span>
#include <string>
#include <vector>

#include "postprocess/metrics/flight_fit.hpp"

namespace velia {

/// The reasons, if any, why the points are too scattered or too few to give the rebound's metrics.
/// `time` has every point, and `noise` is the standard deviation of a height from one point to the next.
std::vector<std::string> fit_doubts(const MeasuredRebound& rebound, std::span<const double> time,
                                    double noise);

}  // namespace velia
