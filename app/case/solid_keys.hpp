#pragma once

#include <optional>

#include "app/case/toml/values.hpp"

namespace velia {

/// [solid.NAME], once the problem has its domain, boundaries, tracers and levels.
std::optional<Solid> read_solid(Values& values, const Problem& problem);

}  // namespace velia
