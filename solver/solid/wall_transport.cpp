#include "solver/solid/wall_transport.hpp"

#include <algorithm>

#include "mesh/around.hpp"
#include "physics/solid/cut_mesh.hpp"
#include "physics/solid/solid_lattice.hpp"

namespace velia {
namespace {

double snapped(double fraction) {
  constexpr double rounding = 1e-10;
  return fraction < rounding ? 0 : fraction > 1 - rounding ? 1 : fraction;
}

}  // namespace

// The pressure solve has freed the motion relative to the solid of divergence. The solid's own motion crosses
// a face by that face's mean aperture over the step. So the fluxes fill just the volume that a cell gains.
void WallTransport::prepare(const Flow& flow, FaceField& volume_flux) {
  const Mesh& mesh = flow.mesh;
  const CutCells& cut = flow.cut;
  const double shift_after = flow.solid.shift_after(flow.step);
  distance_ = cut.distance;
  open_after_ = cut.open;
  if (flow.problem.solid->moves()) {
    foresee_open_shares(flow, shift_after, distance_, open_after_);
    const double finest = flow.problem.finest_cell();
    const SolidLattice before(flow, flow.solid.shift);
    const SolidLattice after(flow, shift_after);
    const unsigned rows = before.rows() | after.rows() | SolidLattice(flow, flow.solid.shift_ahead).rows();
    for (const Face face : in_doubt(cut.faces, cut.face_signs, rows)) {
      if (mesh.faces.axis(face) == 0 || mesh.faces.length[face] != finest) continue;
      volume_flux[face] += (before.mean_aperture(face, after) - cut.aperture[face]) * mesh.faces.area[face] *
                           flow.solid.velocity;
    }
  }
  fluxes_.resize(cut.faces.size());
  std::ranges::transform(cut.faces, fluxes_.begin(), [&](Face face) {
    return FaceFlux{face, volume_flux[face]};
  });
  accounts_.clear();
  for (const Cell cell : cut.band) {
    if (!mesh.cells.owned.contains(cell)) break;
    const auto [least, most] =
        std::minmax({cut.open[cell], open_after_[cell], cut.aperture[mesh.cells.face[west][cell]],
                     cut.aperture[mesh.cells.face[east][cell]], cut.aperture[mesh.cells.face[south][cell]],
                     cut.aperture[mesh.cells.face[north][cell]]});
    if (least == 1 || most == 0) continue;
    accounts_.push_back({cell, flow.fluid_volume(cell), open_after_[cell] * mesh.cells.volume[cell]});
  }
}

void WallTransport::swap_cuts(Flow& flow) {
  std::swap(flow.cut.open, open_after_);
  std::swap(flow.cut.distance, distance_);
}

void WallTransport::begin(const CellField& fraction) {
  for (Account& account : accounts_) {
    account.mostly_full = fraction[account.cell] > 0.5 ? 1 : 0;
    account.held = fraction[account.cell] * account.before;
    account.fluid = account.before;
  }
}

// As in a whole cell, but the solid's motion is part of the sweep along y.
void WallTransport::sweep(const Flow& flow, int axis, const FaceField& volume_flux,
                          const FaceField& tracer_flux, CellField& fraction) {
  for (Account& account : accounts_) {
    const Face low = flow.mesh.cells.face[2 * axis][account.cell];
    const Face high = flow.mesh.cells.face[2 * axis + 1][account.cell];
    const double growth = axis == 1 ? account.after - account.before : 0;
    account.fluid += growth;
    account.held += flow.step * (tracer_flux[low] - tracer_flux[high]) +
                    account.mostly_full * (flow.step * (volume_flux[high] - volume_flux[low]) + growth);
    fraction[account.cell] = account.fluid > 0 ? snapped(account.held / account.fluid) : account.mostly_full;
  }
}

// A change of the step moves the velocity off the cuts for which it was solved, and leaves a divergence
// beside a moving solid. What that and the sharing leave over comes off the interface there at once.
double WallTransport::settle(const Flow& flow, const CellField& lent, CellField& fraction) {
  const Mesh& mesh = flow.mesh;
  const std::vector<Cell> beside = those_of(flow.cut.band, [&](Cell cell) {
    constexpr double reach = 2;  // in cells
    const auto away = [&](int corner) { return std::abs(distance_[mesh.cells.corner[corner][cell]]); };
    return std::max(std::max(away(0), away(1)), std::max(away(2), away(3))) < reach;
  });
  const std::span owned(beside.begin(), std::ranges::lower_bound(beside, Cell{mesh.cells.owned.last}));
  double gained = share_out(flow, fraction);
  double weight = 0;
  double excess = gained;
  for (const Cell cell : owned) {
    excess += flow.step * lent[cell];
    weight += open_after_[cell] * mesh.cells.volume[cell] * fraction[cell] * (1 - fraction[cell]);
  }
  std::array sums{excess, weight};
  mesh.communicator().sum(sums);
  // More would distort an interface that is a mere trace. The pressure solve takes back the rest.
  constexpr double most_share = 0.05;
  const double share = sums[1] > 0 ? std::clamp(sums[0] / sums[1], -most_share, most_share) : 0;
  for (const Cell cell : owned) fraction[cell] -= share * fraction[cell] * (1 - fraction[cell]);
  gained -= share * weight;
  mesh.cell_halo.exchange_fields(fraction);
  return gained;
}

double WallTransport::share_out(const Flow& flow, CellField& fraction) {
  const Mesh& mesh = flow.mesh;
  const auto fluid_in = [&](Cell cell) { return open_after_[cell] * mesh.cells.volume[cell]; };
  shared_.assign(mesh.cells.leaves.last, 0);
  double gained = 0;
  for (const Account& account : accounts_) {
    const double excess = account.held - fraction[account.cell] * account.after;
    gained += account.mostly_full * (account.after - account.before) - excess;
    if (std::abs(excess) < 1e-10 * mesh.cells.volume[account.cell]) continue;
    double capacity = 0;
    for_leaves_around(mesh, account.cell, [&](Cell other) {
      if (is_mixed(fraction[other]))
        capacity += fluid_in(other) * (excess > 0 ? 1 - fraction[other] : fraction[other]);
    });
    if (capacity > 0) shared_[account.cell] = std::clamp(excess / capacity, -1.0, 1.0);
  }
  mesh.cell_halo.exchange_fields(shared_);

  for (const Cell cell :
       those_of(flow.cut.band, [&](Cell c) { return fraction[c] * (1 - fraction[c]) > 0; })) {
    if (!mesh.cells.owned.contains(cell)) break;
    const double own = fraction[cell];
    double change = 0;
    for_leaves_around(mesh, cell,
                      [&](Cell other) { change += shared_[other] * (shared_[other] > 0 ? 1 - own : own); });
    fraction[cell] = snapped(own + change);
    gained += (fraction[cell] - own) * fluid_in(cell);
  }
  return gained;
}

double leaving_share(const FractionView& view, Cell cell, const Line& line, int side, double width) {
  Vec2 inwards;
  inwards[side / 2] = -outward(side);
  const Polygon strip = view.open_part(cell).clipped(inwards, width - side % 2);
  const double volume = strip.volume(view.taper(cell));
  if (volume < 1e-14) return view[cell];
  return std::clamp(strip.clipped(line.normal, line.offset).volume(view.taper(cell)) / volume, 0.0, 1.0);
}

}  // namespace velia
