#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "app/case/case.hpp"
#include "app/run/folder/frame_series.hpp"
#include "app/run/run_record.hpp"
#include "app/run/time_series.hpp"
#include "solver/flow_solver.hpp"
#include "support/timers.hpp"

namespace velia {

/// All that a DNS measures and writes while it runs: rows, frames and checkpoints.
/// The members that change it are collective.
class DnsRecorder {
 public:
  /// Goes on from the record, which is empty for a new run.
  DnsRecorder(const Case& simulated, const std::filesystem::path& folder, Communicator communicator,
              const RunRecord& record);

  /// Adds the row and the frame that are due. Call at time 0 and after every step.
  void observe(const FlowSolver& solver);
  /// `seconds` have passed since this process began its run. A run that is `going_on` may meet a power cut,
  /// so its frames are flushed too. One that ends is in a hurry.
  void save_checkpoint(const FlowSolver& solver, double seconds, bool going_on);
  /// Lists the last frames of a run that has failed, or adds a warning that it cannot.
  void salvage_frames();

  /// Whether the case asks for the run to end at the latest row.
  bool decided() const { return decided_; }
  const Measurements& measured() const { return series_.measured(); }
  const std::vector<std::string>& warnings() const { return warnings_; }
  double earlier_wall_time() const { return earlier_wall_time_; }
  const Timers& timers() const { return timers_; }
  std::int64_t peak_cells() const { return peak_cells_; }

 private:
  void warn_of_small_bodies(std::span<const BodyMeasures> census, double time);

  const Case& case_;
  std::filesystem::path folder_;
  Communicator communicator_;
  TimeSeries series_;
  FrameSeries frames_;
  std::vector<std::string> warnings_;
  double earlier_wall_time_;
  bool decided_;
  Timers timers_;
  std::int64_t peak_cells_ = 0;
};

}  // namespace velia
