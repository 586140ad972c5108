#pragma once

#include "app/case/case.hpp"
#include "app/run/model_run.hpp"

namespace velia {

/// The spring model's estimates for an impact. Throws InputError for any other case.
ModelRun run_spring(const Case& simulated);

}  // namespace velia
