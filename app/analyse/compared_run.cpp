#include "app/analyse/compared_run.hpp"

#include <fmt/core.h>

#include <cmath>
#include <filesystem>

#include "app/run/folder/run_folder.hpp"
#include "app/text/input_error.hpp"
#include "app/text/json.hpp"
#include "app/text/units.hpp"

namespace velia {
namespace {

/// A run that differs from a trial by more is of another impact.
constexpr double same_impact = 0.03;

std::optional<double> number_at(const Json& object, const char* key) {
  const auto found = object.find(key);
  if (found == object.end() || !found->is_number()) return {};
  return found->get<double>();
}

/// `velia track` writes the sphere's size beside its table.
std::optional<double> tracked_radius(std::filesystem::path table) {
  const Json track = read_json_object(table.replace_extension(".json"));
  const auto pixels = number_at(track, "radius_px");
  const auto pixel_size = number_at(track, "pixel_size_m");
  if (!pixels || !pixel_size) return {};
  return *pixels * *pixel_size;
}

}  // namespace

ComparedRun read_compared_run(const std::string& folder) {
  const Json summary = read_json_object(std::filesystem::path(folder) / file_names::summary);
  const auto radius = number_at(summary, "radius_m");
  if (!radius || !summary.value("outcome", Json()).is_string()) {
    throw InputError(
        fmt::format("--compare: {} has no {} of a sphere's impact; name the folder of one finished run",
                    folder, file_names::summary));
  }
  ComparedRun run{folder, summary["outcome"].get<std::string>(), *radius};
  for (std::size_t m = 0; m < trial_metrics.size(); ++m)
    run.values[m] = number_at(summary, trial_metrics[m].key);
  for (const Json& warning : summary.value("warnings", Json::array())) {
    if (warning.is_string()) run.warnings.push_back(warning.get<std::string>());
  }
  return run;
}

void note_mismatches(Trial& trial, const ComparedRun& run, const std::string& radius) {
  const auto note = [&](const char* name, const char* key, std::optional<double> measured,
                        std::optional<double> simulated, double scale, const char* unit) {
    if (!measured || !simulated || std::abs(*simulated - *measured) <= same_impact * *measured) return;
    trial.rebound.warnings.push_back(fmt::format(
        "{0} is of another impact: its {1} is {2:.4g} {4}; run it with --set 'sphere.{5}={3:.4g} {4}'",
        run.folder, name, *simulated * scale, *measured * scale, unit, key));
  };
  note("radius", "radius", radius.empty() ? tracked_radius(trial.file) : parse_si(radius, dimension::length),
       run.radius, 1e3, "mm");
  note("speed", "impact_speed", trial.rebound.impact_speed.value, run.values.front(), 1e2, "cm/s");
}

}  // namespace velia
