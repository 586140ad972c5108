#include "solver/mixture/mixture.hpp"

#include <algorithm>

namespace velia {

void Mixture::remesh(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  for (FaceField* field : {&mass, &inverse_mass, &share_of_cells_}) field->assign(faces.all.last, 0);
  density.resize(mesh.cells.all.last);
  evenness = PairField(mesh.cells.pairs());
  viscosity.remesh(mesh);

  each(faces.whole, [&](Face f) {
    share_of_cells_[f] = faces.area[f] * faces.distance[f] /
                         (mesh.cells.volume[faces.minus[f]] + mesh.cells.volume[faces.plus[f]]);
  });
  free.assign(faces.all.last, 1);
  const auto fix = [&](Face face) {
    free[face] = 0;
    share_of_cells_[face] = 0.25;  // half of its one cell; also on the axis, where the area is 0
  };
  for (const Face face : mesh.rim) fix(face);
  for (const auto [face, cell, side] : mesh.boundary) {
    if (!flow.problem.boundaries[side].is_open()) fix(face);
  }
  if (flow.cut.exist()) free_of_walls_ = free;
  find_lone_families(mesh);
  update(flow).end();
}

Loan Mixture::update(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const Fluid& ambient = flow.problem.ambient;
  each(mesh.cells.all, [&](Cell c) { density[c] = ambient.density; });
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const CellField& fraction = flow.fractions[k];
    const double excess_density = flow.problem.excess_density(k);
    each(mesh.cells.all, [&](Cell c) { density[c] += excess_density * fraction[c]; });
  }
  // Two light tracers that overlap must not give a density below the lightest fluid's.
  double least_density = ambient.density;
  for (const Tracer& tracer : flow.problem.tracers)
    least_density = std::min(least_density, tracer.fluid.density);
  Loan gain = scratch_.lend(mass_gain);
  Loan in_cells = scratch_.lend(cell_mass_);
  each(mesh.cells.all, [&](Cell c) {
    density[c] = std::max(density[c], least_density);
    cell_mass_[c] = density[c] * mesh.cells.volume[c];
  });

  const auto& faces = mesh.faces;
  if (flow.cut.exist())
    each(faces.all, [&](Face f) { free[f] = (flow.cut.aperture[f] > 0 ? 1.0 : 0.0) * free_of_walls_[f]; });
  each(faces.whole, [&](Face f) {
    const double now = share_of_cells_[f] * (cell_mass_[faces.minus[f]] + cell_mass_[faces.plus[f]]);
    mass_gain[f] = now - mass[f];
    mass[f] = now;
    inverse_mass[f] = free[f] / now;
  });
  in_cells.end();
  viscosity.update(flow);
  find_evenness(mesh);
  return gain;
}

// The slope across a junction's halves carries flux that costs no energy. In one fluid that is harmless,
// but beside a lighter or thinner fluid an eddy feeds on it, so there the slope must fade.
void Mixture::find_evenness(const Mesh& mesh) {
  for (const Junction& j : mesh.junctions) {
    const auto& beyond = mesh.faces.minus[j.whole] == j.coarse ? mesh.faces.plus : mesh.faces.minus;
    const auto ratio = [&](const CellField& field) {
      const auto [least, most] = std::minmax({field[j.coarse], field[j.fine[0]], field[j.fine[1]],
                                              field[beyond[j.opposite[0]]], field[beyond[j.opposite[1]]]});
      return least / most;
    };
    evenness[j.pair] = std::min(ratio(density), ratio(viscosity.in_cell));
  }
  for (const Cell pair : lone_pairs_) evenness[pair] = 0;
}

// Four fine cells among coarse ones have only each other to take their slopes from. They could then spin as
// a rigid body that no face around them feels, and nothing would ever stop it.
void Mixture::find_lone_families(const Mesh& mesh) {
  Field<Cell, char> coarser_sides(mesh.cells.all.last, 0);
  for (const Junction& j : mesh.junctions) {
    for (const Cell fine : j.fine) ++coarser_sides[fine];
  }
  lone_pairs_.clear();
  for (const Junction& j : mesh.junctions) {
    const auto is_between_corners = [&](Face f) {
      return coarser_sides[mesh.faces.minus[f]] == 2 && coarser_sides[mesh.faces.plus[f]] == 2;
    };
    if (std::ranges::all_of(j.opposite, is_between_corners)) lone_pairs_.push_back(j.pair);
  }
}

}  // namespace velia
