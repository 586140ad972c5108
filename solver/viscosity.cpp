#include "solver/viscosity.hpp"

#include <algorithm>

namespace velia {
namespace {

// The stress acts on 9/16 u_new + 3/8 u + 1/16 u_older. That is second order like Crank-Nicolson's 1/2,
// but stiff modes shrink threefold in a step instead of ringing (Ascher, Ruuth and Wetton 1995).
constexpr double implicitness = 9.0 / 16;

// The unknown is a second difference in time, so a modest accuracy in it is plenty.
constexpr double residual_reduction = 0.03;

// Where viscosity is a smaller part of the diagonal than this, the diagonal alone stands for the implicit
// term. That keeps the order, and it is stable up to 0.39.
constexpr double stiff_share = 0.25;

// The system is padded to a multiple of this, so that PETSc seldom needs new vectors.
constexpr int row_block = 256;

}  // namespace

Viscosity::Viscosity(const Problem& problem, const Communicator& communicator)
    : solver_(communicator, "viscous", LinearSolver::Kind::matrix_free, problem.numerics.petsc_options),
      still_boundaries_(problem.boundaries) {
  for (Boundary& boundary : still_boundaries_) boundary.wall_speed = 0;
}

void Viscosity::remesh(const Mesh& mesh) {
  mesh_ = &mesh;
  is_stiff_.resize(mesh.faces.all.last);
  for (CellField& field : normal_stress_) field.resize(mesh.cells.all.last);
  shear_stress_.resize(mesh.vertices.all.last);
  for (FaceField* field : {&hoop_, &inverse_diagonal_, &force_, &change_, &trial_}) field->assign(mesh.faces.all.last, 0);
}

void Viscosity::find_stress(const Zone& zone, const VelocityGradient& gradient) {
  const Mesh& mesh = *mesh_;
  const Mixture& mixture = *mixture_;
  each(zone.cells, [&](Cell c) {
    const double stiffness = 2 * mixture.viscosity[c] * mesh.cells.metric[c];
    normal_stress_[0][c] = stiffness * gradient.stretch[0][c];
    normal_stress_[1][c] = stiffness * gradient.stretch[1][c];
  });
  each(zone.vertices, [&](Vertex v) {
    shear_stress_[v] = mixture.vertex_viscosity[v] * mesh.vertices.metric[v] * (gradient.shear[0][v] + gradient.shear[1][v]);
  });
  // These means make what one side of a junction loses equal to what the other gains.
  for (const Junction& j : zone.junctions) {
    CellField& stress = normal_stress_[j.axis];
    stress[j.pair] = (stress[j.fine[0]] + stress[j.fine[1]]) / 2;
    shear_stress_[j.hanging] = (shear_stress_[mesh.faces.start[j.whole]] + shear_stress_[mesh.faces.end[j.whole]]) / 2;
  }
}

void Viscosity::find_force(const Zone& zone, const FaceField& velocity) {
  const auto& faces = mesh_->faces;
  for (const int axis : {0, 1}) {
    const CellField& normal = normal_stress_[axis];
    each(zone.faces[axis], [&](Face f) {
      force_[f] = faces.length[f] * (normal[faces.plus[f]] - normal[faces.minus[f]]) +
                  faces.distance[f] * (shear_stress_[faces.end[f]] - shear_stress_[faces.start[f]]) - hoop_[f] * velocity[f];
    });
  }
}

void Viscosity::find_diagonal() {
  const Mesh& mesh = *mesh_;
  const Mixture& mixture = *mixture_;
  const auto& faces = mesh.faces;
  const double step = step_;
  for (const int axis : {0, 1}) {
    const double has_hoop = axis == 0 && mesh.grid().axisymmetric() ? 1 : 0;
    each(faces.owned_along[axis], [&](Face f) {
      const double metric = faces.area[f] / faces.length[f];
      const double both_cells = mixture.viscosity[faces.minus[f]] + mixture.viscosity[faces.plus[f]];
      const double both_ends = mixture.vertex_viscosity[faces.start[f]] + mixture.vertex_viscosity[faces.end[f]];
      // 2 mu u / r^2 over the control volume. On the axis u is 0, and any finite value serves.
      const double radius = metric + (1 - mixture.free[f]) * faces.length[f];
      hoop_[f] = has_hoop * both_cells * mixture.volume[f] / (radius * radius);
      inverse_diagonal_[f] = mixture.free[f] / (mixture.mass[f] + step * ((2 * both_cells + both_ends) * metric + hoop_[f]));
    });
  }
}

// With F the viscous force and d the change of the acceleration since the last step,
//   m d - implicitness dt F(d) = m (rate - last acceleration) + F(midstep velocity).
// Each row is divided by its diagonal.
int Viscosity::add(const Flow& flow, const Mixture& mixture, const Midstep& midstep, FaceField& rate) {
  const Range<Face> owned = flow.mesh.faces.owned;
  mixture_ = &mixture;
  step_ = implicitness * midstep.length;
  find_diagonal();
  const Zone everywhere(flow.mesh);
  find_stress(everywhere, midstep.gradient);
  find_force(everywhere, midstep.velocity);
  each(owned, [&](Face f) { change_[f] = inverse_diagonal_[f] * (mixture.mass[f] * (rate[f] - flow.acceleration[f]) + force_[f]); });
  const int iterations = solve_stiff_faces();
  each(owned, [&](Face f) { rate[f] = flow.acceleration[f] + change_[f]; });
  return iterations;
}

int Viscosity::solve_stiff_faces() {
  const Mesh& mesh = *mesh_;
  const double *free = mixture_->free.data(), *mass = mixture_->mass.data(), *inverse_diagonal = inverse_diagonal_.data();
  char* const is_stiff = is_stiff_.data();
  each(mesh.faces.owned, [=](Face face) {
    const int f = number(face);
    is_stiff[f] = static_cast<char>(free[f] - mass[f] * inverse_diagonal[f] > stiff_share);
  });
  stiff_.cover(mesh, is_stiff_);
  int rows = 0;
  for (const auto& ranges : stiff_.faces) {
    for (const Range<Face> range : ranges) rows += range.size();
  }
  rows = (rows + row_block - 1) / row_block * row_block;
  std::array<double, 2> most{1.0 * rows, rows == rows_ ? 0.0 : 1.0};
  mesh.communicator().max(most);
  if (most[0] == 0) return 0;
  if (most[1] > 0) {
    rows_ = rows;
    solver_.resize(rows);
    right_side_.resize(rows);
    solution_.resize(rows);
  }

  trial_.assign(mesh.faces.all.last, 0);
  pack(change_, right_side_.data());
  const int iterations = solver_.solve(*this, right_side_.data(), solution_.data(), residual_reduction);
  unpack(solution_.data(), change_);
  return iterations;
}

void Viscosity::pack(const FaceField& field, double* vector) const {
  double* next = vector;
  for (const auto& ranges : stiff_.faces) {
    for (const Range<Face> range : ranges) next = std::copy_n(field.data() + range.first, range.size(), next);
  }
  std::fill(next, vector + rows_, 0);
}

void Viscosity::unpack(const double* vector, FaceField& field) const {
  for (const auto& ranges : stiff_.faces) {
    for (const Range<Face> range : ranges) {
      std::copy_n(vector, range.size(), field.data() + range.first);
      vector += range.size();
    }
  }
}

void Viscosity::apply(const double* x, double* y) {
  const Mesh& mesh = *mesh_;
  unpack(x, trial_);
  mesh.face_halo.exchange_fields(trial_);
  interpolate_halves(stiff_.junctions, trial_);
  gradient_.compute(mesh, stiff_, still_boundaries_, trial_);
  find_stress(stiff_, gradient_);
  find_force(stiff_, trial_);
  const FaceField& mass = mixture_->mass;
  const double step = step_;
  for (const auto& ranges : stiff_.faces) {
    each(ranges, [&](Face f) { force_[f] = inverse_diagonal_[f] * (mass[f] * trial_[f] - step * force_[f]); });
  }
  pack(force_, y);
}

void Viscosity::precondition(const double* residual, double* correction) { std::copy_n(residual, rows_, correction); }

}  // namespace velia
