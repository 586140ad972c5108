#pragma once

#include <optional>

#include "physics/flow/formula.hpp"
#include "physics/flow/problem.hpp"

namespace velia {

/// What a raster over the domain shows of the shape in which a formula is positive.
struct FormulaSurvey {
  std::optional<Vec2> undefined_at;  ///< a place at which it is not a number
  /// Among its connected parts: that of a sphere, or when planar a circle, with the same volume to its area.
  double least_radius = unlimited;
};

/// Parts of a few pixels, which are about 1/400 of the domain, are left for the run to measure.
FormulaSurvey survey_formula(const Formula& inside, const Domain& domain);

}  // namespace velia
