#include "solver/terms/viscous_force.hpp"

#include <algorithm>
#include <utility>

namespace velia {

void ViscousForce::remesh(const Flow& flow, const Mixture& mixture) {
  const Mesh& mesh = flow.mesh;
  mesh_ = &mesh;
  mixture_ = &mixture;
  grips_.clear();
  for (const auto [face, cell, side] : mesh.boundary) {
    const Boundary& boundary = flow.problem.boundaries[side];
    if (!boundary.grips()) continue;
    for (const Vertex v : {mesh.faces.start[face], mesh.faces.end[face]})
      grips_.push_back(
          {v, mesh.vertices.edge[1 - side / 2][0][v], shear_per_velocity(mesh, boundary, side, v)});
  }
  const auto place = [](const Grip& grip) { return std::pair{grip.vertex, grip.face}; };
  std::ranges::sort(grips_, {}, place);
  const auto same = [&](const Grip& a, const Grip& b) { return place(a) == place(b); };
  grips_.erase(std::unique(grips_.begin(), grips_.end(), same), grips_.end());
}

Loan ViscousForce::update(FaceField& stiffness) {
  Loan loan = scratch_.lend(hoop);
  const Mesh& mesh = *mesh_;
  const Mixture& mixture = *mixture_;
  const MixedViscosity& viscosity = mixture.viscosity;
  const auto& faces = mesh.faces;
  for (const int axis : {0, 1}) {
    const double has_hoop = axis == 0 && mesh.grid().axisymmetric() ? 1 : 0;
    each(faces.owned_along[axis], [&](Face f) {
      const double metric = faces.area[f] / faces.length[f];
      const double both_cells = viscosity.in_cell[faces.minus[f]] + viscosity.in_cell[faces.plus[f]];
      const double both_ends = viscosity.at_vertex[faces.start[f]] + viscosity.at_vertex[faces.end[f]];
      // 2 mu u / r^2 over the control volume. On the axis u is 0, and any finite value serves.
      const double radius = metric + (1 - mixture.free[f]) * faces.length[f];
      hoop[f] = has_hoop * both_cells * faces.area[f] * faces.distance[f] / (radius * radius);
      stiffness[f] = (2 * both_cells + both_ends) * metric + hoop[f];
    });
  }
  return loan;
}

// A half makes what one side of a junction loses equal to what the other gains. But a gas at the hanging
// vertex could not bear the stress of a liquid at the end.
double ViscousForce::hanging_share(const Junction& junction, Vertex end) const {
  const VertexField& viscosity = mixture_->viscosity.at_vertex;
  return std::min(0.5, viscosity[junction.hanging] / viscosity[end]);
}

void ViscousForce::compute(const Zone& zone, const FaceField& velocity, const VelocityGradient& gradient,
                           FaceField& force) {
  const Mesh& mesh = *mesh_;
  const MixedViscosity& viscosity = mixture_->viscosity;
  const Loan loan = borrow_stresses();
  each(zone.cells, [&](Cell c) {
    const double modulus = 2 * viscosity.in_cell[c] * mesh.cells.metric[c];
    normal_stress_[0][c] = modulus * gradient.strain[0][c];
    normal_stress_[1][c] = modulus * gradient.strain[1][c];
  });
  each(zone.vertices, [&](Vertex v) {
    shear_stress_[v] =
        viscosity.at_vertex[v] * mesh.vertices.metric[v] * (gradient.shear[0][v] + gradient.shear[1][v]);
  });
  sum_stresses(zone, velocity, force);
}

void ViscousForce::compute_for_change(const Zone& zone, const FaceField& velocity, FaceField& force) {
  const Mesh& mesh = *mesh_;
  const MixedViscosity& viscosity = mixture_->viscosity;
  const Loan loan = borrow_stresses();
  const auto& face = mesh.cells.face;
  each(zone.cells, [&](Cell c) {
    const double modulus = 2 * viscosity.in_cell[c] * mesh.cells.metric[c] * mesh.cells.inverse_size[c];
    normal_stress_[0][c] = modulus * (velocity[face[east][c]] - velocity[face[west][c]]);
    normal_stress_[1][c] = modulus * (velocity[face[north][c]] - velocity[face[south][c]]);
  });
  const auto& vertices = mesh.vertices;
  const auto modulus = [&](Vertex v) { return viscosity.at_vertex[v] * vertices.metric[v]; };
  each(zone.vertices, [&](Vertex v) {
    const auto shear = [&](int axis) {
      return (velocity[vertices.edge[axis][1][v]] - velocity[vertices.edge[axis][0][v]]) *
             vertices.inverse_span[axis][v];
    };
    shear_stress_[v] = modulus(v) * (shear(0) + shear(1));
  });
  for (const Grip& grip : grips_)
    shear_stress_[grip.vertex] += modulus(grip.vertex) * grip.shear * velocity[grip.face];
  sum_stresses(zone, velocity, force);
}

void ViscousForce::sum_stresses(const Zone& zone, const FaceField& velocity, FaceField& force) {
  const auto& faces = mesh_->faces;
  for (const Junction& j : zone.junctions) {
    CellField& stress = normal_stress_[j.axis];
    stress[j.pair] = (stress[j.fine[0]] + stress[j.fine[1]]) / 2;
    const Vertex start = faces.start[j.whole];
    const Vertex end = faces.end[j.whole];
    shear_stress_[j.hanging] =
        hanging_share(j, start) * shear_stress_[start] + hanging_share(j, end) * shear_stress_[end];
  }
  for (const int axis : {0, 1}) {
    const CellField& normal = normal_stress_[axis];
    each(zone.faces[axis], [&](Face f) {
      force[f] = faces.length[f] * (normal[faces.plus[f]] - normal[faces.minus[f]]) +
                 faces.distance[f] * (shear_stress_[faces.end[f]] - shear_stress_[faces.start[f]]) -
                 hoop[f] * velocity[f];
    });
  }
  for (const auto [face, cell, side] : mixture_->viscosity.unloaded)
    force[face] -= outward(side) * faces.length[face] * normal_stress_[side / 2][cell];
}

}  // namespace velia
