#include "physics/film/outer_flow.hpp"

#include <algorithm>
#include <cmath>

namespace velia {

double spline_at(const Along& values, double cells, Parity parity) {
  const int below = std::min(static_cast<int>(std::floor(cells - 0.5)), static_cast<int>(values.size()) - 3);
  const double t = std::min(cells - 0.5 - below, 2.0);
  const double u = 1 - t;
  const auto at = [&](int n) { return n < 0 ? static_cast<int>(parity) * values[-1 - n] : values[n]; };
  return (u * u * u * at(below - 1) + (4 - t * t * (6 - 3 * t)) * at(below) +
          (4 - u * u * (6 - 3 * u)) * at(below + 1) + t * t * t * at(below + 2)) /
         6;
}

// Beyond the length the mesh tells nothing. The gap opens there, so that the true film's edge has room to
// differ from the mesh's, and all else stays as it is.
OuterFlow OuterFlow::on(const FilmGrid& grid, const FilmMaterials& materials) const {
  const double cell = materials.cell;
  const auto at = [&](const Along& places, const Along& values, Parity parity) {
    Along found(places.size());
    std::ranges::transform(places, found.begin(), [&](double place) {
      return spline_at(values, std::min(place, length) / cell, parity);
    });
    return found;
  };
  OuterFlow found{.time = time,
                  .length = length,
                  .outside_pressure = outside_pressure,
                  .radius = at(grid.ends, radius, Parity::odd),
                  .gap = at(grid.centres, gap, Parity::even),
                  .pressure = at(grid.centres, pressure, Parity::even),
                  .centre_radius = at(grid.centres, radius, Parity::odd)};
  for (const int bank : {0, 1}) {
    found.speed[bank] = at(grid.ends, speed[bank], Parity::odd);
    found.shear[bank] = at(grid.ends, shear[bank], Parity::odd);
  }
  const double last = length / cell;
  const double rise =
      std::max(spline_at(gap, last + 0.5, Parity::even) - spline_at(gap, last - 0.5, Parity::even), 0.0);
  for (int n = 0; n < grid.size(); ++n) {
    const double beyond = (grid.centres[n] - length) / cell;
    if (beyond <= 0) continue;
    found.gap[n] += beyond * (rise + cell * beyond * beyond / (tail * tail));
    found.pressure[n] = std::lerp(outside_pressure, found.pressure[n], std::exp(-beyond));
  }
  // Under a narrow gap the pressure must fit that gap's curvature on this very grid. A misfit of a hundredth
  // of the Laplace pressure would bend a draining film as much as its own pressure does.
  const Along liquid = at(grid.centres, liquid_pressure, Parity::even);
  for (int n = 0; n + 1 < grid.size(); ++n) {
    const auto flux = [&](int end) {
      return end < 0 ? 0 : found.radius[end] * (found.gap[end + 1] - found.gap[end]) / grid.span(end);
    };
    const double curvature = (flux(n) - flux(n - 1)) / (found.centre_radius[n] * grid.width(n));
    const double share = fade(found.gap[n] / cell, 0.5, 1.5) * fade((grid.centres[n] - length) / cell, -2, 0);
    found.pressure[n] = std::lerp(found.pressure[n], liquid[n] - materials.tension() * curvature, share);
  }
  return found;
}

}  // namespace velia
