#include "solver/tension.hpp"

namespace velia {

void Tension::compute(const Flow& flow, const Mixture& mixture, FaceField& acceleration) {
  const auto& faces = flow.mesh.faces;
  FaceField& force = acceleration;
  each(faces.owned, [&](Face f) { force[f] = 0; });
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

  // Tension gives a closed surface no net force, and gravity gives it its weight less its buoyancy. The
  // discrete sum misses that by enough to propel a stiff sphere, so the error is taken back from the
  // whole body. Along an axis on which the tracer meets the domain's edge the true sum is not known.
  const double* next = sums.data();
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const CellField& fraction = flow.fractions[k];
    const double weight =
        (flow.problem.tracers[k].fluid.density - flow.problem.ambient.density) * flow.problem.gravity;
    for (const int axis : {0, 1}) {
      const Totals totals{next[0], next[1], next[2]};
      next += 3;
      if (totals.wall_contacts > 0 || totals.volume == 0 || (axis == 0 && flow.mesh.grid().axisymmetric()))
        continue;
      const double error = totals.force / totals.volume + (axis == 1 ? weight : 0);
      each(faces.owned_along[axis], [&](Face f) {
        force[f] -= error * mixture.volume[f] * (fraction[faces.minus[f]] + fraction[faces.plus[f]]) / 2;
      });
    }
  }

  // The projection holds the reduced pressure at 0 on open boundaries. That is the ambient fluid's
  // hydrostatic pressure only where the density is the ambient one, so the rest is added here.
  for (const auto [face, cell, side] : flow.mesh.boundary) {
    if (!faces.owned.contains(face) || mixture.free[face] == 0) continue;
    const double excess = (mixture.density[cell] - flow.problem.ambient.density) * flow.problem.gravity *
                          flow.mesh.centre(face).y;
    force[face] += (side % 2 == 0 ? excess : -excess) * faces.area[face];
  }
  each(faces.owned, [&](Face f) { acceleration[f] = force[f] * mixture.inverse_mass[f]; });
}

// The jump of the reduced pressure into the tracer: tension curvature + (density - ambient density) g y.
void Tension::find_potential(const Flow& flow, std::size_t tracer) {
  const Mesh& mesh = flow.mesh;
  const Tracer& body = flow.problem.tracers[tracer];
  const double weight = (body.fluid.density - flow.problem.ambient.density) * flow.problem.gravity;
  curvature_.compute(FractionView(mesh, flow.fractions[tracer]));
  potential_.assign(mesh.cells.all.last, 0);
  known_.assign(mesh.cells.all.last, 0);
  for (const Cell cell : curvature_.cells()) {
    potential_[cell] = body.tension * curvature_.curvature(cell) + weight * curvature_.height(cell);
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

}  // namespace velia
