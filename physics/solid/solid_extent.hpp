#pragma once

#include "physics/flow/cut_cells.hpp"
#include "physics/flow/problem.hpp"

namespace velia {

/// Of the part of the problem's solid that lies in the domain at the start, to about one part in 10^5.
SolidExtent measure_solid(const Problem& problem);

}  // namespace velia
