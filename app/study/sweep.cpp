// velia sweep: every combination of some keys' values, into one table.
#include "app/study/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "app/study/study.hpp"
#include "app/study/warning_list.hpp"
#include "app/text/angle.hpp"
#include "app/text/input_error.hpp"
#include "app/text/json.hpp"
#include "app/text/spelling.hpp"
#include "app/text/units.hpp"

namespace velia {
namespace {

std::vector<std::vector<std::string>> combinations(std::span<const Variation> variations) {
  std::vector<std::vector<std::string>> all(1);
  for (const Variation& variation : variations) {
    if (std::ranges::count(variations, variation.key, &Variation::key) > 1) {
      throw InputError(
          fmt::format("--vary names {} twice: join its values in one list", excerpt(variation.key)));
    }
    if (all.size() * variation.values.size() > most_runs) {
      throw InputError(fmt::format("the sweep has more than {} runs", most_runs));
    }
    std::vector<std::vector<std::string>> longer;
    for (const auto& start : all) {
      for (const std::string& value : variation.values) longer.emplace_back(start).push_back(value);
    }
    all = std::move(longer);
  }
  return all;
}

/// The value in SI; for a run with no valid case, as nearly as can be told without one.
Record::Value table_value(const StudyRun& run, const std::string& key, const std::string& written) {
  Record::Value value = run.value_of(key);
  if (std::holds_alternative<double>(value)) return value;
  if (const auto angle = as_angle(written)) return angle->value;
  try {
    return parse_quantity(written).value;
  } catch (const InputError&) {
    return written;
  }
}

/// A flag would silently win over the values of the key that it sets.
void refuse_overriding_flag(const CaseSource& source, const std::string& key) {
  if (key == "mesh.max_level" && source.level)
    throw InputError("--level cannot be given while mesh.max_level varies");
  if (key == "model" && source.model) throw InputError("--model cannot be given while model varies");
}

}  // namespace

std::vector<ShownMetric> Sweep::metrics() const {
  for (const StudyRun& run : runs) {
    if (run.simulated) return own_metrics(*run.simulated);
  }
  return {};
}

Sweep plan_sweep(const CaseSource& source, std::span<const Variation> variations, bool fields_by_default) {
  for (const Variation& variation : variations) refuse_overriding_flag(source, variation.key);
  Sweep sweep{.written = combinations(variations)};
  for (const std::vector<std::string>& values : sweep.written) {
    CaseSource changed = source;
    for (std::size_t k = 0; k < values.size(); ++k)
      changed.settings.push_back(variations[k].key + '=' + values[k]);
    const StudyRun& run = sweep.runs.emplace_back(
        plan_run(fmt::format("{}", fmt::join(values, ", ")), changed, fields_by_default));
    Record& varied = sweep.varied.emplace_back();
    for (std::size_t k = 0; k < values.size(); ++k) {
      varied.add(variations[k].key, table_value(run, variations[k].key, values[k]));
    }
  }
  if (std::ranges::none_of(sweep.runs, [](const StudyRun& run) { return run.simulated.has_value(); })) {
    throw InputError(sweep.runs.front().fault);
  }
  return sweep;
}

std::string runs_table(const std::vector<std::string>& lead_headings,
                       std::span<const std::vector<std::string>> leads, std::span<const Record> records,
                       const std::vector<ShownMetric>& own) {
  std::vector<ShownMetric> metrics = shown_metrics({}, true);
  metrics.push_back({"volume_drift", "volume drift"});
  std::erase_if(metrics, [&](const ShownMetric& metric) {
    return std::ranges::count(own, metric.key, &ShownMetric::key) > 0 ||
           std::ranges::none_of(records, [&](const Record& record) {
             const auto value = record.number(metric.key);
             return value &&
                    (*value != 0 || metric.key != "max_deformation");  // a rigid sphere has none to show
           });
  });
  metrics.resize(std::min<std::size_t>(metrics.size(), 4));
  if (std::ranges::any_of(records,
                          [](const Record& record) { return record.number("film_axis_m").has_value(); }))
    metrics.insert(metrics.begin(), {{"min_film_m", "min_film_m"}, {"film_broke_s", "film_broke_s"}});
  metrics.insert(metrics.begin(), own.begin(), own.end());
  if (std::ranges::any_of(records, [](const Record& record) { return record.number("warnings") > 0; }))
    metrics.push_back({"warnings", "warnings"});

  std::vector<std::vector<std::string>> rows{lead_headings};
  rows[0].emplace_back("outcome");
  for (const ShownMetric& metric : metrics) rows[0].push_back(metric.heading);
  std::vector<std::string> names;
  for (std::size_t k = 0; k < records.size(); ++k) {
    std::vector<std::string>& row = rows.emplace_back(leads[k]);
    std::vector<std::string> name = row;
    std::erase(name, "");
    names.push_back(fmt::to_string(fmt::join(name, ", ")));
    const std::string mode = records[k].text("bouncing_mode");
    row.push_back(mode.empty() ? run_verdict(records[k]) : mode);
    for (const ShownMetric& metric : metrics) row.push_back(metric.show(records[k].number(metric.key)));
  }
  return aligned_table(rows) + warning_list(names, records);
}

Record describe_key(const std::string& key, const std::string& sample_value) {
  Quantity unit{.value = 1};
  const std::string name = written_unit(sample_value);
  if (is_angle_unit(name) || key.ends_with("_angle")) {
    unit.unit = "deg";  // as in the table, however it was written
  } else if (!name.empty()) {
    unit = parse_unit(name, {.radius = 1, .speed = 1});
    // R and V differ from run to run, and a kinematic viscosity is kept as a dynamic one.
    const bool kinematic = unit.dimension == dimension::kinematic_viscosity;
    if (kinematic || is_relative_unit(name))
      unit = {.value = 1, .unit = si_unit(kinematic ? dimension::dynamic_viscosity : unit.dimension)};
  }
  return {{{"key", key}, {"unit", unit.unit}, {"unit_in_si", unit.value}}};
}

ExitStatus sweep_command(const SweepOptions& options) {
  return report_errors_with_mpi([&](Communicator world) {
    std::vector<Variation> variations(options.variations.size());
    std::ranges::transform(options.variations, variations.begin(), parse_variation);
    Sweep sweep = plan_sweep(options.source, variations);

    Study study(options.study, study_name(options.source, "sweep"), world);
    Json about = {{"format_version", 1}};
    std::vector<std::string> keys;
    for (const auto& [key, values] : variations) {
      about["varied"].push_back(record_json(describe_key(key, values.back())));
      keys.push_back(key);
    }
    for (const ShownMetric& metric : sweep.metrics()) about["metrics"].push_back(metric.key);
    const std::vector<Record> records = study.run(sweep.runs);
    for (std::size_t k = 0; k < records.size(); ++k) sweep.varied[k].add(records[k]);
    study.publish("sweep.json", json_text(about));
    study.publish("sweep.csv", csv_table(sweep.varied));
    study.print(runs_table(keys, sweep.written, records, sweep.metrics()));
    return study.conclude(records);
  });
}

}  // namespace velia
