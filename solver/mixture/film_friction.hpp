#pragma once

#include <algorithm>
#include <cmath>

#include "physics/flow/flow.hpp"

// The mesh's own film is some part of a cell thick, whatever the true one is. With the model of the film, the
// gas that lubricates is the model's instead.

namespace velia {

/// The share of a cell that lubricates as gas, of which `vacant` is the mesh's. The model's lies where the
/// fractions change, and their gradient adds up to one across the film.
inline double lubricating_share(const Flow& flow, Cell cell, double vacant) {
  const GasFilm& film = flow.film;
  const Mesh& mesh = flow.mesh;
  if (film.added.size() == 0 || !mesh.cells.inner.contains(cell)) return vacant;
  double gradients = 0;
  for (const CellField& fraction : flow.fractions) {
    const auto slope = [&](Side low) {
      return (mesh.slope(fraction, mesh.cells.face[low][cell]) +
              mesh.slope(fraction, mesh.cells.face[low + 1][cell])) /
             2;
    };
    gradients += length({slope(west), slope(south)});
  }
  return film.kept[cell] * vacant + film.added[cell] * gradients / 2;
}

/// What the model's film adds to a solid's slip length beside a face, where it replaces a fluid of that
/// viscosity.
inline double film_slip(const Flow& flow, Face face, double viscosity) {
  const CellField& added = flow.film.added;
  if (added.size() == 0) return 0;
  return std::max(added[flow.mesh.faces.minus[face]], added[flow.mesh.faces.plus[face]]) *
         std::max(viscosity / flow.problem.ambient.viscosity - 1, 0.0);
}

/// Gives the two rows of vertices on a wall the friction of the model's film, if a tracer rides on one.
void lubricate_wall(const Flow& flow, VertexField& viscosity);

}  // namespace velia
