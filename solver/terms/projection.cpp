#include "solver/terms/projection.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "solver/algebra/solver_failure.hpp"

namespace velia {
namespace {

/// Even a good guess is improved this much, so that a flow coming to rest does so to rounding error.
constexpr double least_reduction = 0.1;
constexpr double most_reduction = 1e-12;

/// Closed faces keep this much of their conductance, so that buried cells have a pressure.
constexpr double least_aperture = 1e-8;

// What a tracer gives back in a step of the part of its volume that it owes. All at once, what a spray's
// cells had lent would jolt the whole bulk, and a solid's force with it. So a debt far under the tolerance
// takes up to four steps.
double repayment(double debt, double tolerance) {
  return debt * std::clamp(10 * std::abs(debt) / tolerance, 0.25, 1.0);
}

}  // namespace

Projection::Projection(const Problem& problem, const Communicator& communicator, const RigidMotion* solid,
                       Scratch& scratch)
    : scratch_(scratch),
      solver_(communicator, "pressure", LinearSolver::Kind::symmetric, problem.numerics.petsc_options,
              scratch),
      closed_(std::ranges::none_of(problem.boundaries, &Boundary::is_open)),
      communicator_(communicator),
      solid_(solid) {
  // PETSc's preconditioners get the matrix without a free solid's term, so they alone would leave it out.
  if (problem.solid && problem.solid->is_free() &&
      problem.numerics.petsc_options.find("preonly") != std::string::npos)
    throw std::invalid_argument("solver.petsc_options: a free solid needs an iteration, so remove preonly");
}

void Projection::remesh(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const int owned = mesh.cells.owned.last;
  forget_matrix();
  laplacian_.remesh(mesh, closed_);
  solver_.resize(owned);

  open_faces_.clear();
  std::copy_if(mesh.boundary.begin(), mesh.boundary.end(), std::back_inserter(open_faces_),
               [&](const BoundaryFace& b) { return flow.problem.boundaries[b.side].is_open(); });

  // The norm of the residual if every cell had the error of a finest cell that changes its volume by 1.
  const Grid& grid = mesh.grid();
  const double finest = flow.problem.finest_cell();
  const Vec2 size = grid.domain().size;
  typical_residual_ = std::sqrt(mesh.communicator().sum(owned)) * finest * finest *
                      grid.metric(std::min(size.x, size.y) / 20);
  domain_volume_ = size.x * size.y * grid.metric(size.x / 2);
}

int Projection::solve(const Flow& flow, const Mixture& mixture, const FaceField& velocity, double step,
                      double tolerance, CellField& pressure, CellField* compression) {
  const Mesh& mesh = flow.mesh;
  weigh_links(flow, mixture);
  const Loan loan = scratch_.lend(residual_, correction_);
  const double norm = find_residual(flow, velocity, step, pressure);
  if (!std::isfinite(norm)) throw SolverFailure("the flow diverged: the velocity is no longer finite");
  if (compression != nullptr) {
    each(mesh.cells.owned, [&](Cell c) { (*compression)[c] = residual_[c] / mesh.cells.volume[c]; });
    for (const BoundaryFace& open : open_faces_) (*compression)[open.cell] = 0;
    if (solid_ != nullptr) {
      for (const auto [cell, displaced] : solid_->displacements()) (*compression)[cell] = 0;
    }
  }
  if (norm == 0) return 0;

  // A step's second solve starts from the first one's improvement, so it need only meet the tolerance. But
  // that is a change of volume, and would be much of a flow that crosses far less than a tenth of a cell.
  const double wanted = tolerance * typical_residual_ / step / norm;
  const bool second = std::exchange(solved_, true);
  const double loosest = std::clamp(second ? wanted * 10 * flow.crossings : 0, least_reduction, 0.9);
  const double scale = 1 / norm;
  each(mesh.cells.owned, [&](Cell c) { residual_[c] *= scale; });
  const int iterations =
      solver_.solve(*this, residual_.data(), correction_.data(), std::clamp(wanted, most_reduction, loosest));
  correct(mesh, mixture, correction_, norm / step, pressure);
  return iterations;
}

// In a closed domain the pressure keeps its mean.
void Projection::add(const Mesh& mesh, const CellField& change, double factor, CellField& pressure) const {
  const auto weighted = [&](Cell c) { return change[c] * mesh.cells.volume[c]; };
  const double mean = closed_ ? communicator_.sum(total(mesh.cells.owned, weighted)) / domain_volume_ : 0;
  each(mesh.cells.owned, [&](Cell c) { pressure[c] += (change[c] - mean) * factor; });
  mesh.cell_halo.exchange_fields(pressure);
}

void Projection::correct(const Mesh& mesh, const Mixture& mixture, const CellField& change, double factor,
                         CellField& pressure) {
  add(mesh, change, factor, pressure);
  find_acceleration(mesh, mixture, pressure);
}

void Projection::estimate(const Mesh& mesh, const CellField& outflow, CellField& pressure) {
  laplacian_.prepare();
  laplacian_.cycle(outflow.data(), pressure.data());
  mesh.cell_halo.exchange_fields(pressure);
}

void Projection::weigh_links(const Flow& flow, const Mixture& mixture) {
  if (std::exchange(weighed_, true)) return;
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  const Loan loan = scratch_.lend(conductance_);
  if (solid_ == nullptr) {
    each(faces.whole,
         [&](Face f) { conductance_[f] = faces.area[f] * faces.area[f] * mixture.inverse_mass[f]; });
  } else {
    whole_volume_.resize(mesh.cells.owned.last);
    each(mesh.cells.owned,
         [&](Cell c) { whole_volume_[c] = (flow.cut.open[c] == 1 ? 1.0 : 0.0) * mesh.cells.volume[c]; });
    each(faces.whole, [&](Face f) {
      conductance_[f] =
          std::max(flow.cut.aperture[f], least_aperture) * faces.area[f] * faces.area[f] / mixture.mass[f];
    });
  }
  laplacian_.weigh(mesh, conductance_);
  for (const auto [face, cell, side] : open_faces_) {
    if (mesh.cells.owned.contains(cell)) laplacian_.matrix.ground[number(cell)] += conductance_[face];
  }
}

// The pressure is 0 on open boundaries.
void Projection::find_acceleration(const Mesh& mesh, const Mixture& mixture, CellField& pressure) {
  const auto& faces = mesh.faces;
  mesh.fill_pairs(pressure);
  each(faces.whole, [&](Face f) {
    acceleration_[f] =
        (pressure[faces.minus[f]] - pressure[faces.plus[f]]) * faces.area[f] * mixture.inverse_mass[f];
  });
  for (const auto [face, cell, side] : open_faces_) {
    acceleration_[face] = outward(side) * pressure[cell] * faces.area[face] * mixture.inverse_mass[face];
  }
  mesh.copy_to_halves(acceleration_);
}

// Returns the norm of the residual, which is the volume that flows into each cell in unit time.
double Projection::find_residual(const Flow& flow, const FaceField& velocity, double step,
                                 const CellField& pressure) {
  const Mesh& mesh = flow.mesh;
  const auto& face = mesh.cells.face;
  const Loan loan = scratch_.lend(flux_);
  flow.cut.with_apertures([&](auto aperture) {
    each(mesh.faces.all, [&](Face f) {
      flux_[f] = (velocity[f] + step * acceleration_[f]) * mesh.faces.area[f] * aperture(f);
    });
  });
  each(mesh.cells.owned, [&](Cell c) {
    residual_[c] =
        flux_[face[west][c]] - flux_[face[east][c]] + flux_[face[south][c]] - flux_[face[north][c]];
  });

  if (solid_ != nullptr) {
    const double solid_velocity =
        solid_->predicted() +
        step * solid_->mobility() * solid_->pressure_force(communicator_, pressure.data());
    for (const auto [cell, displaced] : solid_->displacements())
      residual_[cell] -= displaced * solid_velocity;
  }
  const CellField& volume = solid_ != nullptr ? whole_volume_ : flow.mesh.cells.volume;

  // Each tracer gives back what earlier residuals lent it, so that they never add up to a drift.
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const CellField& fraction = flow.fractions[k];
    const double rate = repayment(flow.dilation[k], flow.problem.numerics.tolerance) / step;
    each(mesh.cells.owned,
         [&](Cell c) { residual_[c] -= (fraction[c] > 0.5 ? 1.0 : 0.0) * (rate * volume[c]); });
  }
  remove_net_flow(flow, residual_);
  return std::sqrt(
      mesh.communicator().sum(total(mesh.cells.owned, [&](Cell c) { return residual_[c] * residual_[c]; })));
}

