#include "app/analyse/analyse_command.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "app/analyse/compared_run.hpp"
#include "app/analyse/trajectory_file.hpp"
#include "app/analyse/trial.hpp"
#include "app/analyse/trial_figures.hpp"
#include "app/run/folder/run_folder.hpp"
#include "app/text/input_error.hpp"
#include "app/text/json.hpp"
#include "postprocess/metrics/trial_statistics.hpp"

namespace velia {
namespace {

constexpr double outlier_level = 0.02;

/// The trials that rebounded and passed the outlier test.
struct Statistics {
  int count = 0;
  int outliers = 0;
  std::array<Spread, trial_metrics.size()> spreads;
};

/// A run's summary has the exact radius, which a coarse mesh blurs in its trajectory. Empty for other tables.
std::string radius_of_run(const std::filesystem::path& table) {
  if (table.filename() != file_names::trajectory) return "";
  const Json summary = read_json_object(table.parent_path() / file_names::summary);
  const auto radius = summary.find("radius_m");
  return radius != summary.end() && radius->is_number() ? fmt::format("{} m", radius->get<double>()) : "";
}

std::string left_out_warning(const Trial& trial) {
  constexpr std::size_t most_named = 8;
  const std::vector<int>& points = trial.rebound.left_out;
  std::vector<std::string> named;
  for (std::size_t k = 0; k < std::min(points.size(), most_named); ++k)
    named.push_back(
        fmt::format("line {} ({:.6g} s)", trial.table.lines[points[k]], trial.table.time[points[k]]));
  return fmt::format("{} left out as mistracked: {}{}",
                     points.size() == 1 ? "1 point was" : fmt::format("{} points were", points.size()),
                     fmt::join(named, ", "),
                     points.size() > most_named ? " and more, which --json lists" : "");
}

Trial measure(const std::string& file, TableOptions options) {
  if (options.radius.empty()) options.radius = radius_of_run(file);
  Trial trial{file, read_trajectory(file, options)};
  try {
    trial.rebound = fit_rebound(trial.table);
  } catch (const std::domain_error& fault) {
    const bool wrong_side = trial.table.height.front() <= 0 || std::ranges::min(trial.table.height) >= 0;
    // How the table was read may be the cause.
    for (const std::string& warning : trial.table.warnings)
      fmt::print(stderr, "warning: {}: {}\n", file, warning);
    throw InputError(fmt::format("{}: {}{}", file, fault.what(),
                                 wrong_side ? "; if the heights are not the south pole's above the still "
                                              "surface, see --surface, --downward and --point"
                                            : ""));
  }
  std::vector<std::string>& warnings = trial.rebound.warnings;
  if (!trial.rebound.left_out.empty()) warnings.insert(warnings.begin(), left_out_warning(trial));
  warnings.insert(warnings.begin(), trial.table.warnings.begin(), trial.table.warnings.end());
  return trial;
}

/// Names every file that is at fault, not only the first.
std::vector<Trial> measure_all(const AnalyseOptions& options, const std::vector<ComparedRun>& runs) {
  std::vector<Trial> trials;
  std::vector<std::string> faults;
  for (const std::string& file : options.files) {
    try {
      Trial& trial = trials.emplace_back(measure(file, options.table));
      for (const ComparedRun& run : runs) note_mismatches(trial, run, options.table.radius);
      for (const std::string& warning : trial.rebound.warnings)
        fmt::print(stderr, "warning: {}: {}\n", file, warning);
    } catch (const InputError& fault) {
      faults.emplace_back(fault.what());
    }
  }
  if (!faults.empty()) throw InputError(fmt::format("{}", fmt::join(faults, "\n")));
  return trials;
}

/// As in the paper, the test is on the restitution, and a rejected trial is left out of every mean.
Statistics combine(std::vector<Trial>& trials) {
  std::vector<Trial*> rebounds;
  std::vector<double> restitutions;
  for (Trial& trial : trials) {
    if (!trial.rebound.restitution) continue;
    rebounds.push_back(&trial);
    restitutions.push_back(trial.rebound.restitution->value);
  }
  const std::vector<bool> rejected = thompson_outliers(restitutions, outlier_level);
  for (std::size_t i = 0; i < rebounds.size(); ++i) rebounds[i]->outlier = rejected[i];

  Statistics statistics;
  statistics.outliers =
      static_cast<int>(std::erase_if(rebounds, [](const Trial* trial) { return trial->outlier; }));
  statistics.count = static_cast<int>(rebounds.size());
  for (std::size_t m = 0; m < trial_metrics.size(); ++m) {
    std::vector<double> values;
    for (const Trial* trial : rebounds) {
      if (const std::optional<Estimate> estimate = trial->values()[m]) values.push_back(estimate->value);
    }
    statistics.spreads[m] = spread(values);
  }
  const Spread& speed = statistics.spreads.front();
  if (speed.deviation > 0.1 * speed.mean.value_or(0)) {
    fmt::print(
        stderr,
        "warning: the impact speeds differ by over 10%, so the files may not be repeats of one trial\n");
  }
  return statistics;
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json left_out_json(const Trial& trial) {
  Json list = Json::array();
  for (const int i : trial.rebound.left_out) {
    list.push_back({{"line", trial.table.lines[i]},
                    {"time_s", trial.table.time[i]},
                    {"south_pole_m", trial.table.height[i]}});
  }
  return list;
}

Json scatter_json(const MeasuredRebound& rebound, FittedArc::Part part) {
  const auto arc = std::ranges::find(rebound.arcs, part, &FittedArc::part);
  return arc == rebound.arcs.end() ? Json() : Json(arc->parabola.scatter());
}

Json runs_json(const std::vector<ComparedRun>& runs) {
  Json list = Json::array();
  for (const ComparedRun& run : runs) {
    Json object{{"folder", run.folder}, {"outcome", run.outcome}};
    for (std::size_t m = 0; m < trial_metrics.size(); ++m)
      object[trial_metrics[m].key] = or_null(run.values[m]);
    list.push_back(std::move(object));
  }
  return list;
}

void print_json(const std::vector<Trial>& trials, const Statistics& statistics,
                const std::vector<ComparedRun>& runs) {
  Json group{{"count", statistics.count}, {"outliers", statistics.outliers}};
  for (std::size_t m = 0; m < trial_metrics.size(); ++m) {
    group["mean"][trial_metrics[m].key] = or_null(statistics.spreads[m].mean);
    group["standard_deviation"][trial_metrics[m].key] = or_null(statistics.spreads[m].deviation);
  }
  Json list = Json::array();
  for (const Trial& trial : trials) {
    const MeasuredRebound& rebound = trial.rebound;
    Json object{{"file", trial.file},
                {"outcome", rebound.restitution ? "bounce" : "undecided"},
                {"touch_down_time_s", rebound.touch_down_time.value}};
    Json uncertainty{{"touch_down_time_s", or_null(rebound.touch_down_time.uncertainty)}};
    for (std::size_t m = 0; m < trial_metrics.size(); ++m) {
      const std::optional<Estimate> estimate = trial.values()[m];
      object[trial_metrics[m].key] = estimate ? Json(estimate->value) : Json();
      uncertainty[trial_metrics[m].key] = estimate ? or_null(estimate->uncertainty) : Json();
    }
    object.update(Json{{"uncertainty", uncertainty},
                       {"points_before", rebound.points_before},
                       {"points_after", rebound.points_after},
                       {"scatter_before_m", scatter_json(rebound, FittedArc::Part::fall)},
                       {"scatter_after_m", scatter_json(rebound, FittedArc::Part::rise)},
                       {"left_out", left_out_json(trial)},
                       {"sheet", text_or_null(trial.table.sheet)},
                       {"track", text_or_null(trial.table.track)},
                       {"time_column", text_or_null(trial.table.time_column)},
                       {"height_column", trial.table.height_column},
                       {"outlier", trial.outlier},
                       {"trials", group},
                       {"runs", runs_json(runs)},
                       {"warnings", rebound.warnings}});
    list.push_back(std::move(object));
  }
  fmt::print("{}", json_text(list));
}

/// To two digits of the uncertainty, and at most four decimals.
std::string with_uncertainty(double value, std::optional<double> uncertainty, double scale) {
  if (!uncertainty) return fmt::format("{:.4g}", value * scale);
  const int decimals =
      std::max(0, 1 - static_cast<int>(std::floor(std::log10(std::max(*uncertainty * scale, 1e-3)))));
  return fmt::format("{:.{}f} +- {:.{}f}", value * scale, decimals, *uncertainty * scale, decimals);
}

void print_cell(std::string_view text) { fmt::print("{:<21} ", text); }

void print_table(const std::vector<Trial>& trials, const Statistics& statistics) {
  for (const TrialMetric& metric : trial_metrics) print_cell(metric.title);
  fmt::print("file\n");
  for (const Trial& trial : trials) {
    for (std::size_t m = 0; m < trial_metrics.size(); ++m) {
      const std::optional<Estimate> estimate = trial.values()[m];
      print_cell(estimate ? with_uncertainty(estimate->value, estimate->uncertainty, trial_metrics[m].scale)
                          : "-");
    }
    fmt::print("{}{}\n", trial.file, trial.outlier ? " (outlier)" : "");
  }
  if (statistics.count < 2) return;
  fmt::print("\n");
  for (std::size_t m = 0; m < trial_metrics.size(); ++m) {
    const auto& [mean, deviation] = statistics.spreads[m];
    print_cell(mean ? with_uncertainty(*mean, deviation, trial_metrics[m].scale) : "-");
  }
  fmt::print("mean +- standard deviation of {} rebounds\n", statistics.count);
}

/// Each with its difference from the one trial, or from the mean of several.
void print_runs(const std::vector<ComparedRun>& runs, const std::vector<Trial>& trials,
                const Statistics& statistics) {
  for (const ComparedRun& run : runs) {
    for (std::size_t m = 0; m < trial_metrics.size(); ++m) {
      std::optional<double> measured = statistics.spreads[m].mean;
      if (const auto only = trials.front().values()[m]; only && trials.size() == 1) measured = only->value;
      const std::optional<double> value = run.values[m];
      std::string cell = value ? with_uncertainty(*value, {}, trial_metrics[m].scale) : "-";
      if (value && measured) cell += fmt::format(" ({:+.1f}%)", 100 * (*value / *measured - 1));
      print_cell(cell);
    }
    fmt::print("{} (simulated: {})\n", run.folder, run.outcome);
  }
}

void print_csv(const Trial& trial) {
  fmt::print("time_s,south_pole_m\n");
  for (std::size_t i = 0; i < trial.table.time.size(); ++i) {
    fmt::print("{:.12g},{:.12g}\n", trial.table.time[i] - trial.rebound.touch_down_time.value,
               trial.table.height[i]);
  }
}

}  // namespace

ExitStatus analyse_command(const AnalyseOptions& options) {
  if (options.csv && options.files.size() != 1)
    throw InputError("--csv prints one trajectory; give one file");
  std::vector<ComparedRun> runs;
  runs.reserve(options.runs.size());
  for (const std::string& folder : options.runs) runs.push_back(read_compared_run(folder));
  std::vector<Trial> trials = measure_all(options, runs);
  for (const ComparedRun& run : runs) {
    for (const std::string& warning : run.warnings)
      fmt::print(stderr, "warning: {}: {}\n", run.folder, warning);
  }
  const Statistics statistics = combine(trials);
  if (options.csv) {
    print_csv(trials.front());
  } else if (options.json) {
    print_json(trials, statistics, runs);
  } else {
    print_table(trials, statistics);
    print_runs(runs, trials, statistics);
  }
  const bool draws = options.plot || !runs.empty() || !options.output.empty() || !options.formats.empty();
  return draws ? draw_trials(trials, options) : ExitStatus::done;
}

}  // namespace velia
