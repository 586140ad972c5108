// Tracers that touch move together with the rest of the fluid, as the parts of one whole. Each part's line
// gives it a flux, and these are then made to add up to the face's. So no gap or overlap opens where three
// fluids meet, and a fluid leaves only cells that hold it.
#include <algorithm>

#include "solver/terms/transport.hpp"

namespace velia {
namespace {

/// Too large a sum shrinks in proportion. Too small a one is made up from what stays in the cell.
void make_whole(std::span<double> shares, std::span<const double> held, double swept) {
  double sum = 0;
  double staying = 0;
  const auto stays = [&](std::size_t n) { return std::max(held[n] - swept * shares[n], 0.0); };
  for (std::size_t n = 0; n < shares.size(); ++n) sum += shares[n], staying += stays(n);
  for (std::size_t n = 0; n < shares.size(); ++n)
    shares[n] = sum >= 1 ? shares[n] / sum : shares[n] + (1 - sum) * stays(n) / staying;
}

}  // namespace

void Transport::move_touching(Flow& flow, int first_axis, FaceField& mass_flux, std::span<double> lent) {
  const Mesh& mesh = flow.mesh;
  std::vector<std::size_t> group;
  std::vector<CellField*> parts;
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    if (flow.problem.touches_any(k)) group.push_back(k), parts.push_back(&flow.fractions[k]);
  }
  CellField rest(mesh.cells.all.last), largest(mesh.cells.owned.last);
  parts.push_back(&rest);
  const auto find_rest = [&] {
    rest.assign(rest.size(), 1);
    for (const std::size_t k : group) each(mesh.cells.all, [&](Cell c) { rest[c] -= flow.fractions[k][c]; });
    each(mesh.cells.all, [&](Cell c) { rest[c] = rest[c] < rounded_fraction ? 0 : rest[c]; });
  };
  // One part alone takes up each cell's dilation in a sweep.
  find_rest();
  for (const Cell c : mesh.cells.owned) {
    const auto most = std::ranges::max_element(parts, {}, [&](const CellField* part) { return (*part)[c]; });
    largest[c] = static_cast<double>(most - parts.begin());
  }

  std::vector<FaceField> fluxes(parts.size());
  std::vector<double> shares(parts.size()), held(parts.size());
  for (const int axis : {first_axis, 1 - first_axis}) {
    if (axis != first_axis) find_rest();
    for (std::size_t n = 0; n < parts.size(); ++n) {
      find_flux(flow, *parts[n], FractionView(mesh, *parts[n]), axis);
      fluxes[n] = tracer_flux_;
    }
    for (const Face f : mesh.faces.along[axis]) {
      const Cell donor = (volume_flux_[f] > 0 ? mesh.faces.minus : mesh.faces.plus)[f];
      if (volume_flux_[f] == 0 || (*parts.front())[donor] == 1 || rest[donor] == 1) continue;
      for (std::size_t n = 0; n < parts.size(); ++n)
        shares[n] = fluxes[n][f] / volume_flux_[f], held[n] = (*parts[n])[donor];
      make_whole(shares, held, std::abs(volume_flux_[f]) * flow.step / mesh.cells.volume[donor]);
      for (std::size_t n = 0; n < group.size(); ++n) fluxes[n][f] = shares[n] * volume_flux_[f];
    }
    for (std::size_t n = 0; n < group.size(); ++n) {
      const std::size_t k = group[n];
      each(mesh.cells.owned, [&](Cell c) { mostly_full_[c] = largest[c] == static_cast<double>(n) ? 1 : 0; });
      lent[k] = lent_by_divergence(mesh);
      tracer_flux_ = fluxes[n];
      sweep(flow, k, axis, mass_flux);
    }
  }
}

}  // namespace velia
