#include "solver/terms/viscosity.hpp"

#include <algorithm>
#include <cmath>

namespace velia {
namespace {

// The stress acts on 9/16 u_new + 3/8 u + 1/16 u_older. That is second order like Crank-Nicolson's 1/2,
// but stiff modes shrink threefold in a step instead of ringing (Ascher, Ruuth and Wetton 1995).
constexpr double new_share = 9.0 / 16;

// The unknown is a second difference in time, so a modest accuracy in it is plenty. The residual falls by
// this over the condition number, at the default tolerance of the pressure solve, and a hundred times further
// without shortcuts. But what is left has the same sign from step to step, so it must stay under the step's
// own error, which is a third difference: that takes the reduction of this least condition. Its value is by
// measurement: a bubble that rises through syrup errs by 0.6% with 20, and by 0.4% with 100.
constexpr double accuracy = 0.3;
constexpr double least_condition = 50;

// A face needs the implicit term where dt (viscous diagonal / mass + |u| / dx) exceeds this. Below 1/2 the
// extrapolated stress alone is stable, and second order too.
constexpr double explicit_limit = 0.45;

// The system is padded to a multiple of this, so that PETSc seldom needs new vectors.
constexpr int row_block = 256;

}  // namespace

StressTiming Viscosity::timing() { return {0.5, new_share}; }

Viscosity::Viscosity(const Problem& problem, const Communicator& communicator, const WallShear& wall_shear,
                     Scratch& scratch)
    : scratch_(scratch),
      solver_(communicator, "viscous", LinearSolver::Kind::matrix_free, problem.numerics.petsc_options,
              scratch),
      accuracy_(accuracy * std::min(problem.numerics.shortcuts ? 1 : 0.01,
                                    problem.numerics.tolerance / Numerics{}.tolerance)),
      wall_shear_(wall_shear) {}

void Viscosity::remesh(const Flow& flow, const Mixture& mixture) {
  mesh_ = &flow.mesh;
  mixture_ = &mixture;
  viscous_force_.remesh(flow, mixture);
  is_stiff_.resize(flow.mesh.faces.all.last);
}

template <class Visit>
void Viscosity::each_row(int axis, Visit visit) const {
  int row = rows_along_[axis].first;
  for (const Range<Face> range : stiff_.faces[axis]) {
    const int shift = row - range.first;
    each(range, [&](Face f) { visit(number(f) + shift, f); });
    row += range.size();
  }
}

template <class Value>
void Viscosity::pack(double* vector, Value value) const {
  for (const int axis : {0, 1}) each_row(axis, [&](int row, Face f) { vector[row] = value(f); });
  std::fill(vector + rows_along_[1].last, vector + rows_, 0);
}

// With F the viscous force and d the change of the acceleration since the last step,
//   m d - new_share dt F(d) = m (rate - last acceleration) + F(midstep velocity),
// where F(d) is kept only on stiff faces.
bool Viscosity::estimate(const Flow& flow, const Midstep& midstep, Loan midstep_loan, FaceField& rate) {
  const Mixture& mixture = *mixture_;
  step_ = new_share * midstep.length;
  const Loan loan = scratch_.lend(force_, stiffness_);
  Loan hoop = viscous_force_.update(stiffness_);
  viscous_force_.compute(Zone(flow.mesh), midstep.velocity, midstep.gradient, force_);
  if (flow.cut.exist()) {
    const double solid_velocity = flow.solid.velocity + midstep.length / 2 * flow.solid.acceleration;
    wall_shear_.set_force(midstep.velocity, solid_velocity, force_);
    friction_ = wall_shear_.drag(midstep.velocity, solid_velocity);
  }
  midstep_loan.end();
  std::array system_loans{std::move(hoop), scratch_.lend(change_, inverse_diagonal_)};
  each(flow.mesh.faces.owned, [&](Face f) {
    change_[f] = mixture.free[f] * (rate[f] - flow.acceleration[f]) + mixture.inverse_mass[f] * force_[f];
    rate[f] = flow.acceleration[f] + change_[f];
  });
  find_stiff_faces(flow);
  for (const auto& ranges : stiff_.faces) each(ranges, [&](Face f) { rate[f] = flow.acceleration[f]; });
  if (!size_system()) return false;
  system_loans_ = std::move(system_loans);
  return true;
}

void Viscosity::find_stiff_faces(const Flow& flow) {
  const FaceField& velocity = flow.velocity;
  const Mesh& mesh = *mesh_;
  const double step = step_ / new_share;
  const FaceField& inverse_mass = mixture_->inverse_mass;
  each(mesh.faces.owned, [&](Face f) {
    force_[f] = step * (stiffness_[f] * inverse_mass[f] + std::abs(velocity[f]) / mesh.faces.length[f]);
  });
  for (const WallShear::Row& row : wall_shear_.rows())
    force_[row.face] += step * (row.stiffness - stiffness_[row.face]) * inverse_mass[row.face];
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
  for (const int axis : {0, 1}) {
    rows_along_[axis].first = rows;
    for (const Range<Face> range : stiff_.faces[axis]) {
      rows += range.size();
      for (const Face f : range) {
        inverse_diagonal_[f] = 1 / (mass[f] + step_ * stiffness_[f]);
        least_inertia = std::min(least_inertia, mass[f] * inverse_diagonal_[f]);
      }
    }
    rows_along_[axis].last = rows;
  }
  // Friction on a wall only adds to the diagonal, so it does not worsen the condition.
  for (const WallShear::Row& row : wall_shear_.rows())
    inverse_diagonal_[row.face] = 1 / (mass[row.face] + step_ * row.stiffness);
  rows = (rows + row_block - 1) / row_block * row_block;
  std::array<double, 3> most{1.0 * rows, rows == rows_ ? 0.0 : 1.0, 1 / least_inertia};
  mesh.communicator().max(most);
  const auto [most_rows, resized, condition] = most;
  if (most_rows == 0) return false;
  condition_ = condition;
  if (resized > 0) {
    rows_ = rows;
    solver_.resize(rows);
  }
  return true;
}

void Viscosity::revise(const FaceField& revision) {
  each(mesh_->faces.owned, [&](Face f) { change_[f] += mixture_->free[f] * revision[f]; });
}

int Viscosity::solve(const Flow& flow, std::span<const FreeBodies> free, FaceField& rate) {
  const Mesh& mesh = *mesh_;
  const FaceField& mass = mixture_->mass;
  const std::array system_loans = std::move(system_loans_);
  const std::array loans{scratch_.lend(trial_, force_),
                         scratch_.lend_rows(rows_, right_side_, solution_, residual_)};

  // The faces around the zone keep their explicit change, and pull on those inside it. Finding that pull also
  // tries a first guess for free: each face's change if it were alone.
  const auto alone = [&](Face f) { return inverse_diagonal_[f] * mass[f] * change_[f]; };
  trial_.assign(mesh.faces.all.last, 0);
  each(mesh.faces.owned, [&](Face f) { trial_[f] = change_[f]; });
  for (const auto& ranges : stiff_.faces) each(ranges, [&](Face f) { trial_[f] = alone(f); });
  find_trial_force();
  const double step = step_;
  pack(right_side_.data(), [&](Face f) {
    return inverse_diagonal_[f] * (mass[f] * (change_[f] - trial_[f]) + step * force_[f]);
  });
  for (const auto& ranges : stiff_.faces) each(ranges, [&](Face f) { change_[f] = trial_[f]; });
  trial_.assign(mesh.faces.all.last, 0);
  const int iterations =
      solver_.solve(*this, right_side_.data(), solution_.data(), needed_reduction(flow), residual_.data());
  for (const int axis : {0, 1}) each_row(axis, [&](int row, Face f) { change_[f] += solution_[row]; });
  conserve_momentum(free, rate);
  if (flow.cut.exist()) {
    for (const auto& ranges : stiff_.faces) each(ranges, [&](Face f) { trial_[f] = change_[f]; });
    friction_ += step_ * wall_shear_.drag(trial_, 0);
  }
  each(mesh.faces.owned, [&](Face f) { rate[f] = flow.acceleration[f] + change_[f]; });
  return iterations;
}

// A sudden start is no second difference: its change is as large as the velocity, and what the solve left of
// it would be momentum lost. So the accuracy grows as the change exceeds what the step's length usually
// allows.
double Viscosity::needed_reduction(const Flow& flow) {
  constexpr double usual_change = 0.01;  // of the velocity, in a step that turns it by a tenth of a radian
  constexpr double least_factor = 0.01;  // which is the solve without shortcuts
  pack(solution_.data(), [&](Face f) { return flow.velocity[f]; });
  pack(residual_.data(), [&](Face f) { return change_[f]; });
  const auto squares_of = [&](const Field<int>& vector) {
    return total(Range<int>{0, rows_}, [&](int row) { return vector[row] * vector[row]; });
  };
  std::array squares{squares_of(solution_), squares_of(residual_), squares_of(right_side_)};
  mesh_->communicator().sum(squares);
  const double usual = usual_change * std::sqrt(squares[0]);
  const double left = std::sqrt(squares[2]);  // by the first guess
  const double whole = std::max(std::sqrt(squares[1]), left);
  const double change = step_ / new_share * whole;
  const double of_whole = accuracy_ / std::max(condition_, least_condition) *
                          (change > usual ? std::max(usual / change, least_factor) : 1);
  return std::clamp(left > 0 ? of_whole * whole / left : 1, 1e-12, 0.5);
}

// The iteration finds a heavy body's rigid motions last, so that its residual is a net force and torque. The
// body's stiff faces get the rigid acceleration that cancels them.
void Viscosity::conserve_momentum(std::span<const FreeBodies> free, FaceField& imbalance) {
  using Part = FreeBodies::Part;
  if (std::ranges::all_of(free, [](const FreeBodies& tracer) { return tracer.bodies().empty(); })) return;
  const FaceField& mass = mixture_->mass;
  for (const int axis : {0, 1})
    each_row(axis, [&](int row, Face f) { imbalance[f] = residual_[row] / inverse_diagonal_[f]; });
  const auto response = [&](Face f) { return mass[f] * trial_[f] - step_ * force_[f]; };

  for (const FreeBodies& tracer : free) {
    const auto on_stiff_faces = [&](const auto& force) {
      return tracer.resultants(
          [&](const Part& part) { return is_stiff_[part.face] != 0 ? force(part.face) : 0; });
    };
    for (int n = 0; n < 3; ++n) {
      const auto moves = [&](const FreeBodies::Body& body) { return body.inertia[n] * body.heaviness > 0; };
      if (std::ranges::none_of(tracer.bodies(), moves)) continue;
      const std::vector<FreeBodies::Motion> lack = on_stiff_faces([&](Face f) { return imbalance[f]; });
      if (std::ranges::all_of(lack, [&](const FreeBodies::Motion& own) { return own[n] == 0; })) continue;

      std::vector<FreeBodies::Motion> motions(lack.size());
      for (FreeBodies::Motion& motion : motions) motion[n] = 1;
      trial_.assign(trial_.size(), 0);
      for (const Part& part : tracer.parts()) trial_[part.face] = is_stiff_[part.face] * part.in(motions);
      find_trial_force();
      const std::vector<FreeBodies::Motion> resistance = on_stiff_faces(response);
      for (const Part& part : tracer.parts()) {
        if (is_stiff_[part.face] == 0 || !(resistance[part.body][n] > 0)) continue;
        const double shift =
            tracer.bodies()[part.body].heaviness * lack[part.body][n] / resistance[part.body][n];
        change_[part.face] += shift * trial_[part.face];
        imbalance[part.face] -= shift * response(part.face);
      }
    }
  }
}

void Viscosity::unpack(const double* vector, FaceField& field) const {
  for (const int axis : {0, 1}) each_row(axis, [&](int row, Face f) { field[f] = vector[row]; });
}

void Viscosity::find_trial_force() {
  stiff_.face_halo.exchange_fields(trial_);
  interpolate_halves(stiff_.junctions, mixture_->evenness, trial_);
  viscous_force_.compute_for_change(stiff_, trial_, force_);
  wall_shear_.set_force_for_change(trial_, 0, force_);
}

void Viscosity::apply(const double* x, double* y) {
  unpack(x, trial_);
  find_trial_force();
  const FaceField& mass = mixture_->mass;
  const double step = step_;
  pack(y, [&](Face f) { return inverse_diagonal_[f] * (mass[f] * trial_[f] - step * force_[f]); });
}

}  // namespace velia
