#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "app/analyse/trial.hpp"

namespace velia {

/// A simulated impact, as its summary gives it.
struct ComparedRun {
  std::string folder;
  std::string outcome;
  double radius = 0;
  std::array<std::optional<double>, trial_metrics.size()> values;
  std::vector<std::string> warnings;
};

/// Throws InputError unless the folder holds the results of an impact.
ComparedRun read_compared_run(const std::string& folder);

/// Adds a warning to the trial if the run is of another sphere or speed. `radius` is the flag's, or empty.
void note_mismatches(Trial& trial, const ComparedRun& run, const std::string& radius);

}  // namespace velia