void Projection::remove_net_flow(const Flow& flow, CellField& outflow) const {
  if (!closed_) return;
  const Range<Cell> owned = flow.mesh.cells.owned;
  const CellField& volume = solid_ != nullptr ? whole_volume_ : flow.mesh.cells.volume;
  const auto sum = [&](const CellField& field) {
    return communicator_.sum(total(owned, [&](Cell c) { return field[c]; }));
  };
  const double net = sum(outflow) / (solid_ != nullptr ? sum(volume) : domain_volume_);
  each(owned, [&](Cell c) { outflow[c] -= net * volume[c]; });
}

void Projection::apply(const double* x, double* y) {
  laplacian_.matrix.apply(x, y);
  if (solid_ == nullptr || solid_->mobility() == 0) return;
  const double yielding = solid_->mobility() * solid_->pressure_force(communicator_, x);
  for (const auto [cell, displaced] : solid_->displacements()) y[number(cell)] += displaced * yielding;
}

std::vector<LinearSystem::Entry> Projection::entries(int first_row) {
  const std::vector<int> row = laplacian_.matrix.global_rows(first_row);
  std::vector<Entry> all;
  all.reserve(laplacian_.matrix.owned + 4 * laplacian_.matrix.links.size());
  laplacian_.matrix.for_each_entry([&](int node, int other, double value) {
    // Grounding one cell of a closed domain changes only the free constant, and lets it be factorised.
    const bool grounded = closed_ && other == node && row[node] == 0;
    all.push_back({row[node], row[other], grounded ? 2 * value : value});
  });
  return all;
}

}  // namespace velia
