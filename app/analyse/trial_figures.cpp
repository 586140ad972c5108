#include "app/analyse/trial_figures.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "app/analyse/scratch_file.hpp"
#include "app/plot/plot.hpp"
#include "app/system/process.hpp"
#include "app/text/json.hpp"

namespace velia {
namespace {

/// A longer track is thinned, but keeps the points that were left out.
constexpr std::size_t most_points = 4000;

/// Times count from touch-down. A parabola is its coefficients in that time, from the highest power down.
Json drawing_of(const Trial& trial) {
  const MeasuredRebound& rebound = trial.rebound;
  const double zero = rebound.touch_down_time.value;
  std::vector<double> time;
  std::vector<double> height;
  std::vector<bool> left_out;
  const std::size_t stride = 1 + trial.table.time.size() / most_points;
  for (std::size_t i = 0; i < trial.table.time.size(); ++i) {
    const bool is_left_out = std::ranges::binary_search(rebound.left_out, static_cast<int>(i));
    if (i % stride != 0 && !is_left_out) continue;
    time.push_back(trial.table.time[i] - zero);
    height.push_back(trial.table.height[i]);
    left_out.push_back(is_left_out);
  }
  Json drawing{{"file", trial.file},
               {"time", time},
               {"height", height},
               {"left_out", left_out},
               {"arcs", Json::object()}};
  for (const auto& [part, start, stop, parabola] : rebound.arcs) {
    constexpr std::array names{"fall", "dip", "rise"};
    drawing["arcs"][names[static_cast<int>(part)]] = {
        {"start", start - zero},
        {"stop", stop - zero},
        {"scatter", parabola.scatter()},
        {"coefficients", {parabola.acceleration() / 2, parabola.velocity(zero), parabola.height(zero)}}};
  }
  for (std::size_t m = 0; m < trial_metrics.size(); ++m) {
    const std::optional<Estimate> estimate = trial.values()[m];
    drawing["metrics"][trial_metrics[m].key] = estimate ? Json(estimate->value) : Json();
  }
  return drawing;
}

}  // namespace

ExitStatus draw_trials(const std::vector<Trial>& trials, const AnalyseOptions& options) {
  Json drawings = Json::array();
  for (const Trial& trial : trials) drawings.push_back(drawing_of(trial));
  if (std::fflush(stdout) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot print the metrics");
  const ScratchFile file(json_text(drawings));

  // A table that came through a pipe has no folder.
  const std::filesystem::path first = options.files.front();
  const bool has_folder = std::filesystem::is_regular_file(first) && first.parent_path() != "/dev";
  const std::filesystem::path beside = (has_folder ? first.parent_path() : "") / "figures";
  std::vector<std::string> arguments{
      "--velia=" + this_program().string(), "--trials=" + file.path(),
      "--output=" + (options.output.empty() ? beside.string() : options.output)};
  for (const std::string& format : options.formats) arguments.push_back("--format=" + format);
  if (options.json || options.csv) arguments.emplace_back("--quiet");
  if (!options.runs.empty()) arguments.emplace_back("--");
  arguments.insert(arguments.end(), options.runs.begin(), options.runs.end());
  return run_plot_package(arguments);
}

}  // namespace velia
