#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "physics/impact/impact.hpp"
#include "postprocess/metrics/samples.hpp"

namespace velia {

enum class Outcome { undecided, bounce, floats, sink, resurrection, merge };

/// "undecided", "bounce", "float", "sink", "resurrection" or "merge".
std::string_view outcome_name(Outcome outcome);

/// The metrics of one contact with the bath, in SI units. One that is undefined for it is empty.
struct ImpactMetrics {
  Outcome outcome = Outcome::undecided;  ///< until `decided`, what the samples so far point to
  /// When the first impact crosses z = 0, or a later one meets the disturbed bath.
  std::optional<double> touch_down_time;
  std::optional<double> impact_speed;
  std::optional<double> contact_time;
  std::optional<double> restitution;
  std::optional<double> max_depth;
  std::optional<double> max_pole_depth;  ///< of the deformed sphere's south pole
  std::optional<double> pressing_time;
  std::optional<double> restitution_squared;
  std::optional<double> max_deformation;
  std::optional<double> min_film;
  bool decided = false;  ///< later samples can change neither the outcome nor the metrics
};

/// The metrics of each contact in a trajectory, the first impact first. Never empty.
std::vector<ImpactMetrics> impact_metrics(const Impact& impact, Samples trajectory);

}  // namespace velia
