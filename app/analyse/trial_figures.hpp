#pragma once

#include <vector>

#include "app/analyse/analyse_command.hpp"
#include "app/analyse/trial.hpp"

namespace velia {

/// Draws each trial with its fits, and all of them over the runs that the options name.
ExitStatus draw_trials(const std::vector<Trial>& trials, const AnalyseOptions& options);

}  // namespace velia
