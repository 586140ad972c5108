// velia converge: one case at several levels.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "app/study/study.hpp"
#include "app/study/warning_list.hpp"
#include "app/text/input_error.hpp"
#include "app/text/json.hpp"
#include "app/text/spelling.hpp"
#include "app/text/variation.hpp"
#include "postprocess/metrics/convergence.hpp"

namespace velia {
namespace {

/// The kinematic match has the case's own spacing at this level, and half of it at the next.
constexpr int km_level = 9;

std::vector<int> parse_levels(const std::string& list) {
  std::set<int> levels;
  for (const std::string& text : expand_values(list)) {
    if (text.size() > 2 || !std::ranges::all_of(text, is_digit)) {
      throw InputError(fmt::format("--levels needs whole numbers, as in 7,8,9, not \"{}\"", excerpt(text)));
    }
    levels.insert(std::stoi(text));
  }
  if (levels.size() < 2)
    throw InputError("--levels needs two levels or more, and three to give an uncertainty");
  return {levels.begin(), levels.end()};
}

StudyRun plan_level(CaseSource source, const Case& base, int level) {
  if (base.model == Model::km) {
    source.settings.push_back(
        fmt::format("km.spacing={:.12g} R", std::ldexp(base.km.spacing, km_level - level)));
  } else {
    source.level = level;
  }
  StudyRun run = plan_run(fmt::format("level {}", level), source, true);
  if (!run.simulated) throw InputError(fmt::format("at level {}: {}", level, run.fault));
  return run;
}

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
  void add_level(int level, const Record& record) {
    levels_.push_back(level);
    records_.push_back(record);
  }

  void compose(const Case& base) {
    json_ = {{"format_version", 1},
             {"title", base.title},
             {"model", model_name(base.model)},
             {"method", "least squares"},
             {"levels", levels_}};
    rows_ = {{"level"}};
    for (const int level : levels_) rows_[0].push_back(std::to_string(level));
    rows_[0].insert(rows_[0].end(), {"order", "extrapolated", "uncertainty", "trend"});
    for (const Record& record : records_) json_["folders"].push_back(record.text("folder"));
    if (base.impact) add_outcomes();
    // A rigid sphere keeps its shape and is wetted, so it has no deformation, pole depth or film of its own.
    const bool rigid = base.impact && base.impact->rigid;
    for (const ShownMetric& metric : shown_metrics(records_.back(), base.impact.has_value())) {
      if (!rigid || metric.key != "max_deformation") add_metric(metric);
    }
    if (base.impact && base.model == Model::dns && !rigid) {
      add_metric({"max_pole_depth_m", "pole depth (mm)", 1e-3});
      add_film();
    }
    json_["suggested_levels"] = nullptr;
    if (base.model == Model::spring) {
      notes_.emplace_back("The spring model has no mesh: no level changes it.");
    } else {
      advise();
    }
    json_["notes"] = notes_;
    add_warnings();
  }

  bool empty() const { return records_.empty(); }
  const Json& json() const { return json_; }
  std::string table() const {
    std::string text = aligned_table(rows_);
    for (const std::string& note : notes_) text += fmt::format("\n{}", note);
    std::vector<std::string> names(levels_.size());
    std::ranges::transform(levels_, names.begin(), [](int level) { return fmt::format("level {}", level); });
    return (notes_.empty() ? text : text + '\n') + warning_list(names, records_);
  }

 private:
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
    json_[metric.key] = {{"levels", levels_}, {"values", listed}};
    json_[metric.key].update(estimate_json(estimate, trend, values.back().value.value_or(0)));
    row.insert(row.end(), {estimate.order ? fmt::format("{:.2f}", *estimate.order) : "-",
                           metric.show(estimate.extrapolated), metric.show(estimate.uncertainty),
                           std::string(trend) + trend_detail(metric, estimate)});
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

  std::vector<int> levels_;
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

ExitStatus converge_command(const ConvergeOptions& options) {
  return report_errors_with_mpi([&](Communicator world) {
    std::vector<int> levels = parse_levels(options.levels);
    CaseSource finest = options.source;
    finest.level = levels.back();
    const Case base = load_case(finest);
    std::vector<StudyRun> runs;
    runs.reserve(levels.size());
    for (const int level : levels) runs.push_back(plan_level(options.source, base, level));

    Study study(options.study, study_name(options.source, "converge"), world);
    // The finest run outlasts all the others together, so where they run side by side it goes first.
    const bool finest_first = study.workers() > 1;
    if (finest_first) std::ranges::reverse(runs);
    std::vector<Record> records = study.run(runs);
    if (finest_first) std::ranges::reverse(records);

    Report report;
    for (std::size_t k = 0; k < levels.size(); ++k) {
      if (records[k].text("status") == run_status::done) report.add_level(levels[k], records[k]);
    }
    if (!report.empty()) {
      report.compose(base);
      study.publish("convergence.json", json_text(report.json()));
      study.print(report.table());
      study.draw();
    }
    return study.conclude(records);
  });
}

}  // namespace velia
