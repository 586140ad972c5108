#pragma once

#include <array>
#include <optional>
#include <string>

#include "app/analyse/trajectory_table.hpp"
#include "postprocess/metrics/flight_fit.hpp"

namespace velia {

/// What `velia analyse` reports of a rebound, under the key that a run's summary has for it.
struct TrialMetric {
  const char* key;
  const char* title;
  double scale;  ///< from SI to the title's unit
};

inline constexpr std::array trial_metrics{TrialMetric{"impact_speed_m_s", "impact speed (cm/s)", 100},
                                          TrialMetric{"contact_time_s", "contact time (ms)", 1000},
                                          TrialMetric{"restitution", "restitution", 1},
                                          TrialMetric{"max_depth_m", "depth (mm)", 1000}};

/// One file, read and fitted.
struct Trial {
  std::string file;
  TrajectoryTable table;
  MeasuredRebound rebound;
  bool outlier = false;

  /// In the order of `trial_metrics`.
  std::array<std::optional<Estimate>, trial_metrics.size()> values() const {
    return {rebound.impact_speed, rebound.contact_time, rebound.restitution, rebound.max_depth};
  }
};

}  // namespace velia
