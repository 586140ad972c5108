#include "solver/regridding/body_momentum.hpp"

#include "physics/interface/fraction_view.hpp"

namespace velia {
namespace {

enum Sum { flux, volume, wall_contacts, sums_per_axis };

std::size_t place(std::size_t tracer, int axis) { return (2 * tracer + axis) * sums_per_axis; }

std::vector<double> body_sums(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  std::vector<double> sums(place(flow.fractions.size(), 0), 0);
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    if (flow.problem.excess_density(k) <= 0) continue;
    const CellField& fraction = flow.fractions[k];
    for (const auto [face, cell, side] : mesh.boundary)
      sums[place(k, side / 2) + wall_contacts] += fraction[cell] > wisp ? 1 : 0;
    for (const int axis : {0, 1}) sums[place(k, axis) + wall_contacts] += wets_solid(flow, fraction) ? 1 : 0;
    const auto share = [&](Face f) {
      const Cell minus = faces.minus[f];
      const Cell plus = faces.plus[f];
      const CellField& weight = mesh.cells.volume;
      return faces.area[f] * faces.distance[f] *
             (fraction[minus] * weight[minus] + fraction[plus] * weight[plus]) /
             (weight[minus] + weight[plus]);
    };
    for (int axis = mesh.grid().axisymmetric() ? 1 : 0; axis < 2; ++axis) {
      if (sums[place(k, axis) + wall_contacts] > 0) continue;
      sums[place(k, axis) + volume] = total(faces.owned_along[axis], share);
      sums[place(k, axis) + flux] =
          total(faces.owned_along[axis], [&](Face f) { return share(f) * flow.velocity[f]; });
    }
  }
  mesh.communicator().sum(sums);
  return sums;
}

}  // namespace

BodyMomentum::BodyMomentum(const Flow& flow) : before_(body_sums(flow)) {}

// Every face of a cell that holds some of the body gains alike, so that the body stays incompressible.
void BodyMomentum::restore(Flow& flow) const {
  const std::vector<double> after = body_sums(flow);
  const auto& faces = flow.mesh.faces;
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const CellField& fraction = flow.fractions[k];
    for (const int axis : {0, 1}) {
      const std::size_t at = place(k, axis);
      if (before_[at + wall_contacts] + after[at + wall_contacts] > 0) continue;
      if (before_[at + volume] == 0 || after[at + volume] == 0) continue;
      const double lack = before_[at + flux] / before_[at + volume] - after[at + flux] / after[at + volume];
      each(faces.along[axis], [&](Face f) {
        flow.velocity[f] += fraction[faces.minus[f]] + fraction[faces.plus[f]] > wisp ? lack : 0;
      });
    }
  }
  flow.mesh.face_halo.exchange_fields(flow.velocity);
}

}  // namespace velia
