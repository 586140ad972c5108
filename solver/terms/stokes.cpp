// With F the viscous force, d the change of the acceleration since the last step and q that of the pressure,
//
//   m d - implicitness dt F(d) + V grad q = m (rate - last acceleration) + F(extrapolated velocity)
//   q = q of the last pass - bulk viscosity div(new velocity)
//
// A large bulk viscosity stands in for incompressibility, which leaves a positive definite system for d alone
// (the augmented Lagrangian method). The projection that follows removes the small divergence that remains.
#include "solver/terms/stokes.hpp"

#include <algorithm>

#include "solver/terms/stokes_matrix.hpp"

namespace velia {
namespace {

// The stress acts on 3/4 u_new + 1/4 u_older. That is second order, and lets tension take four times the
// step that the weights in viscosity.cpp would.
constexpr double implicitness = 0.75;

constexpr int passes = 3;

// Each pass cuts the error in q by the bulk viscosity over the thickest fluid's. But the factors' rounding
// grows with its ratio to the thinnest fluid's, and swamps that fluid's flow at 10^10.
double bulk_viscosity(const Problem& problem) {
  double most = problem.ambient.viscosity;
  double least = most;
  for (const Tracer& tracer : problem.tracers) {
    most = std::max(most, tracer.fluid.viscosity);
    least = std::min(least, tracer.fluid.viscosity);
  }
  return std::clamp(1e6 * least, 1e2 * most, 1e4 * most);
}

}  // namespace

StressTiming Stokes::timing() { return {0.5, implicitness}; }

void Stokes::solve(const Flow& flow, const Mixture& mixture, double step, FaceField& rate,
                   CellField& pressure) {
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  for (FaceField* field : {&velocity_, &force_}) field->resize(faces.all.last);
  compression_.resize(mesh.cells.all.last);
  viscous_force_.remesh(flow, mixture);
  viscous_force_.update();

  const StressTiming weights = timing();
  const double bulk = bulk_viscosity(flow.problem);
  const SparseLu factors(mesh.communicator(), stokes_matrix(flow, mixture, viscous_force_,
                                                            weights.implicitness * step, bulk * step));

  acceleration_ = flow.acceleration;
  push_.assign(mesh.cells.all.last, 0);
  find_compression(flow, mixture, step, acceleration_);
  const auto squeeze = [&](Cell c) { return push_[c] + bulk * compression_[c]; };
  std::vector<double> change(faces.owned.size());
  for (int pass = 0; pass < passes; ++pass) {
    find_viscous_force(flow, mixture, step, weights);
    each(faces.owned, [&](Face f) {
      force_[f] += mixture.mass[f] * (rate[f] - acceleration_[f]) +
                   faces.area[f] * (squeeze(faces.minus[f]) - squeeze(faces.plus[f]));
    });
    for (const auto [face, cell, side] : mesh.boundary)
      force_[face] += faces.area[face] * outward(side) * squeeze(cell);
    each(faces.owned, [&](Face f) { change[number(f) - faces.owned.first] = mixture.free[f] * force_[f]; });
    factors.solve(change);
    each(faces.owned, [&](Face f) { acceleration_[f] += change[number(f) - faces.owned.first]; });
    mesh.face_halo.exchange_fields(acceleration_);
    find_compression(flow, mixture, step, acceleration_);
    each(mesh.cells.all, [&](Cell c) { push_[c] = squeeze(c); });
  }
  each(faces.whole, [&](Face f) { rate[f] = acceleration_[f]; });
  each(mesh.cells.leaves, [&](Cell c) { pressure[c] += push_[c]; });
}

void Stokes::find_viscous_force(const Flow& flow, const Mixture& mixture, double step, StressTiming weights) {
  const Mesh& mesh = flow.mesh;
  each(mesh.faces.all, [&](Face f) {
    const double last = flow.acceleration[f];
    velocity_[f] =
        flow.velocity[f] + step * (weights.lead * last + weights.implicitness * (acceleration_[f] - last));
  });
  interpolate_halves(mesh.junctions, mixture.evenness, velocity_);
  gradient_.compute(flow, velocity_);
  viscous_force_.compute(Zone(mesh), velocity_, gradient_, force_);
}

void Stokes::find_compression(const Flow& flow, const Mixture& mixture, double step, const FaceField& rate) {
  const Mesh& mesh = flow.mesh;
  each(mesh.faces.whole, [&](Face f) { velocity_[f] = flow.velocity[f] + step * rate[f]; });
  interpolate_halves(mesh.junctions, mixture.evenness, velocity_);
  const auto flux = [&](Side side, Cell c) {
    const Face f = mesh.cells.face[side][c];
    return velocity_[f] * mesh.faces.area[f];
  };
  each(mesh.cells.owned, [&](Cell c) {
    compression_[c] =
        (flux(west, c) - flux(east, c) + flux(south, c) - flux(north, c)) / mesh.cells.volume[c];
  });
  mesh.cell_halo.exchange_fields(compression_);
  mesh.fill_pairs(compression_);
}

}  // namespace velia
