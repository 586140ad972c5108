#pragma once

#include "app/case/case.hpp"
#include "app/run/model_run.hpp"

namespace velia {

/// Follows an impact with the kinematic match. Throws InputError if the case does not suit it.
ModelRun run_km(const Case& simulated);

}  // namespace velia
