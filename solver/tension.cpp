#include "solver/tension.hpp"

#include "solver/open_boundary.hpp"

namespace velia {

void Tension::compute(const Flow& flow, const Mixture& mixture, FaceField& acceleration) {
  const Range<Face> owned = flow.mesh.faces.owned;
  FaceField& force = acceleration;
  each(owned, [&](Face f) { force[f] = 0; });
  if (flow.fractions.empty()) return;

  std::vector<double> sums;
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    find_potential(flow, k);
    for (const int axis : {0, 1}) {
      const Totals totals = add_force(flow, mixture, flow.fractions[k], axis, force);
      sums.insert(sums.end(), {totals.force, totals.volume, totals.wall_contacts});
    }
  }
  flow.mesh.communicator().sum(sums);
  const double* next = sums.data();
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    for (const int axis : {0, 1}) {
      correct_net_force(flow, mixture, k, axis, {next[0], next[1], next[2]}, force);
      next += 3;
    }
  }
  add_ambient_pressure(flow, mixture, force);
  each(owned, [&](Face f) { acceleration[f] = force[f] * mixture.inverse_mass[f]; });
}

// The jump of the reduced pressure into the tracer: tension curvature + (density - ambient density) g y.
void Tension::find_potential(const Flow& flow, std::size_t tracer) {
  const Mesh& mesh = flow.mesh;
  const double tension = flow.problem.tracers[tracer].tension;
  const double weight = flow.problem.excess_weight(tracer);
  curvature_.compute(FractionView(mesh, flow.fractions[tracer]));
  potential_.assign(mesh.cells.all.last, 0);
  known_.assign(mesh.cells.all.last, 0);
  for (const Cell cell : curvature_.cells()) {
    potential_[cell] = tension * curvature_.curvature(cell) + weight * curvature_.height(cell);
    known_[cell] = 1;
  }
  for (const Junction& j : mesh.junctions) {
    const double count = known_[j.fine[0]] + known_[j.fine[1]];
    if (count == 0) continue;
    potential_[j.pair] = (potential_[j.fine[0]] + potential_[j.fine[1]]) / count;
    known_[j.pair] = 1;
  }
}

// force = potential grad(fraction), with the pressure's own difference across the face.
Tension::Totals Tension::add_force(const Flow& flow, const Mixture& mixture, const CellField& fraction,
                                   int axis, FaceField& force) {
  const auto& faces = flow.mesh.faces;
  Totals totals;
  for (const Face f : faces.owned_along[axis]) {
    const Cell minus = faces.minus[f];
    const Cell plus = faces.plus[f];
    totals.volume += mixture.volume[f] * (fraction[minus] + fraction[plus]) / 2;
    if (fraction[minus] == fraction[plus]) continue;
    const double count = known_[minus] + known_[plus];
    if (count == 0) continue;
    const double push =
        (potential_[minus] + potential_[plus]) / count * (fraction[plus] - fraction[minus]) * faces.area[f];
    force[f] += push;
    totals.force += push;
  }
  for (const auto [face, cell, side] : flow.mesh.boundary) {
    if (side / 2 == axis && flow.mesh.cells.owned.contains(cell) && fraction[cell] > wisp)
      totals.wall_contacts += 1;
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
