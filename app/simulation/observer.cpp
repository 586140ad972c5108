#include "app/simulation/observer.hpp"

#include <algorithm>
#include <cmath>

#include "app/case/shape_warnings.hpp"
#include "app/case/solid_warnings.hpp"
#include "app/simulation/conservation.hpp"
#include "app/simulation/film_results.hpp"
#include "app/simulation/impact_warnings.hpp"
#include "app/simulation/schedules.hpp"
#include "postprocess/measure/observe_flow.hpp"

namespace velia {
namespace {

// In units of R/V. Judging reads the whole trajectory, so it is not done at every row.
constexpr double time_between_judgements = 0.25;

/// Whether the sphere is about to fly out through the open top, which ends the run.
bool sphere_is_leaving(const Case& simulated, Samples trajectory) {
  if (!simulated.impact || trajectory.empty() || trajectory.back().velocity <= 0) return false;
  const Impact& impact = *simulated.impact;
  return trajectory.back().north_pole > impact.size - impact.depth - impact.radius / 4;
}

}  // namespace

Observer::Observer(Simulation& simulation, Measurements earlier)
    : simulation_(simulation),
      case_(simulation.simulated()),
      measured_(std::move(earlier)),
      supply_meter_(case_.problem) {
  if (is_decided()) simulation.end(Ending::decided);
  simulation.attach("measuring", schedules::always, [this] { keep_budget(); });
  simulation.attach(
      "measuring", [this](const Simulation&) { return census_is_due(); },
      [this] { look_for_small_bodies(); });
  if (case_.instruments.follow_bodies())
    simulation.attach("measuring", schedules::always,
                      [this] { measured_.bodies.update(simulation_.flow()); });
  if (case_.problem.solid)
    simulation.attach("measuring", schedules::always,
                      [this] { warn_once(narrow_gap_warning(simulation_.flow())); });
  simulation.attach(
      "measuring", [this](const Simulation&) { return row_is_due(); }, [this] { measure_row(); });
}

Simulation::Schedule Observer::on_rows() const {
  return [this](const Simulation& simulation) { return measured_.last_time == simulation.time(); };
}

void Observer::warn_once(const std::optional<std::string>& warning) {
  if (warning && std::ranges::count(measured_.warnings, *warning) == 0)
    measured_.warnings.push_back(*warning);
}

void Observer::keep_budget() {
  const Flow& flow = simulation_.flow();
  for (const std::string& warning : flow.warnings) warn_once(warning);
  peak_cells_ = std::max(peak_cells_, simulation_.solver().cells());
  measured_.budget.add_supply(supply_meter_.measure(flow), flow.time);
  // A runaway shortens the step, so that the next row might never come.
  const double limit = runaway_speed(case_, measured_.budget);
  too_fast_ = limit > 0 && is_faster_than(flow, limit);
}

bool Observer::census_is_due() const {
  // In so many steps a body moves some cells at most, and a census costs less than one.
  constexpr int steps_between = 50;
  const FlowSolver& solver = simulation_.solver();
  return solver.steps() % steps_between == 0 || solver.finished() || measured_.budget.doubtful_surface < 0;
}

void Observer::look_for_small_bodies() {
  const std::vector<BodyMeasures> census = take_census(simulation_.flow());
  measured_.budget.add_census(case_.problem, census);
  std::vector<std::string> given = case_.warnings;
  given.insert(given.end(), measured_.warnings.begin(), measured_.warnings.end());
  for (const std::string& warning :
       small_body_warnings(case_.problem, census, time_text(case_, simulation_.time()), given))
    warn_once(warning);
}

bool Observer::row_is_due() const {
  const FlowSolver& solver = simulation_.solver();
  return measured_.last_time < 0 || solver.finished() || solver.landed() || too_fast_ ||
         schedules::passed_multiple(measured_.last_time, solver.time(), case_.series_every);
}

void Observer::measure_row() {
  const Flow& flow = simulation_.flow();
  row_ = measure_flow(flow);
  measured_.last_time = flow.time;
  FlowMeasures unjoined = row_;
  for (std::size_t k = 0; k < row_.tracers.size(); ++k) {
    const double volume = unjoined.tracers[k].volume -= flow.problem.film ? flow.film.received[k] : 0;
    if (k == measured_.first_volumes.size()) measured_.first_volumes.push_back(volume);
    if (const double first = measured_.first_volumes[k]; first > 0)
      measured_.volume_drift = std::max(measured_.volume_drift, std::abs(volume / first - 1));
  }
  measured_.budget.add_measures(case_.problem, unjoined, measured_.first_volumes);
  if (case_.impact && !has_merged(flow))
    measured_.trajectory.push_back(measure_impact(flow, row_, *case_.impact));
  if (const auto cause = find_runaway(case_, measured_.budget, row_.max_speed))
    return simulation_.end(Ending::failed, *cause);
  if (is_decided()) simulation_.end(Ending::decided);
  if (case_.problem.solid) warn_once(unforeseen_film_warning(flow));
}

bool Observer::is_decided() const {
  if (has_merged(simulation_.flow())) return case_.impact && case_.stop_when_decided;
  return ends_as_decided(case_, measured_.trajectory);
}

Summary Observer::summary() const {
  const FlowSolver& solver = simulation_.solver();
  Summary summary{.ending = simulation_.ending().value_or(Ending::stopped),
                  .cause = simulation_.cause(),
                  .time = solver.time(),
                  .volume_drift = measured_.volume_drift,
                  .energy_gain = measured_.budget.energy_gain(),
                  .finest_cell = case_.problem.finest_cell(),
                  .warnings = measured_.warnings,
                  .steps = solver.steps(),
                  .cell_steps = solver.cell_steps(),
                  .numerics = solver.numerics(),
                  .ranks = simulation_.communicator().size()};
  if (case_.impact) summary.contacts = impact_metrics(*case_.impact, measured_.trajectory);
  if (case_.problem.film) add_film_results(case_, solver.flow().film, summary);
  if (case_.impact && case_.impact->shaking)
    summary.bouncing = find_bouncing(*case_.impact, measured_.trajectory);
  if (sphere_is_leaving(case_, measured_.trajectory)) {
    summary.warnings.emplace_back(
        "the run ended when the sphere reached the top of the domain; raise domain.size to follow it");
  }
  if (summary.ending == Ending::landed) summary.warnings.push_back(landing_warning(solver.flow()));
  judge_impact(case_, measured_.trajectory, summary);
  for (std::string& warning : conservation_warnings(measured_.budget))
    summary.warnings.push_back(std::move(warning));
  return summary;
}

bool ends_as_decided(const Case& simulated, Samples trajectory) {
  if (sphere_is_leaving(simulated, trajectory)) return true;
  if (!simulated.impact || !simulated.stop_when_decided || trajectory.size() < 2) return false;
  return schedules::passed_multiple(trajectory[trajectory.size() - 2].time, trajectory.back().time,
                                    time_between_judgements * simulated.impact->time_unit()) &&
         impact_metrics(*simulated.impact, trajectory).front().decided;
}

}  // namespace velia
