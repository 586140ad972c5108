#include "app/study/convergence_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "app/study/study_run.hpp"
#include "app/study/warning_list.hpp"
#include "app/text/json.hpp"
#include "postprocess/metrics/convergence.hpp"

namespace velia {
namespace {

/// The heading without its unit.
std::string name_of(const ShownMetric& metric) { return metric.heading.substr(0, metric.heading.find(" (")); }

Json estimate_json(const ConvergenceEstimate& estimate, std::string_view trend, double finest) {
  const auto& uncertainty = estimate.uncertainty;
  return {{"order", or_null(estimate.order)},
          {"extrapolated", or_null(estimate.extrapolated)},
          {"uncertainty", or_null(uncertainty)},
          {"spread", or_null(estimate.spread)},
          {"trend", trend},
          {"interval", uncertainty ? Json{finest - *uncertainty, finest + *uncertainty} : Json()},
          {"observed_order", or_null(estimate.observed_order)},
          {"fit", estimate.fit ? Json(expansion_name(estimate.fit->expansion)) : Json()},
          {"scatter", estimate.fit ? Json(estimate.fit->scatter) : Json()}};
}

/// What follows the trend's name in the table.
std::string trend_detail(const ShownMetric& metric, const ConvergenceEstimate& estimate) {
  if (estimate.trend == Trend::order_too_low || estimate.trend == Trend::order_too_high) {
    return estimate.observed_order ? fmt::format(" ({:.2f})", *estimate.observed_order) : "";
  }
  return !estimate.uncertainty && estimate.spread.value_or(0) > 0 ? "; spread " + metric.show(estimate.spread)
                                                                  : "";
}

/// The runs that are done, coarsest first, and what they say.
class Report {
 public:
  Report(const Case& base, const std::vector<Rung>& rungs, bool refines_step) : refines_step_(refines_step) {
    rows_ = {{refines_step ? "step" : "level"}};
    axis_ = {{"levels", Json::array()}};
    for (const Rung& rung : rungs) {
      levels_.push_back(rung.level);
      labels_.push_back(rung.label);
      records_.push_back(rung.record);
      rows_[0].push_back(rung.label.substr(rung.label.find(' ') + 1));
      axis_["levels"].push_back(refines_step ? base.problem.refinement.max_level : rung.level);
      if (refines_step)
        axis_["step_factors"].push_back(std::ldexp(base.problem.numerics.step_factor, -rung.level));
    }
    rows_[0].insert(rows_[0].end(), {"order", "extrapolated", "uncertainty", "trend"});
    if (refines_step) rows_[0].insert(rows_[0].end() - 1, "first's error");
  }

  void compose(const Case& base) {
    json_ = {{"format_version", 1},
             {"title", base.title},
             {"model", model_name(base.model)},
             {"method", "least squares"},
             {"refine", refines_step_ ? "step" : "mesh"}};
    json_.update(axis_);
    if (refines_step_) add_steps();
    for (const Record& record : records_) json_["folders"].push_back(record.text("folder"));
    if (base.impact) add_outcomes();
    // Their last rows are at other times and places.
    const auto has_landed = [](const Record& record) { return record.text("ended") == "landed"; };
    const bool landed = !base.impact && std::ranges::any_of(records_, has_landed);
    if (landed) same_outcome_ = false;
    // A rigid sphere keeps its shape and is wetted, so it has no deformation, pole depth or film of its own.
    const bool rigid = base.impact && base.impact->rigid;
    for (const ShownMetric& metric : own_metrics(base)) {
      json_["metrics"].push_back(metric.key);
      add_metric(metric);
    }
    for (const ShownMetric& metric : shown_metrics(records_.back(), base.impact.has_value())) {
      if (json_.contains(metric.key) || (rigid && metric.key == "max_deformation")) continue;
      // A general case that names its metrics has said which results matter.
      base.impact || base.metrics.empty() ? add_metric(metric) : add_unlisted(metric);
    }
    if (base.impact && base.model == Model::dns && !rigid) {
      add_metric({"max_pole_depth_m", "pole depth (mm)", 1e-3});
      if (!refines_step_ && !base.problem.film) add_film();
    }
    if (base.problem.film) {
      const bool in_si = !base.dimensionless;
      add_metric({"film_axis_m", in_si ? "film on the axis (um)" : "film on the axis", in_si ? 1e-6 : 1});
      add_metric({"min_film_m", in_si ? "thinnest film (um)" : "thinnest film", in_si ? 1e-6 : 1});
    }
    json_["suggested_levels"] = nullptr;
    if (base.model == Model::spring) {
      notes_.emplace_back("The spring model has no mesh: no level changes it.");
    } else if (landed) {
      notes_.emplace_back(
          "A solid ended a run early, so no order or uncertainty is claimed. Lower time.end to compare the "
          "runs.");
    } else if (refines_step_) {
      advise_on_step();
    } else {
      advise();
    }
    json_["notes"] = notes_;
    add_warnings();
  }

