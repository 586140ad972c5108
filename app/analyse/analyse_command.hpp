#pragma once

#include <string>
#include <vector>

#include "app/analyse/table_options.hpp"
#include "app/system/exit_status.hpp"

namespace velia {

struct AnalyseOptions {
  std::vector<std::string> files;  ///< several are repeated trials
  TableOptions table;
  bool json = false;
  bool csv = false;                  ///< print the trajectory as it was understood, instead of its metrics
  bool plot = false;                 ///< draw the fits
  std::vector<std::string> runs;     ///< folders of simulations to compare with, which implies `plot`
  std::string output;                ///< empty for figures/ beside the first file; implies `plot`
  std::vector<std::string> formats;  ///< empty for all
};

/// `velia analyse`: the metrics of measured trajectories.
ExitStatus analyse_command(const AnalyseOptions& options);

}  // namespace velia
