// With F the viscous force, d the change of the acceleration since the last step and q that of the pressure,
//
//   m d - implicitness dt F(d) + V grad q = m (rate - last acceleration) + F(extrapolated velocity)
//   div(new velocity) = 0
//
// A free solid's acceleration is one more unknown. The system is preconditioned from the left, so that its
// residual is nearly the error itself, in thin fluids as in thick ones.
#include "solver/terms/stokes.hpp"

#include <algorithm>
#include <cmath>

namespace velia {
namespace {

// The stress acts on 3/4 u_new + 1/4 u_older. That is second order, and lets tension take four times the
// step that the weights in viscosity.cpp would.
constexpr double implicitness = 0.75;

// The velocity's error as a part of its speed, at the default tolerance of the pressure solve. The residual
// understates the error of a sheet that bends, by some tens of times, which still leaves that under a
// thousandth.
constexpr double velocity_accuracy = 1e-5;
// A fast uniform stream must not excuse the flow within it, nor one at rest ask for more than rounding
// allows.
constexpr double loosest_reduction = 1e-2;
constexpr double tightest_reduction = 1e-10;

}  // namespace

StressTiming Stokes::timing() { return {0.5, implicitness}; }

void Stokes::fit_to_mesh() {
  const Mesh& mesh = flow_.mesh;
  if (!solver_)
    solver_.emplace(mesh.communicator(), "creeping", LinearSolver::Kind::indefinite, "", scratch_);
  rows_ = mesh.faces.owned.size() + mesh.cells.owned.size() + 1;
  solver_->resize(rows_);
  right_side_.resize(rows_);
  solution_.resize(rows_);
  viscous_force_.remesh(flow_, mixture_);
  preconditioner_.emplace(flow_, mixture_, projection_, solid_, wall_shear_, scratch_);
}

int Stokes::solve(double step, FaceField& rate, CellField& pressure) {
  const Mesh& mesh = flow_.mesh;
  step_ = step;
  if (!preconditioner_) fit_to_mesh();
  const Loan loan = scratch_.lend(change_.faces, change_.cells, lack_.faces, lack_.cells);
  const std::array loans{viscous_force_.update(lack_.faces),
                         preconditioner_->prepare(implicitness * step, lack_.faces, viscous_force_.hoop)};

  const double solid_acceleration = solid_ == nullptr ? 0
                                    : is_free(solid_) ? flow_.solid.acceleration
                                                      : (solid_->predicted() - flow_.solid.velocity) / step;
  const double friction = find_first_lack(rate, pressure, solid_acceleration);
  pack_correction(right_side_.data());
  const int iterations = solver_->solve(*this, right_side_.data(), solution_.data(), needed_reduction());
  unpack_change(solution_.data());

  if (solid_ != nullptr) {
    const double more = implicitness * step * wall_shear_.drag(change_.faces, change_.solid);
    solid_->prescribe(flow_.solid.velocity + step * (solid_acceleration + change_.solid),
                      mesh.communicator().sum(friction + more));
  }
  each(mesh.faces.whole, [&](Face f) { rate[f] = flow_.acceleration[f] + change_.faces[f]; });
  projection_.correct(mesh, mixture_, change_.cells, 1, pressure);
  return iterations;
}

// The error is judged against the flow's speed. The first residual says little of that: a jump of the
// pressure that is a cell out of place would fling a gas about, were it not for the solve.
double Stokes::needed_reduction() const {
  const Mesh& mesh = flow_.mesh;
  std::array squares{
      total(mesh.faces.owned, [&](Face f) { return flow_.velocity[f] * flow_.velocity[f]; }),
      total(Range<int>{0, rows_}, [&](int row) { return right_side_[row] * right_side_[row]; })};
  mesh.communicator().sum(squares);
  const auto [speed, first_error] = squares;
  const double strictness = std::min(flow_.problem.numerics.tolerance / Numerics{}.tolerance, 1.0);
  const double wanted = first_error > 0 ? velocity_accuracy * std::sqrt(speed / first_error) / step_ : 1;
  return std::max(strictness * std::min(wanted, loosest_reduction), tightest_reduction);
}

double Stokes::find_first_lack(const FaceField& rate, const CellField& pressure, double solid_acceleration) {
  const Flow& flow = flow_;
  const Mesh& mesh = flow.mesh;
  FaceField& velocity = change_.faces;
  const auto extrapolate = [&](double time) {
    each(mesh.faces.whole, [&](Face f) { velocity[f] = flow.velocity[f] + time * flow.acceleration[f]; });
    interpolate_halves(mesh.junctions, mixture_.evenness, velocity);
  };

  extrapolate(step_);
  lack_.cells.assign(mesh.cells.all.last, 0);
  add_outflow(flow, solid_, velocity, flow.solid.velocity + step_ * solid_acceleration, -1 / step_,
              lack_.cells);
  projection_.remove_net_flow(flow, lack_.cells);

  extrapolate(timing().lead * step_);
  VelocityGradient gradient;
  const Loan loan = scratch_.lend(gradient);
  gradient.compute(flow, velocity);
  viscous_force_.compute(Zone(mesh), velocity, gradient, lack_.faces);
  const double solid_velocity =
      flow.solid.velocity + step_ * (timing().lead * flow.solid.acceleration +
                                     implicitness * (solid_acceleration - flow.solid.acceleration));
  wall_shear_.set_force(velocity, solid_velocity, lack_.faces);
  each(mesh.faces.owned,
       [&](Face f) { lack_.faces[f] += mixture_.mass[f] * (rate[f] - flow.acceleration[f]); });

  const double friction = wall_shear_.drag(velocity, solid_velocity);
  lack_.solid = 0;
  if (is_free(solid_)) {
    const double unresisted = (solid_->predicted() - flow.solid.velocity) / step_;
    lack_.solid = (unresisted - solid_acceleration) / solid_->mobility() + mesh.communicator().sum(friction) +
                  solid_->pressure_force(mesh.communicator(), pressure.data());
  }
  return friction;
}

void Stokes::apply(const double* x, double* y) {
  const Mesh& mesh = flow_.mesh;
  const auto& faces = mesh.faces;
  const double time = implicitness * step_;
  unpack_change(x);
  FaceField& force = lack_.faces;
  const CellField& push = change_.cells;
  viscous_force_.compute_for_change(Zone(mesh), change_.faces, force);
  wall_shear_.set_force_for_change(change_.faces, change_.solid, force);
  each(faces.owned, [&](Face f) {
    force[f] = mixture_.mass[f] * change_.faces[f] - time * force[f] +
               faces.area[f] * (push[faces.plus[f]] - push[faces.minus[f]]);
  });
  // The pressure is 0 on an open side.
  for (const auto [face, cell, side] : mesh.boundary)
    force[face] -= outward(side) * faces.area[face] * push[cell];
  lack_.cells.assign(mesh.cells.all.last, 0);
  add_outflow(flow_, solid_, change_.faces, change_.solid, 1, lack_.cells);
  if (is_free(solid_)) {
    lack_.solid = change_.solid / solid_->mobility() -
                  time * mesh.communicator().sum(wall_shear_.drag(change_.faces, change_.solid)) -
                  solid_->pressure_force(mesh.communicator(), push.data());
  }
  pack_correction(y);
}

// The rows are the faces, the cells, and the solid, which is the first rank's. A cell's pressure counts by
// the acceleration that it would cause by itself.
void Stokes::pack_correction(double* vector) {
  const Mesh& mesh = flow_.mesh;
  preconditioner_->apply(lack_, change_);
  double* const cells =
      std::copy_n(change_.faces.data() + mesh.faces.owned.first, mesh.faces.owned.size(), vector);
  each(mesh.cells.owned, [&](Cell c) { cells[number(c)] = change_.cells[c] * preconditioner_->yielding[c]; });
  vector[rows_ - 1] = mesh.communicator().is_root() ? change_.solid : 0;
}

void Stokes::unpack_change(const double* vector) {
  const Mesh& mesh = flow_.mesh;
  std::copy_n(vector, mesh.faces.owned.size(), change_.faces.data() + mesh.faces.owned.first);
  const double* const cells = vector + mesh.faces.owned.size();
  each(mesh.cells.owned, [&](Cell c) { change_.cells[c] = cells[number(c)] / preconditioner_->yielding[c]; });
  change_.solid = is_free(solid_) ? mesh.communicator().sum(vector[rows_ - 1]) : 0;
  mesh.face_halo.exchange_fields(change_.faces);
  interpolate_halves(mesh.junctions, mixture_.evenness, change_.faces);
  mesh.cell_halo.exchange_fields(change_.cells);
  mesh.fill_pairs(change_.cells);
}

}  // namespace velia
