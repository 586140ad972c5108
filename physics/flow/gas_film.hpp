#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "mesh/field.hpp"
#include "mesh/grid.hpp"

namespace velia {

/// What the model of a gas film tells the rest. What is undefined is infinite. All ranks have the same, but
/// for the cells.
struct GasFilm {
  struct Point {
    Vec2 place;
    double thickness;
    double pressure;  ///< over that of the ambient fluid at rest
  };
  /// A tracer that a film keeps off the floor or the lid.
  struct Rider {
    std::size_t tracer;
    int side;
  };
  static constexpr double undefined = std::numeric_limits<double>::infinity();

  std::vector<Point> profile;  ///< from the axis outwards; empty while there is no film
  double on_axis = undefined;  ///< also while the gap there is too wide to be a film
  double least = undefined;    ///< over the film and the latest step
  std::optional<Rider> rider;

  double least_ever = undefined;
  double broke_at = undefined;   ///< the time of the first break
  double joined_at = undefined;  ///< that of the first that joined two bodies
  double impulse = 0;            ///< of the film's pressure, while that pushes
  double axis_moment = 0;        ///< the thickness on the axis, summed over that impulse
  std::vector<double> received;  ///< by tracer: the volume that joining has given it

  // The film's friction, for cells within reach of it. Both are empty while there is no film.
  CellField kept;   ///< the part of a cell's own gas that lubricates
  CellField added;  ///< the thickness of gas that lubricates beside that

  double mean_on_axis() const { return impulse > 0 ? axis_moment / impulse : undefined; }
};

}  // namespace velia
