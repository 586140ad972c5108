#include "solver/film/film_warnings.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace velia {

void warn_of_new_film(const FilmMaterials& materials, const FilmLine& line, Flow& flow) {
  // With fewer, the thickness is a fifth or more from its limit, and the film may break when it should not.
  constexpr double least_cells_a_radius = 16;
  constexpr int station = 3;
  for (const int bank : {0, 1}) {
    const auto surface = [&](int n) { return line.point(n) + line.offset[bank][n] * line.normal(n); };
    const Vec2 first = surface(0);
    const Vec2 later = surface(station);
    const double curvature = 2 * std::abs(later.y - first.y) / (later.x * later.x - first.x * first.x);
    // A surface that the gas has barely dented tells the body's size.
    if (curvature * materials.cell * least_cells_a_radius > 1 && !std::isfinite(flow.film.least_ever)) {
      flow.warn(
          "a body beside the gas film has under 16 cells a radius, so the film's thickness and its breaking "
          "are rough; raise mesh.max_level");
    }
    const FilmBank& liquid = materials.banks[bank];
    if (flow.problem.ambient.density > liquid.density / 10 || materials.viscosity > liquid.viscosity) {
      flow.warn(
          "film.model takes the ambient fluid for a gas, but it is over a tenth as dense as a liquid beside "
          "it, or more viscous; the film's thickness is not verified there");
    }
  }
}

// A fast liquid turns away from the film's edge within tension / (density speed^2), which the mesh must hold.
void warn_of_speed(const Lubrication& film, const OuterFlow& next, Flow& flow) {
  constexpr double least_cells = 5;  // with 4.5 the least thickness was half its limit, and with 2 it broke
  const FilmMaterials& materials = film.materials();
  if (next.gap.front() < 2 * materials.cell) return;
  const double closing = std::max(film.gap().front() - next.gap.front(), 0.0) / (next.time - film.time());
  for (const FilmBank& bank : materials.banks) {
    const double speed = closing * materials.tension() / bank.tension;
    if (!bank.is_liquid() || least_cells * bank.density * speed * speed * materials.cell < bank.tension)
      continue;
    flow.warn(
        "the gas film closes too fast for this mesh, so it may come out too thin, or break when it should "
        "not; raise mesh.max_level");
  }
  // A viscous liquid rolls onto the film round a corner whose stress the mesh blurs. The film that it lays is
  // too thin by about 0.7 of its capillary number, so at a third it leaves the usual uncertainty of a
  // quarter.
  const auto& [lower, upper] = materials.banks;
  const double viscosity = 1 / (1 / lower.viscosity + 1 / upper.viscosity);
  if (3 * viscosity * closing > std::min(lower.tension, upper.tension)) {
    flow.warn(
        "the liquid beside the gas film is so viscous for its speed that the film may come out over a "
        "quarter too thin, and a drop may leave a wall too slowly; raise mesh.max_level by two to see");
  }
}

// The film ends where its gap has opened by some cells, or turns steeply, and the filter of the mesh's noise
// blurs that edge over nine cells. A rim within those, as behind a fast drop's lamella, has come out several
// times too thin, or broken. The blur is some hundredths of a cell high, which a thicker rim bears.
void warn_of_sharp_edge(const Lubrication& film, Flow& flow) {
  constexpr double least_cells = 9;
  const double cell = film.materials().cell;
  if (film.least() < std::min(flow.film.least_ever, cell / 10) &&
      film.length() - film.thinnest_place() < least_cells * cell) {
    flow.warn(
        "the gas film's edge is too sharp for this mesh, so it may come out too thin, or break when it "
        "should not; raise mesh.max_level");
  }
}

// The typical impact's film breaks once the attraction is over 0.3 of its pressure, and one that lasts four
// times longer would at half that. The thinnest place is uncertain by a quarter, over which the attraction
// grows 2.4 times. One step's pressure is noisy, but the bend that it gives the film's edge is not.
void warn_of_near_break(const Lubrication& film, Flow& flow) {
  const bool recovers = film.least() > 1.1 * flow.film.least_ever && flow.film.least_ever > 0;
  if (!recovers || film.least() > 1.5 * flow.film.least_ever) return;
  const FilmMaterials& materials = film.materials();
  const Along& gap = film.gap();
  double bend = 0;
  for (std::size_t n = 1; n + 1 < gap.size(); ++n)
    bend = std::max(bend, (gap[n - 1] - 2 * gap[n] + gap[n + 1]) / (materials.cell * materials.cell));
  if (materials.attraction(flow.film.least_ever) < 0.06 * materials.tension() * bend) return;
  flow.warn(
      "the gas film came so near to breaking that this bounce is not verified: a finer mesh may break it, "
      "and slow drops merge in laboratories where they bounce here; raise mesh.max_level to see");
}

// Kinetic theory gives the ambient pressure from the mean free path.
void warn_of_compression(const Lubrication& film, Flow& flow) {
  const FilmMaterials& gas = film.materials();
  if (gas.mean_free_path == 0) return;
  const double ambient =
      std::numbers::pi / 2 * std::pow(gas.viscosity / gas.mean_free_path, 2) / flow.problem.ambient.density;
  if (film.pressure().front() - film.pressure().back() > ambient / 4) {
    flow.warn(
        "the gas film's pressure rose by over a quarter of the ambient one, but film.model takes the gas as "
        "incompressible, so the film is too thick; lower the speed");
  }
}

void warn_of_dry_solid(Flow& flow) {
  flow.warn(
      "another tracer reached the solid while film.model held a film on it, and so met it at 180 degrees; "
      "set film.model = \"mesh\"");
}

void warn_of_other_film(Flow& flow) {
  flow.warn(
      "film.model follows one film, from the axis outwards, but two bodies also met elsewhere; that film is "
      "the mesh's, and cannot break");
}

void look_for_other_films(Flow& flow) {
  constexpr double pressing_share = 0.25;
  const CellField& followed = flow.film.added;
  double found = 0;
  for (std::size_t first = 0; first < flow.fractions.size(); ++first) {
    for (std::size_t second = 0; second < first; ++second) {
      if (flow.problem.tracers[first].tension == 0 || flow.problem.tracers[second].tension == 0) continue;
      for (const Cell cell : flow.mesh.cells.owned) {
        if (std::min(flow.fractions[first][cell], flow.fractions[second][cell]) < pressing_share) continue;
        if (followed.size() == 0 || followed[cell] == 0) found = 1;
      }
    }
  }
  if (flow.mesh.communicator().max(found) > 0) warn_of_other_film(flow);
}

}  // namespace velia
