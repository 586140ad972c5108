#pragma once

#include <cstdint>
#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "app/case/case.hpp"
#include "app/simulation/ending.hpp"
#include "postprocess/metrics/bouncing.hpp"
#include "postprocess/metrics/impact_metrics.hpp"
#include "solver/numerics_record.hpp"
#include "solver/profile.hpp"

namespace velia {

/// A result that only one model, or one case, has.
struct ModelValue {
  std::string key;  ///< in summary.json, with its SI unit as a suffix: "period_s"
  std::optional<double> value;
};

/// Where the root rank's time went since the run was started or resumed.
struct RunProfile {
  Profile spent;               ///< its timers add up to the wall time; traffic is the busiest rank's
  double start_up_memory = 0;  ///< resident bytes before the solver was built, summed over the ranks
  double peak_memory = 0;      ///< likewise, the most that each rank has held
  double busiest_memory = 0;   ///< the most that any one rank has added to its start-up memory
  std::int64_t peak_cells = 0;

  /// A reduced model has the timers alone.
  bool of_dns() const { return peak_cells > 0; }
  double per_step(std::int64_t count) const {
    return spent.steps > 0 ? static_cast<double>(count) / static_cast<double>(spent.steps) : 0;
  }
};

/// What the model of the gas film found.
struct FilmSummary {
  std::optional<double> least;
  std::optional<double> on_axis;  ///< its mean while it bears a load, weighted by that load
  std::optional<double> broke_at;
};

/// What a run found. A value that is undefined for the run is empty.
struct Summary {
  Ending ending = Ending::end_time;
  std::string cause;           ///< why it stopped or failed
  std::optional<double> time;  ///< the simulated time that was reached

  std::vector<ImpactMetrics> contacts;  ///< the first impact first; none unless the case is an impact
  std::optional<Bouncing> bouncing;     ///< for an impact on a shaken bath
  std::optional<FilmSummary> film;
  std::optional<double> volume_drift;
  std::optional<double> energy_gain;
  std::optional<double> max_slope;
  std::optional<double> finest_cell;
  std::vector<ModelValue> model_values;
  std::vector<ModelValue> metrics;    ///< the case's own
  std::vector<std::string> warnings;  ///< found while running; the case holds its own

  std::optional<std::int64_t> steps;
  std::optional<std::int64_t> cell_steps;
  std::optional<NumericsRecord> numerics;
  double wall_time = 0;  ///< includes the work before the checkpoint from which the run resumed
  int ranks = 1;
  std::optional<RunProfile> profile;

  bool complete() const { return is_complete_ending(ending_names.at(static_cast<std::size_t>(ending))); }
};

/// The content of summary.json.
nlohmann::ordered_json summary_json(const Case& simulated, const Summary& summary);

void write_summary(const std::filesystem::path& path, const Case& simulated, const Summary& summary);

}  // namespace velia
