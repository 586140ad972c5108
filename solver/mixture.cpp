#include "solver/mixture.hpp"

#include <algorithm>

#include "physics/fraction_view.hpp"

namespace velia {
namespace {

double fluidity_of(const Fluid& fluid) { return 1 / std::max(fluid.viscosity, 1e-100); }

}  // namespace

void Mixture::remesh(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  for (FaceField* field : {&volume, &mass, &mass_before, &inverse_mass, &plus_share_})
    field->assign(faces.all.last, 0);
  for (CellField* field : {&density, &viscosity, &evenness, &fluidity_, &vacant_})
    field->resize(mesh.cells.all.last);
  for (VertexField* field : {&vertex_viscosity, &vertex_fluidity_}) field->resize(mesh.vertices.all.last);

  each(faces.whole, [&](Face f) {
    const double plus = mesh.cells.volume[faces.plus[f]];
    plus_share_[f] = plus / (plus + mesh.cells.volume[faces.minus[f]]);
    volume[f] = faces.area[f] * faces.distance[f];
  });
  free.assign(faces.all.last, 1);
  const auto fix = [&](Face face) {
    free[face] = 0;
    volume[face] = mesh.cells.volume[faces.plus[face]] / 2;  // also on the axis, where the area is 0
  };
  for (const Face face : mesh.rim) fix(face);
  for (const auto [face, cell, side] : mesh.boundary) {
    if (!flow.problem.boundaries[side].is_open()) fix(face);
  }
  update(flow);
}

// Viscosity is mixed harmonically. That is exact for shear across layers, so a film thinner than a cell
// still lubricates. Where tracers overlap, the earlier one has the space. Wisps are left out, since one of
// an inviscid fluid would free its whole cell of stress.
void Mixture::update(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const Fluid& ambient = flow.problem.ambient;
  each(mesh.cells.all, [&](Cell c) {
    density[c] = ambient.density;
    fluidity_[c] = 0;
    vacant_[c] = 1;
  });
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const CellField& fraction = flow.fractions[k];
    const double excess_density = flow.problem.excess_density(k);
    const double fluidity = fluidity_of(flow.problem.tracers[k].fluid);
    each(mesh.cells.all, [&](Cell c) {
      const double part = std::min(fraction[c], vacant_[c]);
      density[c] += excess_density * fraction[c];
      fluidity_[c] += part > wisp ? fluidity * part : 0;
      vacant_[c] -= part;
    });
  }
  // Two light tracers that overlap must not give a density below the lightest fluid's.
  double least_density = ambient.density;
  for (const Tracer& tracer : flow.problem.tracers)
    least_density = std::min(least_density, tracer.fluid.density);
  const double ambient_fluidity = fluidity_of(ambient);
  each(mesh.cells.all, [&](Cell c) {
    density[c] = std::max(density[c], least_density);
    fluidity_[c] += vacant_[c] > wisp ? ambient_fluidity * vacant_[c] : 0;
  });

  const auto& faces = mesh.faces;
  std::swap(mass, mass_before);
  each(faces.whole, [&](Face f) {
    const double minus = density[faces.minus[f]];
    mass[f] = volume[f] * (minus + plus_share_[f] * (density[faces.plus[f]] - minus));
    inverse_mass[f] = free[f] / mass[f];
  });
  spread_viscosity(mesh);
  find_evenness(mesh);
}

// A vertex takes the mean fluidity of its cells, and a cell then that of its corners. Without the second
// mean a full cell's normal stress would clamp the cut cells beside it, and with them the other fluid there.
void Mixture::spread_viscosity(const Mesh& mesh) {
  const auto& faces = mesh.faces;
  const auto& edge = mesh.vertices.edge[0];
  each(mesh.vertices.all, [&](Vertex v) {
    vertex_fluidity_[v] = (fluidity_[faces.minus[edge[0][v]]] + fluidity_[faces.plus[edge[0][v]]] +
                           fluidity_[faces.minus[edge[1][v]]] + fluidity_[faces.plus[edge[1][v]]]) /
                          4;
  });
  for (const Junction& j : mesh.junctions) {
    vertex_fluidity_[j.hanging] =
        (vertex_fluidity_[faces.start[j.whole]] + vertex_fluidity_[faces.end[j.whole]]) / 2;
  }
  each(mesh.vertices.all, [&](Vertex v) { vertex_viscosity[v] = 1 / vertex_fluidity_[v]; });
  const auto& corner = mesh.cells.corner;
  each(mesh.cells.leaves, [&](Cell c) {
    viscosity[c] = 4 / (vertex_fluidity_[corner[0][c]] + vertex_fluidity_[corner[1][c]] +
                        vertex_fluidity_[corner[2][c]] + vertex_fluidity_[corner[3][c]]);
  });
  mesh.fill_pairs(viscosity);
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
    evenness[j.pair] = std::min(ratio(density), ratio(viscosity));
  }
}

}  // namespace velia
