#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "app/case/case.hpp"
#include "app/run/run_record.hpp"
#include "solver/flow_solver.hpp"
#include "support/output_file.hpp"

namespace velia {

/// Measures a flow as it runs, and writes series.csv and, for an impact, trajectory.csv.
/// What it does depends on simulated time alone, so a resumed run repeats it exactly.
class TimeSeries {
 public:
  /// Collective. Writes the tables as they stand in the record, which is empty for a new run.
  TimeSeries(const Case& simulated, const std::filesystem::path& folder, Communicator communicator,
             const RunRecord& record);

  /// Collective. Call at the start and after every step, before the rest.
  void note_step(const FlowSolver& solver);
  /// Collective. The flow's bodies at the start, at the end and every few steps, and else nothing.
  std::vector<BodyMeasures> census_if_due(const FlowSolver& solver);
  /// Whether the solver has just started, ended, reached a multiple of the case's interval, or may be running
  /// away.
  bool due(const FlowSolver& solver) const;
  /// Collective. Throws SharedFailure if the rows cannot be written, and SolverFailure after the row of a
  /// runaway.
  void add_row(const FlowSolver& solver);

  const Measurements& measured() const { return measured_; }
  /// Collective. The text of series.csv, on the root.
  std::string series_table() const;

 private:
  const Case& case_;
  Communicator communicator_;
  Measurements measured_;
  SupplyMeter supply_meter_;
  bool too_fast_ = false;
  std::optional<OutputFile> series_file_;  ///< on the root
  std::optional<OutputFile> trajectory_file_;
};

/// Whether the sphere is about to fly out through the open top, which ends the run.
bool sphere_is_leaving(const Case& simulated, std::span<const ImpactSample> trajectory);

/// Whether the case asks for the run to end at this trajectory's last row, as the first impact is decided.
bool ends_as_decided(const Case& simulated, std::span<const ImpactSample> trajectory);

}  // namespace velia
