#pragma once

#include <span>
#include <string>
#include <vector>

#include "physics/flow/problem.hpp"
#include "postprocess/measure/census.hpp"

namespace velia {

/// Height functions span several cells, so they fail on a body that is not many cells across.
inline constexpr double fewest_cells_a_radius = 8;

/// The level that gives that many to what has `cells` in this problem.
int level_to_resolve(const Problem& problem, double cells);

/// What is doubtful about the starting shapes of the tracers and the solid, and about their velocities.
std::vector<std::string> shape_warnings(const Problem& problem);

/// Of the bodies that a run has at `when`, and that have too few cells. A tracer is warned of once, and
/// `given` has the warnings so far.
std::vector<std::string> small_body_warnings(const Problem& problem, std::span<const BodyMeasures> census,
                                             const std::string& when, std::span<const std::string> given);

}  // namespace velia
