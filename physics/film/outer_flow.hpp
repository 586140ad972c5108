#pragma once

#include <array>

#include "physics/film/film_grid.hpp"
#include "physics/film/film_materials.hpp"

namespace velia {

/// The mesh's own view of a film, at stations (n + 1/2) cells from the axis along it, or on a film's grid.
struct OuterFlow {
  /// The cells by which a film's grid goes on beyond its length.
  static constexpr double tail = 6;

  double time = 0;
  double length = 0;            ///< of the film; the stations go a little further
  double outside_pressure = 0;  ///< of the gas beyond it

  Along radius;
  Along gap;
  Along pressure;              ///< with which the mesh keeps the banks apart
  Along liquid_pressure;       ///< the same, were they to lie flat on each other
  std::array<Along, 2> speed;  ///< of each bank along the film, past the stations
  std::array<Along, 2> shear;  ///< that the mesh has where that speed is measured

  /// On the grid: the gap and the pressure at centres, the rest at ends, and the radius at both.
  OuterFlow on(const FilmGrid& grid, const FilmMaterials& materials) const;
  Along centre_radius;

  /// Calls visit(own values, the other's) for each list.
  template <class Other, class Visit>
  void each_list(Other& other, Visit visit) {
    for (const auto list : {&OuterFlow::radius, &OuterFlow::centre_radius, &OuterFlow::gap,
                            &OuterFlow::pressure, &OuterFlow::liquid_pressure})
      visit(this->*list, other.*list);
    for (const int bank : {0, 1}) {
      visit(speed[bank], other.speed[bank]);
      visit(shear[bank], other.shear[bank]);
    }
  }
};

/// The cubic B-spline that values at the stations control, `cells` from the axis. Its curvature is
/// continuous.
double spline_at(const Along& values, double cells, Parity parity);

}  // namespace velia
