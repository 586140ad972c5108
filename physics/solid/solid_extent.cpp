#include "physics/solid/solid_extent.hpp"

#include <algorithm>

#include "physics/solid/polygon.hpp"
#include "physics/solid/solid_distance.hpp"

namespace velia {
namespace {

/// Descends along the surface, and sums the straight cuts of very small squares.
struct Survey {
  void visit(Square square) {
    const double size = grid.cell_size(square.level);
    const Vec2 centre = grid.centre(square);
    constexpr int coarsest = 5;
    if (square.level < finest && (square.level < coarsest || solid.is_near(centre, size, size / 2))) {
      for (int child = 0; child < 4; ++child) visit(square.child(child));
      return;
    }
    const Vec2 origin = grid.corner(square);
    std::array<double, 4> depths;
    for (int n = 0; n < 4; ++n) depths[n] = -solid(origin + size * Vec2{1.0 * (n & 1), 1.0 * (n >> 1)});
    const double taper = grid.axisymmetric() ? size / centre.x : 0;
    const double volume = Polygon::where_positive(depths).volume(taper) * size * size * grid.metric(centre.x);
    if (volume == 0) return;
    extent.volume += volume;
    extent.centre += volume * centre.y;
    for (const int axis : {0, 1}) {
      extent.lower[axis] = std::min(extent.lower[axis], origin[axis]);
      extent.upper[axis] = std::max(extent.upper[axis], origin[axis] + size);
    }
  }

  Grid grid;
  SolidDistance solid;
  int finest;
  SolidExtent extent{.lower = {unlimited, unlimited}, .upper = {-unlimited, -unlimited}};
};

}  // namespace

SolidExtent measure_solid(const Problem& problem) {
  Survey survey{Grid(problem.domain), SolidDistance(problem, 0),
                std::max(13, problem.refinement.max_level + 2)};
  const int root = survey.grid.root_level();
  for (int i = 0; i < survey.grid.cells_along(0, root); ++i) {
    for (int j = 0; j < survey.grid.cells_along(1, root); ++j) survey.visit({root, i, j});
  }
  SolidExtent& extent = survey.extent;
  if (extent.volume > 0) extent.centre /= extent.volume;
  // A lone spheroid's centre is known exactly.
  const Solid& solid = *problem.solid;
  if (solid.shapes.size() == 1 && solid.without.empty()) {
    if (const auto* spheroid = std::get_if<Spheroid>(solid.shapes.data())) extent.centre = spheroid->centre.y;
  }
  return extent;
}

}  // namespace velia
