#pragma once

#include <string>
#include <vector>

#include "app/simulation/simulation.hpp"
#include "app/simulation/summary.hpp"
#include "postprocess/measure/body_ledger.hpp"
#include "postprocess/measure/budget.hpp"
#include "postprocess/metrics/samples.hpp"

namespace velia {

/// What has been measured of a simulation so far. Every rank holds the same.
struct Measurements {
  Trajectory trajectory;
  std::vector<double> first_volumes;
  double volume_drift = 0;
  Budget budget;
  BodyLedger bodies;                  ///< empty unless the case asks to follow them
  double last_time = -1;              ///< of the latest row; negative before the first
  std::vector<std::string> warnings;  ///< each of one line
};

/// The callbacks that keep a simulation's budgets, measure its rows and find its warnings. They end it when
/// an impact is decided, or the flow runs away. They depend on simulated time alone, so a resumed run repeats
/// them exactly.
class Observer {
 public:
  /// Attaches itself, and goes on from what was measured `earlier`.
  explicit Observer(Simulation& simulation, Measurements earlier = {});
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;

  /// For later callbacks: whenever it has just measured a row.
  Simulation::Schedule on_rows() const;
  const FlowMeasures& last_row() const { return row_; }
  const Measurements& measured() const { return measured_; }
  std::int64_t peak_cells() const { return peak_cells_; }
  void warn_once(const std::optional<std::string>& warning);

  /// Of the simulation so far, without its wall time.
  Summary summary() const;

 private:
  void keep_budget();
  bool census_is_due() const;
  void look_for_small_bodies();
  bool row_is_due() const;
  void measure_row();
  bool is_decided() const;

  Simulation& simulation_;
  const Case& case_;
  Measurements measured_;
  FlowMeasures row_;
  SupplyMeter supply_meter_;
  bool too_fast_ = false;
  std::int64_t peak_cells_ = 0;
};

/// Whether the case asks for the run to end at this trajectory's last row, as the first impact is decided.
bool ends_as_decided(const Case& simulated, Samples trajectory);

}  // namespace velia
