#include "solver/film/mesh_friction.hpp"

#include <algorithm>

namespace velia {

MeshFriction::MeshFriction(const Lubrication& film) : materials_(film.materials()) {
  const FilmGrid& grid = film.grid();
  const auto stations = static_cast<std::size_t>(grid.centres.back() / materials_.cell) + 1;
  Along covered(stations, 0);
  Along friction(stations, 0);
  for (int n = 0; n < grid.size(); ++n) {
    // Each volume is shared between the two nearest stations.
    const double place =
        std::clamp(grid.centres[n] / materials_.cell - 0.5, 0.0, static_cast<double>(stations - 1));
    const auto below = static_cast<std::size_t>(place);
    const double own = materials_.friction(film.thickness()[n]);
    for (std::size_t station = below; station < std::min(below + 2, stations); ++station) {
      const double part = grid.width(n) * (1 - std::abs(place - static_cast<double>(station)));
      covered[station] += part;
      friction[station] += part * own;
    }
  }
  for (std::size_t n = 0; n < stations; ++n)
    thickness_.push_back(materials_.viscosity * covered[n] / friction[n]);
}

// Between liquids the mesh's own gas takes over as its gap grows from half a cell to one and a half. On a
// wall it does so at once, as the liquid leaves the first cell.
void MeshFriction::paint(const FilmLine& line, Flow& flow) const {
  const Mesh& mesh = flow.mesh;
  const double cell = materials_.cell;
  flow.film.kept.assign(mesh.cells.all.last, 1);
  flow.film.added.assign(mesh.cells.all.last, 0);
  const double ramp = std::ranges::all_of(materials_.banks, &FilmBank::is_liquid) ? 0.5 : 0.1;
  constexpr int half_cells_each_way = 6;
  for (int n = 0; n < std::min(line.size(), static_cast<int>(thickness_.size())); ++n) {
    const double kept = fade((line.offset[1][n] - line.offset[0][n]) / cell, 1 + ramp, 1 - ramp);
    const Vec2 tangent = line.tangent(n);
    const Vec2 normal = line.normal(n);
    for (const double along : {-0.25, 0.25}) {
      for (int step = -half_cells_each_way; step <= half_cells_each_way; ++step) {
        const Vec2 place =
            1 / cell * (line.point(n) - flow.problem.domain.origin) + along * tangent + step / 2.0 * normal;
        const Square square{flow.problem.refinement.max_level, static_cast<int>(std::floor(place.x)),
                            static_cast<int>(std::floor(place.y))};
        const Cell leaf = mesh.grid().contains(square) ? mesh.leaf_holding(square) : no_cell;
        if (leaf == no_cell) continue;
        flow.film.kept[leaf] = kept;
        flow.film.added[leaf] = (1 - kept) * thickness(n);
      }
    }
  }
}

}  // namespace velia
