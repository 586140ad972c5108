#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "app/study/record.hpp"

namespace velia {

/// A finished run of a convergence study.
struct Rung {
  int level = 0;  ///< of the mesh; in a study of the step, how often that was halved
  std::string label;
  Record record;
};

struct ConvergenceReport {
  std::string json;
  std::string table;
};

/// What the runs say. There must be one, and the coarsest comes first. `base` is the case at its finest level
/// and its own step.
ConvergenceReport report_convergence(const Case& base, const std::vector<Rung>& rungs, bool refines_step);

}  // namespace velia