  const Json& json() const { return json_; }
  std::string table() const {
    std::string text = aligned_table(rows_);
    for (const std::string& note : notes_) text += fmt::format("\n{}", note);
    return (notes_.empty() ? text : text + '\n') + warning_list(labels_, records_);
  }

 private:
  void add_steps() {
    std::vector<std::string> row{"steps"};
    for (const Record& record : records_) {
      const auto steps = static_cast<std::int64_t>(record.number("steps").value_or(0));
      json_["steps"].push_back(steps);
      row.push_back(std::to_string(steps));
    }
    rows_.push_back(row);
  }

  void add_outcomes() {
    std::vector<std::string> outcomes(records_.size());
    std::ranges::transform(records_, outcomes.begin(), run_verdict);
    json_["outcomes"] = outcomes;
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
      if (outcomes[k] != outcomes.back()) first_comparable_ = k + 1;
    }
    same_outcome_ = first_comparable_ == 0;
    outcomes.insert(outcomes.begin(), "outcome");
    rows_.push_back(outcomes);
  }

  void add_warnings() {
    std::vector<std::string> row{"warnings"};
    bool any = false;
    for (const Record& record : records_) {
      const std::vector<std::string> warnings = warnings_in(record);
      json_["warnings"].push_back(warnings);
      row.push_back(std::to_string(warnings.size()));
      any = any || !warnings.empty();
    }
    if (any) rows_.push_back(row);
  }

  std::vector<LevelValue> values_of(const ShownMetric& metric) const {
    std::vector<LevelValue> values(levels_.size());
    for (std::size_t k = 0; k < levels_.size(); ++k) values[k] = {levels_[k], records_[k].number(metric.key)};
    return values;
  }

  void list(const ShownMetric& metric, const ConvergenceEstimate& estimate, std::string_view trend) {
    Json listed = Json::array();
    std::vector<std::string> row{metric.heading};
    const std::vector<LevelValue> values = values_of(metric);
    for (const LevelValue& at : values) {
      listed.push_back(or_null(at.value));
      row.push_back(metric.show(at.value));
    }
    json_[metric.key] = axis_;
    json_[metric.key]["values"] = listed;
    json_[metric.key].update(estimate_json(estimate, trend, values.back().value.value_or(0)));
    row.insert(row.end(), {estimate.order ? fmt::format("{:.2f}", *estimate.order) : "-",
                           metric.show(estimate.extrapolated), metric.show(estimate.uncertainty),
                           std::string(trend) + trend_detail(metric, estimate)});
    if (refines_step_) {
      const std::optional<double> first = values.front().value;
      const std::optional<double> best = estimate.extrapolated ? estimate.extrapolated : values.back().value;
      const bool known = first && best && same_outcome_ && values.size() > 1;
      json_[metric.key]["step_error"] = known ? Json(*first - *best) : Json();
      row.insert(row.end() - 1,
                 known && *best != 0 ? fmt::format("{:+.2g}%", 100 * (*first / *best - 1)) : "-");
    }
    if (std::ranges::any_of(values, [](const LevelValue& at) { return at.value.has_value(); }))
      rows_.push_back(row);
  }

  void add_metric(const ShownMetric& metric) {
    const std::vector<LevelValue> values = values_of(metric);
    const ConvergenceEstimate estimate = estimate_convergence(values, same_outcome_);
    list(metric, estimate, trend_name(estimate.trend));
    if (estimate.uncertainty) (estimate.extrapolated ? extrapolated_ : unsettled_).push_back(name_of(metric));
    if (!values.back().value) return;
    for (std::size_t k = first_comparable_; k < values.size(); ++k) {
      if (!values[k].value) first_comparable_ = k + 1;
    }
  }

  void add_unlisted(const ShownMetric& metric) {
    const std::size_t rows = rows_.size();
    const ConvergenceEstimate estimate = estimate_convergence(values_of(metric), same_outcome_);
    list(metric, estimate, trend_name(estimate.trend));
    rows_.resize(rows);
  }

