#include "solver/terms/tension.hpp"

#include <algorithm>
#include <optional>

#include "solver/boundaries/open_boundary.hpp"
#include "solver/boundaries/open_surface.hpp"
#include "solver/solid/contact_pull.hpp"
#include "solver/terms/capillary_limit.hpp"

namespace velia {

void Tension::compute(const Flow& flow, const Mixture& mixture, FaceField& acceleration) {
  const Range<Face> owned = flow.mesh.faces.owned;
  FaceField& force = acceleration;
  if (flow.fractions.empty()) {
    each(owned, [&](Face f) { force[f] = 0; });
    return;
  }

  // The ranks learn from the totals whether an interface crosses an open side, so that the usual flow, in
  // which none does, needs no message to ask.
  std::vector<Totals> totals = add_forces(flow, mixture, {}, force);
  if (std::ranges::any_of(totals, [](const Totals& along) { return along.crossings > 0; }))
    totals = add_forces(flow, mixture, totals, force);
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    for (const int axis : {0, 1}) correct_net_force(flow, mixture, k, axis, totals[2 * k + axis], force);
    if (!flow.mesh.grid().axisymmetric() &&
        totals[2 * k].wall_contacts + totals[2 * k + 1].wall_contacts == 0)
      cancel_net_torque(flow, mixture, flow.fractions[k], pushes_[k], force);
  }
  add_ambient_pressure(flow, mixture, force);
  each(owned, [&](Face f) { acceleration[f] = force[f] * mixture.inverse_mass[f]; });
}

std::vector<Tension::Totals> Tension::add_forces(const Flow& flow, const Mixture& mixture,
                                                 std::span<const Totals> earlier, FaceField& force) {
  each(flow.mesh.faces.owned, [&](Face f) { force[f] = 0; });
  std::vector<double> sums;
  pull_on_solid_ = 0;
  pushes_.assign(flow.fractions.size(), {});
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    curvature_.compute(FractionView(flow, k));
    std::optional<OpenSurface> open;
    if (!earlier.empty() && earlier[2 * k].crossings + earlier[2 * k + 1].crossings > 0) {
      open.emplace(flow, flow.fractions[k], curvature_);
      open->add_laplace_pressure(flow.problem.tracers[k].tension, force);
    }
    find_potential(flow, k, open ? &*open : nullptr);
    if (flow.cut.exist()) pull_on_solid_ += contact_pull(flow, k, curvature_);
    const bool meets_solid = curvature_.feels_solid() || wets_solid(flow, flow.fractions[k]);
    for (const int axis : {0, 1}) {
      Totals own = add_force(flow, mixture, k, axis, force);
      own.wall_contacts += meets_solid ? 1 : 0;
      sums.insert(sums.end(), {own.force, own.volume, own.wall_contacts, own.crossings});
    }
  }
  flow.mesh.communicator().sum(sums);
  std::vector<Totals> totals;
  for (std::size_t n = 0; n < sums.size(); n += 4)
    totals.push_back({sums[n], sums[n + 1], sums[n + 2], sums[n + 3]});
  return totals;
}

// The jump of the reduced pressure into the tracer: tension curvature + (density - ambient density) g y.
void Tension::find_potential(const Flow& flow, std::size_t tracer, const OpenSurface* open) {
  const Mesh& mesh = flow.mesh;
  const double tension = flow.problem.tracers[tracer].tension;
  const double weight = flow.problem.excess_weight(tracer);
  potential_.assign(mesh.cells.all.last, 0);
  known_.assign(mesh.cells.all.last, 0);
  for (const Cell cell : curvature_.cells()) {
    const double curvature = open != nullptr ? open->curvature(cell) : curvature_.curvature(cell);
    potential_[cell] = tension * curvature + weight * curvature_.height(cell);
    known_[cell] = 1;
  }
  ripples_.soften(mesh, flow.fractions[tracer], curvature_, known_,
                  ripple_slowing(flow.problem, flow.problem.tracers[tracer]), potential_);
  for (const Junction& j : mesh.junctions) {
    const double count = known_[j.fine[0]] + known_[j.fine[1]];
    if (count == 0) continue;
    potential_[j.pair] = (potential_[j.fine[0]] + potential_[j.fine[1]]) / count;
    known_[j.pair] = 1;
  }
}

// force = potential grad(fraction), with the pressure's own difference across the face.
Tension::Totals Tension::add_force(const Flow& flow, const Mixture& mixture, std::size_t tracer, int axis,
                                   FaceField& force) {
  const CellField& fraction = flow.fractions[tracer];
  const auto& faces = flow.mesh.faces;
  Totals totals;
  // A face between two cells with a potential is left to the one on its high side.
  const auto push_on = [&](Face f, Cell from) {
    const Cell minus = faces.minus[f];
    const Cell plus = faces.plus[f];
    if (!faces.owned_along[axis].contains(f) || (from == minus && known_[plus] != 0)) return;
    const double push = (potential_[minus] + potential_[plus]) / (known_[minus] + known_[plus]) *
                        (fraction[plus] - fraction[minus]) * faces.area[f];
    force[f] += push;
    totals.force += push;
    if (!flow.mesh.grid().axisymmetric() && fraction[plus] != fraction[minus])
      pushes_[tracer].push_back({f, push});
  };
  for (const Cell cell : curvature_.cells()) {
    for (const int side : {2 * axis, 2 * axis + 1}) push_on(flow.mesh.cells.face[side][cell], cell);
  }
  for (const Junction& j : flow.mesh.junctions) {
    if (known_[j.pair] != 0) push_on(j.whole, j.pair);
  }
  for (const auto [face, cell, side] : flow.mesh.boundary) {
    if (side / 2 != axis || !flow.mesh.cells.owned.contains(cell) || fraction[cell] <= wisp) continue;
    totals.wall_contacts += 1;
    if (flow.problem.boundaries[side].is_open() && flow.problem.tracers[tracer].tension > 0)
      totals.crossings += known_[cell];
  }
  if (totals.wall_contacts == 0 && (axis == 1 || !flow.mesh.grid().axisymmetric())) {
    totals.volume = total(faces.owned_along[axis], [&](Face f) {
      return mixture.volume[f] * (fraction[faces.minus[f]] + fraction[faces.plus[f]]) / 2;
    });
  }
  return totals;
}

// Tension gives a closed surface no net force, and gravity gives it its weight less its buoyancy. The
// discrete sum misses that by enough to propel a stiff sphere, so the error is taken back from the
// whole body. Along an axis on which the tracer meets the domain's edge the true sum is not known.
void Tension::correct_net_force(const Flow& flow, const Mixture& mixture, std::size_t tracer, int axis,
                                const Totals& totals, FaceField& force) {
  if (totals.wall_contacts > 0 || totals.volume == 0 || (axis == 0 && flow.mesh.grid().axisymmetric()))
    return;
  const auto& faces = flow.mesh.faces;
  const CellField& fraction = flow.fractions[tracer];
  const double error = totals.force / totals.volume + (axis == 1 ? flow.problem.excess_weight(tracer) : 0);
  each(faces.owned_along[axis], [&](Face f) {
    force[f] -= error * mixture.volume[f] * (fraction[faces.minus[f]] + fraction[faces.plus[f]]) / 2;
  });
}

}  // namespace velia
