#include "solver/terms/transport.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/select.hpp"
#include "solver/boundaries/inflow.hpp"
#include "solver/boundaries/open_boundary.hpp"

namespace velia {
namespace {

/// The strip beside `side` that holds the part `swept` of a cell's volume.
Box swept_strip(int side, double swept, double taper) {
  const int axis = side / 2;
  const bool high = side % 2 == 1;
  double width = swept;
  if (axis == 0 && taper != 0) {
    // width (weight at the face + slope width / 2) = swept
    const double slope = high ? -taper : taper;
    const double weight = 1 - slope / 2;
    width = 2 * swept / (weight + std::sqrt(std::max(0.0, weight * weight + 2 * slope * swept)));
  }
  Box strip;
  if (high) {
    strip.lower[axis] = 1 - width;
  } else {
    strip.upper[axis] = width;
  }
  return strip;
}

/// Of the owned cells through which the pressure solve takes a tracer's debt back: the whole and mostly full
/// ones.
double debtor_volume(const Flow& flow, std::size_t tracer) {
  const auto& cells = flow.mesh.cells;
  const CellField& fraction = flow.fractions[tracer];
  const auto if_full = [&](Cell c) { return (fraction[c] > 0.5 ? 1.0 : 0.0) * cells.volume[c]; };
  if (!flow.cut.exist()) return total(cells.owned, if_full);
  return total(cells.owned, [&](Cell c) { return (flow.cut.open[c] == 1 ? 1.0 : 0.0) * if_full(c); });
}

}  // namespace

void Transport::advance(Flow& flow, int first_axis, FaceField& mass_flux) {
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  const Loan loan = scratch_.lend(volume_flux_, tracer_flux_, mostly_full_, divergence_);
  const double ambient_density = flow.problem.ambient.density;
  const CutCells& cut = flow.cut;
  cut.with_apertures([&](auto aperture) {
    each(faces.all, [&](Face f) { volume_flux_[f] = flow.velocity[f] * faces.area[f] * aperture(f); });
  });
  if (cut.exist()) at_solid_.prepare(flow, volume_flux_);
  each(faces.all, [&](Face f) { mass_flux[f] = ambient_density * volume_flux_[f]; });
  for (const int axis : {0, 1}) mesh.sum_halves(volume_flux_, axis);
  const auto& face = mesh.cells.face;
  each(mesh.cells.owned, [&](Cell c) {
    divergence_[c] = volume_flux_[face[east][c]] - volume_flux_[face[west][c]] +
                     volume_flux_[face[north][c]] - volume_flux_[face[south][c]];
  });

  const std::size_t tracers = flow.fractions.size();
  std::vector<double> sums(3 * tracers);
  const auto part = [&](std::size_t n) { return std::span(sums).subspan(n * tracers, tracers); };
  const std::span lent = part(0), before = part(1), after = part(2);
  for (std::size_t k = 0; k < tracers; ++k) before[k] = debtor_volume(flow, k);
  if (!flow.problem.touches.empty()) move_touching(flow, first_axis, mass_flux, lent);
  for (std::size_t k = 0; k < tracers; ++k) {
    if (flow.problem.touches_any(k)) continue;
    CellField& fraction = flow.fractions[k];
    each(mesh.cells.owned, [&](Cell c) { mostly_full_[c] = fraction[c] > 0.5 ? 1 : 0; });
    lent[k] = lent_by_divergence(mesh);
    if (cut.exist()) at_solid_.begin(fraction);

    for (const int axis : {first_axis, 1 - first_axis}) {
      // The sweep along y has moved the solid too.
      const bool moved = cut.exist() && first_axis == 1 && axis == 0;
      if (moved) at_solid_.swap_cuts(flow);
      find_flux(flow, fraction, FractionView(flow, k), axis);
      if (moved) at_solid_.swap_cuts(flow);
      sweep(flow, k, axis, mass_flux);
    }
    if (!cut.exist()) continue;
    CellField& by_cell = mostly_full_;
    for (const Cell c : cut.band) by_cell[c] *= mesh.cells.owned.contains(c) ? divergence_[c] : 0;
    lent[k] += at_solid_.settle(flow, by_cell, fraction) / flow.step;
  }
  if (cut.exist()) at_solid_.swap_cuts(flow);

  // The debt is a part of a volume that changes as cells fill and empty. Unless it were scaled for that, a
  // residual in step with the cells would add up to a drift.
  for (std::size_t k = 0; k < tracers; ++k) after[k] = debtor_volume(flow, k);
  if (tracers > 0) mesh.communicator().sum(sums);
  for (std::size_t k = 0; k < tracers; ++k)
    flow.dilation[k] = after[k] > 0 ? (flow.dilation[k] * before[k] + flow.step * lent[k]) / after[k] : 0;
}

double Transport::lent_by_divergence(const Mesh& mesh) const {
  return total(mesh.cells.owned, [&](Cell c) { return mostly_full_[c] * divergence_[c]; });
}

// What leaves a cut cell is what its line encloses of the strip that the face sweeps.
void Transport::find_flux(const Flow& flow, const CellField& fraction, const FractionView& view, int axis) {
  const Mesh& mesh = flow.mesh;
  each(mesh.faces.along[axis], [&](Face f) {
    const Cell minus = mesh.faces.minus[f];
    const Cell plus = mesh.faces.plus[f];
    tracer_flux_[f] = volume_flux_[f] * fraction[volume_flux_[f] > 0 ? minus : plus];
  });

  const auto leaving = [&](Face face, int side) { return outward(side) * volume_flux_[face]; };
  select(mesh.cells.inner, donors_, [&](Cell c) { return fraction[c] * (1 - fraction[c]) > 0; });
  keep_if(donors_, [&](Cell c) {
    const auto& face = mesh.cells.face;
    return std::max(-volume_flux_[face[2 * axis][c]], volume_flux_[face[2 * axis + 1][c]]) > 0 &&
           !view.is_buried(c);
  });
  // In a loop of their own the lines' divisions overlap.
  lines_.resize(donors_.size());
  std::ranges::transform(donors_, lines_.begin(), [&](Cell cell) { return view.line(cell); });
  for (std::size_t n = 0; n < donors_.size(); ++n) {
    const Cell cell = donors_[n];
    const Line& line = lines_[n];
    for (const int side : {2 * axis, 2 * axis + 1}) {
      const Face face = mesh.cells.face[side][cell];
      if (leaving(face, side) <= 0) continue;
      if (!view.is_whole(cell)) {
        const double width = std::abs(flow.velocity[face]) * flow.step / mesh.cells.size[cell];
        tracer_flux_[face] = volume_flux_[face] * leaving_share(view, cell, line, side, width);
        continue;
      }
      const double taper = view.taper(cell);
      const Box strip = swept_strip(side, leaving(face, side) * flow.step / mesh.cells.volume[cell], taper);
      tracer_flux_[face] = volume_flux_[face] * filled_fraction(line, taper, strip);
    }
  }

  // A coarse cell gives to each of its fine neighbours from that half of itself.
  for (const Junction& j : mesh.junctions_along(axis)) {
    if (fraction[j.coarse] * (1 - fraction[j.coarse]) <= 0) continue;
    const int side = 2 * axis + (mesh.faces.minus[j.whole] == j.coarse ? 1 : 0);
    const Line line = view.line(j.coarse);
    const double taper = view.taper(j.coarse);
    for (const int part : {0, 1}) {
      const Face half = j.halves[part];
      if (leaving(half, side) <= 0) continue;
      const double volume = mesh.cells.volume[j.coarse] * (part == 0 ? j.share : 1 - j.share);
      Box strip = swept_strip(side, leaving(half, side) * flow.step / volume, taper);
      (part == 0 ? strip.upper : strip.lower)[1 - axis] = 0.5;
      tracer_flux_[half] = volume_flux_[half] * filled_fraction(line, taper, strip);
    }
  }
}

// df/dt + d(u f)/dx = c du/dx, where c is 1 in the cells that began the step mostly full and 0 elsewhere.
// The right-hand sides of the two sweeps cancel in a flow without divergence.
void Transport::sweep(Flow& flow, std::size_t tracer, int axis, FaceField& mass_flux) {
  const Mesh& mesh = flow.mesh;
  CellField& fraction = flow.fractions[tracer];
  stop_stray_inflow(flow, tracer, axis, tracer_flux_);
  admit_tracer(flow, tracer, axis, tracer_flux_);
  mesh.sum_halves(tracer_flux_, axis);
  const double step = flow.step;
  const auto& low = mesh.cells.face[2 * axis];
  const auto& high = mesh.cells.face[2 * axis + 1];
  each(mesh.cells.owned, [&](Cell c) {
    const double out = tracer_flux_[high[c]] - mostly_full_[c] * volume_flux_[high[c]];
    const double in = tracer_flux_[low[c]] - mostly_full_[c] * volume_flux_[low[c]];
    const double moved = fraction[c] + (in - out) * step / mesh.cells.volume[c];
    fraction[c] = moved < rounded_fraction ? 0 : moved > 1 - rounded_fraction ? 1 : moved;
  });
  at_solid_.sweep(flow, axis, volume_flux_, tracer_flux_, fraction);
  mesh.cell_halo.exchange_fields(fraction);
  mesh.fill_pairs(fraction);
  const double excess_density = flow.problem.excess_density(tracer);
  each(mesh.faces.along[axis], [&](Face f) { mass_flux[f] += excess_density * tracer_flux_[f]; });
}

}  // namespace velia