  // A film thinner than a cell follows the cell and not the physics, so it has no limit to extrapolate to.
  void add_film() {
    const ShownMetric metric{"min_film_m", "thinnest film (um)", 1e-6};
    Json film;
    std::vector<std::string> row{"thinnest film (cells)"};
    std::vector<int> unresolved;
    for (std::size_t k = 0; k < levels_.size(); ++k) {
      const auto thickness = records_[k].number(metric.key);
      const auto cell = records_[k].number("finest_cell_m");
      const bool below = thickness && cell && *thickness < *cell;
      if (below) unresolved.push_back(levels_[k]);
      film["finest_cell_m"].push_back(or_null(cell));
      film["below_one_cell"].push_back(below);
      row.push_back(thickness && cell ? fmt::format("{:.2f}", *thickness / *cell) : "-");
    }
    if (unresolved.empty()) {
      add_metric(metric);
    } else {
      list(metric, {}, "below one cell");
      film["spread"] = or_null(estimate_convergence(values_of(metric), same_outcome_).spread);
      notes_.push_back(fmt::format("The air film is below one cell at level {}: it is not resolved there.",
                                   fmt::join(unresolved, ", ")));
    }
    json_[metric.key].update(film);
    rows_.push_back(row);
  }

  void advise_on_step() {
    notes_.emplace_back(
        same_outcome_
            ? "The first's error is against the extrapolated value, or else the shortest step's. It "
              "covers the step alone; time.step_factor shortens that."
            : "The outcome changes with the step, so no order or uncertainty is claimed.");
    if (levels_.size() < 3)
      notes_.emplace_back("An uncertainty needs two halvings, since two runs can agree by chance.");
  }

  /// Says what the numbers mean, what these levels cannot tell, and which levels could.
  void advise() {
    if (!extrapolated_.empty() || !unsettled_.empty()) {
      notes_.push_back(fmt::format(
          "Quote level {}'s value with its uncertainty, which covers the mesh alone.", levels_.back()));
    }
    if (!unsettled_.empty()) {
      notes_.push_back(
          fmt::format("These levels do not support an extrapolation of: {}.", fmt::join(unsettled_, ", ")));
    }
    const std::string_view lack = shortcoming();
    if (!lack.empty()) notes_.emplace_back(lack);
    if (!lack.empty() || !unsettled_.empty()) suggest_levels();
  }

  /// What is wrong with the set of levels itself, or nothing.
  std::string_view shortcoming() const {
    if (!same_outcome_) return "The outcome changes between levels, so no order or uncertainty is claimed.";
    if (first_comparable_ > 0) return "A coarser level lacks a metric of the finest.";
    if (levels_.size() < 3) return "An uncertainty needs three levels, since two can agree by chance.";
    if (levels_.size() == 3 && !extrapolated_.empty())
      return "Three levels give an order, but cannot check it.";
    return {};
  }

  /// Notes the levels to run next: those that can be compared with the finest, and what they need.
  void suggest_levels() {
    std::vector<int> levels(levels_.begin() + static_cast<std::ptrdiff_t>(first_comparable_), levels_.end());
    std::vector<int> added;
    while (levels.size() < 3 || (first_comparable_ == 0 && added.empty())) {
      added.push_back(level_to_add(levels));
      levels.insert(std::ranges::upper_bound(levels, added.back()), added.back());
    }
    std::vector<std::string> changes;
    if (first_comparable_ > 0) changes.push_back(fmt::format("start at level {}", levels.front()));
    if (!added.empty()) changes.push_back(fmt::format("add level {}", fmt::join(added, " and ")));
    notes_.push_back(fmt::format("Next, {}: --levels {} reuses the finished runs.",
                                 fmt::join(changes, ", and "), fmt::join(levels, ",")));
    json_["suggested_levels"] = levels;
  }

  bool refines_step_;
  Json axis_;  ///< what sets the runs apart
  std::vector<int> levels_;
  std::vector<std::string> labels_;
  std::vector<Record> records_;
  bool same_outcome_ = true;
  std::size_t first_comparable_ = 0;  ///< from here on, the levels have the finest one's outcome and metrics
  std::vector<std::string> extrapolated_;  ///< the names of the metrics that have a limit
  std::vector<std::string> unsettled_;     ///< and of those that have only an uncertainty
  Json json_ = Json::object();
  std::vector<std::vector<std::string>> rows_;
  std::vector<std::string> notes_;
};

}  // namespace

ConvergenceReport report_convergence(const Case& base, const std::vector<Rung>& rungs, bool refines_step) {
  Report report(base, rungs, refines_step);
  report.compose(base);
  return {json_text(report.json()), report.table()};
}

}  // namespace velia
