#include "solver/mixture/film_friction.hpp"

namespace velia {

// A film of h cells moves at half the liquid's speed, so the mean speed in the wall's cell lacks h / 2 of
// that. The vertex above the cell therefore shears the part h / 2 of the film, and the one on the wall the
// rest. At h = 1 both have the mesh's own viscosities.
void lubricate_wall(const Flow& flow, VertexField& viscosity) {
  const GasFilm& film = flow.film;
  if (!film.rider || film.added.size() == 0) return;
  const Mesh& mesh = flow.mesh;
  const double gas = flow.problem.ambient.viscosity;
  const double liquid = std::max(flow.problem.tracers[film.rider->tracer].fluid.viscosity, 1e-100);
  for (const auto [face, cell, side] : mesh.boundary) {
    if (side != film.rider->side) continue;
    const Cell next = mesh.faces.plus[mesh.cells.face[east][cell]];
    const double kept = (film.kept[cell] + film.kept[next]) / 2;
    if (kept == 1) continue;
    const auto fill = [&](Face row, double share_of_gas) {
      double& own = viscosity[mesh.faces.end[row]];
      own = 1 / std::lerp(share_of_gas / gas + std::max(1 - share_of_gas, 0.0) / liquid, 1 / own, kept);
    };
    const double h = (film.added[cell] + film.added[next]) / 2 / (1 - kept) / mesh.cells.size[cell];
    const double above = h * std::min(h, 1.0) / 2;
    fill(face, 2 * (h - above));
    fill(mesh.cells.face[side ^ 1][cell], above);
  }
}

}  // namespace velia
