#include "solver/viscosity.hpp"

#include <algorithm>

namespace velia {
namespace {

// The stress acts on 9/16 u_new + 3/8 u + 1/16 u_older. That is second order like Crank-Nicolson's 1/2,
// but stiff modes shrink threefold in a step instead of ringing (Ascher, Ruuth and Wetton 1995).
constexpr double implicitness = 9.0 / 16;

// The unknown is a second difference in time, so a modest accuracy in it is plenty.
constexpr double residual_reduction = 1e-2;

}  // namespace

Viscosity::Viscosity(const Problem& problem, const Communicator& communicator)
    : solver_(communicator, "viscous", LinearSolver::Kind::matrix_free, problem.numerics.petsc_options),
      still_boundaries_(problem.boundaries) {
  for (Boundary& boundary : still_boundaries_) boundary.wall_speed = 0;
}

void Viscosity::remesh(const Mesh& mesh) {
  mesh_ = &mesh;
  solver_.resize(mesh.faces.owned.size());
  for (CellField& field : normal_stress_) field.resize(mesh.cells.all.last);
  shear_stress_.resize(mesh.vertices.all.last);
  for (FaceField* field : {&hoop_, &inverse_diagonal_, &right_side_, &unknown_, &trial_}) field->assign(mesh.faces.all.last, 0);
}

void Viscosity::find_stress(const VelocityGradient& gradient) {
  const Mesh& mesh = *mesh_;
  const Mixture& mixture = *mixture_;
  each(mesh.cells.leaves, [&](Cell c) {
    const double stiffness = 2 * mixture.viscosity[c] * mesh.cells.metric[c];
    normal_stress_[0][c] = stiffness * gradient.stretch[0][c];
    normal_stress_[1][c] = stiffness * gradient.stretch[1][c];
  });
  each(mesh.vertices.all, [&](Vertex v) {
    shear_stress_[v] = mixture.vertex_viscosity[v] * mesh.vertices.metric[v] * (gradient.shear[0][v] + gradient.shear[1][v]);
  });
  // These means make what one side of a junction loses equal to what the other gains.
  for (const Junction& j : mesh.junctions) {
    CellField& stress = normal_stress_[j.axis];
    stress[j.pair] = (stress[j.fine[0]] + stress[j.fine[1]]) / 2;
    shear_stress_[j.hanging] = (shear_stress_[mesh.faces.start[j.whole]] + shear_stress_[mesh.faces.end[j.whole]]) / 2;
  }
}

template <class Use>
void Viscosity::for_each_force(const FaceField& velocity, Use use) {
  const auto& faces = mesh_->faces;
  for (const int axis : {0, 1}) {
    const CellField& normal = normal_stress_[axis];
    each(faces.owned_along[axis], [&](Face f) {
      use(f, faces.length[f] * (normal[faces.plus[f]] - normal[faces.minus[f]]) +
                 faces.distance[f] * (shear_stress_[faces.end[f]] - shear_stress_[faces.start[f]]) - hoop_[f] * velocity[f]);
    });
  }
}

// With F the viscous force and d the change of the acceleration since the last step,
//   m d - implicitness dt F(d) = m (rate - last acceleration) + F(midstep velocity).
// Each row is divided by its diagonal.
int Viscosity::add(const Flow& flow, const Mixture& mixture, const Midstep& midstep, FaceField& rate) {
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  mixture_ = &mixture;
  step_ = implicitness * midstep.length;

  if (mesh.grid().axisymmetric()) {
    // 2 mu u / r^2, over the control volume
    each(faces.owned_along[0], [&](Face f) {
      const double radius = std::max(mesh.vertices.metric[faces.start[f]], faces.length[f]);
      hoop_[f] = (mixture.viscosity[faces.minus[f]] + mixture.viscosity[faces.plus[f]]) * mixture.volume[f] / (radius * radius);
    });
  }
  for (const int axis : {0, 1}) {
    each(faces.owned_along[axis], [&](Face f) {
      const double viscosities = 2 * (mixture.viscosity[faces.minus[f]] + mixture.viscosity[faces.plus[f]]) +
                                 mixture.vertex_viscosity[faces.start[f]] + mixture.vertex_viscosity[faces.end[f]];
      const double stiffness = viscosities * faces.area[f] / faces.length[f] + hoop_[f];
      inverse_diagonal_[f] = mixture.free[f] / (mixture.mass[f] + step_ * stiffness);
    });
  }
  find_stress(midstep.gradient);
  for_each_force(midstep.velocity, [&](Face f, double force) {
    right_side_[f] = inverse_diagonal_[f] * (mixture.mass[f] * (rate[f] - flow.acceleration[f]) + force);
  });

  const int first = faces.owned.first;
  const int iterations = solver_.solve(*this, right_side_.data() + first, unknown_.data() + first, residual_reduction);
  each(faces.owned, [&](Face f) { rate[f] = flow.acceleration[f] + unknown_[f]; });
  return iterations;
}

void Viscosity::apply(const double* x, double* y) {
  const Mesh& mesh = *mesh_;
  const int first = mesh.faces.owned.first;
  std::copy_n(x, mesh.faces.owned.size(), trial_.data() + first);
  mesh.face_halo.exchange_fields(trial_);
  mesh.interpolate_halves(trial_);
  gradient_.compute(mesh, still_boundaries_, trial_);
  find_stress(gradient_);
  const FaceField& mass = mixture_->mass;
  const double step = step_;
  for_each_force(trial_, [&](Face f, double force) { y[number(f) - first] = inverse_diagonal_[f] * (mass[f] * trial_[f] - step * force); });
}

void Viscosity::precondition(const double* residual, double* correction) {
  std::copy_n(residual, mesh_->faces.owned.size(), correction);
}

}  // namespace velia
