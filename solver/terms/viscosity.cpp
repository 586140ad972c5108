#include "solver/terms/viscosity.hpp"

#include <algorithm>
#include <cmath>

#include "physics/interface/fraction_view.hpp"

namespace velia {
namespace {

// The stress acts on 9/16 u_new + 3/8 u + 1/16 u_older. That is second order like Crank-Nicolson's 1/2,
// but stiff modes shrink threefold in a step instead of ringing (Ascher, Ruuth and Wetton 1995).
constexpr double implicitness = 9.0 / 16;

// The unknown is a second difference in time, so a modest accuracy in it is plenty: this one, at the
// default tolerance of the pressure solve.
constexpr double accuracy = 0.3;

// A face needs the implicit term where dt (viscous diagonal / mass + |u| / dx) exceeds this. Below 1/2 the
// extrapolated stress alone is stable, and second order too.
constexpr double explicit_limit = 0.45;

// The system is padded to a multiple of this, so that PETSc seldom needs new vectors.
constexpr int row_block = 256;

}  // namespace

StressTiming Viscosity::timing() { return {0.5, implicitness}; }

Viscosity::Viscosity(const Problem& problem, const Communicator& communicator)
    : solver_(communicator, "viscous", LinearSolver::Kind::matrix_free, problem.numerics.petsc_options),
      accuracy_(accuracy * std::min(1.0, problem.numerics.tolerance / Numerics{}.tolerance)),
      still_boundaries_(problem.boundaries) {
  for (Boundary& boundary : still_boundaries_) boundary.wall_speed = 0;
}

void Viscosity::remesh(const Mesh& mesh, const Mixture& mixture) {
  mesh_ = &mesh;
  mixture_ = &mixture;
  viscous_force_.remesh(mesh, mixture);
  is_stiff_.resize(mesh.faces.all.last);
  for (FaceField* field : {&inverse_diagonal_, &force_, &change_, &trial_})
    field->assign(mesh.faces.all.last, 0);
}

// With F the viscous force and d the change of the acceleration since the last step,
//   m d - implicitness dt F(d) = m (rate - last acceleration) + F(midstep velocity),
// where F(d) is kept only on stiff faces.
bool Viscosity::estimate(const Flow& flow, const Midstep& midstep, FaceField& rate) {
  const Mixture& mixture = *mixture_;
  step_ = implicitness * midstep.length;
  viscous_force_.update();
  viscous_force_.compute(Zone(flow.mesh), midstep.velocity, midstep.gradient, force_);
  if (flow.cut.exist()) {
    const double solid_velocity = flow.solid.velocity + midstep.length / 2 * flow.solid.acceleration;
    wall_shear_.update(flow, mixture);
    wall_shear_.set_force(midstep.velocity, solid_velocity, force_);
    friction_ = {wall_shear_.drag(midstep.velocity, solid_velocity),
                 wall_shear_.entrained_mass(mixture, step_)};
  }
  each(flow.mesh.faces.owned, [&](Face f) {
    change_[f] = mixture.free[f] * (rate[f] - flow.acceleration[f]) + mixture.inverse_mass[f] * force_[f];
    rate[f] = flow.acceleration[f] + change_[f];
  });
  find_stiff_faces(flow);
  for (const auto& ranges : stiff_.faces) each(ranges, [&](Face f) { rate[f] = flow.acceleration[f]; });
  return size_system();
}

void Viscosity::find_stiff_faces(const Flow& flow) {
  const FaceField& velocity = flow.velocity;
  const Mesh& mesh = *mesh_;
  const double step = step_ / implicitness;
  const FaceField& inverse_mass = mixture_->inverse_mass;
  each(mesh.faces.owned, [&](Face f) {
    force_[f] =
        step * (viscous_force_.stiffness[f] * inverse_mass[f] + std::abs(velocity[f]) / mesh.faces.length[f]);
  });
  for (const WallShear::Row& row : wall_shear_.rows())
    force_[row.face] +=
        step * (row.stiffness() - viscous_force_.stiffness[row.face]) * inverse_mass[row.face];
  for (const InflowFace& entry : flow.inflow) force_[entry.face] = 0;
  const int first = mesh.faces.owned.first;
  std::transform(force_.data() + first, force_.data() + mesh.faces.owned.last, is_stiff_.data() + first,
                 [](double number) { return static_cast<char>(number > explicit_limit); });
  stiff_.cover(mesh, is_stiff_);
}

// Each row is divided by its diagonal.
bool Viscosity::size_system() {
  const Mesh& mesh = *mesh_;
  const FaceField& mass = mixture_->mass;
  int rows = 0;
  double least_inertia = 1;
  for (const auto& ranges : stiff_.faces) {
    for (const Range<Face> range : ranges) {
      rows += range.size();
      for (const Face f : range) {
        inverse_diagonal_[f] = 1 / (mass[f] + step_ * viscous_force_.stiffness[f]);
        least_inertia = std::min(least_inertia, mass[f] * inverse_diagonal_[f]);
      }
    }
  }
  // Friction on a wall only adds to the diagonal, so it does not worsen the condition.
  for (const WallShear::Row& row : wall_shear_.rows())
    inverse_diagonal_[row.face] = 1 / (mass[row.face] + step_ * row.stiffness());
  rows = (rows + row_block - 1) / row_block * row_block;
  std::array<double, 3> most{1.0 * rows, rows == rows_ ? 0.0 : 1.0, 1 / least_inertia};
  mesh.communicator().max(most);
  const auto [most_rows, resized, condition] = most;
  if (most_rows == 0) return false;
  condition_ = condition;
  if (resized > 0) {
    rows_ = rows;
    solver_.resize(rows);
    right_side_.resize(rows);
    solution_.resize(rows);
  }
  return true;
}

int Viscosity::solve(const Flow& flow, const FaceField& revision, FaceField& rate) {
  const Mesh& mesh = *mesh_;
  const FaceField& mass = mixture_->mass;
  each(mesh.faces.owned, [&](Face f) { change_[f] += mixture_->free[f] * revision[f]; });

  // The faces around the zone keep their explicit change, and pull on those inside it.
  std::copy_n(change_.data(), change_.size(), trial_.data());
  for (const auto& ranges : stiff_.faces) each(ranges, [&](Face f) { trial_[f] = 0; });
  find_trial_force();
  for (const auto& ranges : stiff_.faces) {
    each(ranges,
         [&](Face f) { force_[f] = inverse_diagonal_[f] * (mass[f] * change_[f] + step_ * force_[f]); });
  }
  pack(force_, right_side_.data());
  trial_.assign(mesh.faces.all.last, 0);
  const int iterations =
      solver_.solve(*this, right_side_.data(), solution_.data(), std::max(accuracy_ / condition_, 1e-12));
  conserve_momentum(flow);
  unpack(solution_.data(), change_);
  if (flow.cut.exist()) {
    unpack(solution_.data(), trial_);
    friction_.force += step_ * wall_shear_.drag(trial_, 0);
  }
  each(mesh.faces.owned, [&](Face f) { rate[f] = flow.acceleration[f] + change_[f]; });
  return iterations;
}

// The iteration finds a body's translation last, so that its residual is a net force, which can outweigh the
// whole drag of a gas. Each dense body therefore gets the uniform acceleration that cancels it.
void Viscosity::conserve_momentum(const Flow& flow) {
  const Mesh& mesh = *mesh_;
  const int first_axis = mesh.grid().axisymmetric() ? 1 : 0;
  std::vector<double> body(rows_), response(rows_), diagonal(rows_);
  pack(inverse_diagonal_, diagonal.data());
  for (double& value : diagonal) value = value > 0 ? 1 / value : 0;
  int x_rows = 0;
  for (const Range<Face> range : stiff_.faces[0]) x_rows += range.size();
  const auto net_force = [&](const std::vector<double>& rows) {
    std::array<double, 2> sums{};
    for (int n = 0; n < rows_; ++n) sums[n < x_rows ? 0 : 1] += body[n] * diagonal[n] * rows[n];
    mesh.communicator().sum(sums);
    return sums;
  };

  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    if (flow.problem.excess_density(k) <= 0) continue;
    const CellField& fraction = flow.fractions[k];
    for (const int axis : {0, 1}) {
      each(stiff_.faces[axis], [&](Face f) {
        const bool inside = fraction[mesh.faces.minus[f]] + fraction[mesh.faces.plus[f]] > wisp;
        force_[f] = inside && axis >= first_axis ? mixture_->free[f] : 0;
      });
    }
    pack(force_, body.data());
    if (!mesh.communicator().any(std::ranges::find(body, 1.0) != body.end())) continue;
    apply(body.data(), response.data());
    const std::array<double, 2> resistance = net_force(response);
    apply(solution_.data(), response.data());
    for (int n = 0; n < rows_; ++n) response[n] = right_side_[n] - response[n];
    const std::array<double, 2> residual = net_force(response);
    for (int n = 0; n < rows_; ++n) {
      const int axis = n < x_rows ? 0 : 1;
      if (body[n] != 0 && resistance[axis] > 0) solution_[n] += residual[axis] / resistance[axis];
    }
  }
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

void Viscosity::find_trial_force() {
  mesh_->face_halo.exchange_fields(trial_);
  interpolate_halves(stiff_.junctions, mixture_->evenness, trial_);
  gradient_.compute(*mesh_, stiff_, still_boundaries_, trial_);
  viscous_force_.compute(stiff_, trial_, gradient_, force_);
  wall_shear_.set_force(trial_, 0, force_);
}

void Viscosity::apply(const double* x, double* y) {
  unpack(x, trial_);
  find_trial_force();
  const FaceField& mass = mixture_->mass;
  const double step = step_;
  for (const auto& ranges : stiff_.faces) {
    each(ranges,
         [&](Face f) { force_[f] = inverse_diagonal_[f] * (mass[f] * trial_[f] - step * force_[f]); });
  }
  pack(force_, y);
}

void Viscosity::precondition(const double* residual, double* correction) {
  std::copy_n(residual, rows_, correction);
}

}  // namespace velia
