#pragma once

#include <optional>

#include "physics/fraction_view.hpp"

namespace velia {

/// The interface near a cell.
struct Bend {
  double curvature;  ///< the sum of the principal curvatures; positive where the tracer is convex
  double height;     ///< the y of the point that has it
};

/// From three columns of fractions, to second order. Empty where no three columns cross the interface
/// cleanly.
std::optional<Bend> bend_from_heights(const FractionView& fraction, Cell cell);

}  // namespace velia
