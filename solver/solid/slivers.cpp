// A contact line crosses the cells along a wall at the speed of their middles, which is how it slips. The
// fluid in a sliver lies nearer to the solid and hardly moves, and too little tension acts in it to pull it
// along. It would stay behind as a film. So it exchanges volume with its larger neighbours until their lines
// go straight on through it. That happens in proportion to the motion, so it does not depend on the step, and
// leaves a state of rest alone.
#include "solver/solid/slivers.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "mesh/around.hpp"
#include "physics/interface/fraction_view.hpp"

namespace velia {
namespace {

constexpr double largest_sliver = 0.5;

/// In cells: how far the interface lags in a sliver of half that size. It is about the error of a straight
/// line that is carried on for a cell, on a drop of 16 cells a radius.
constexpr double lag = 0.03;

/// Too little of a fluid to lead another cell.
constexpr double trace = 0.01;

/// A cell has up to four slivers around it, which may all want the same.
constexpr double most_taken = 0.25;

double cells_passed(const Flow& flow, Cell cell) {
  const auto& face = flow.mesh.cells.face;
  const auto mean = [&](int low) {
    return (flow.velocity[face[low][cell]] + flow.velocity[face[low + 1][cell]]) / 2;
  };
  return length({mean(west), mean(south) - flow.solid.velocity}) * flow.step / flow.mesh.cells.size[cell];
}

struct Transfer {
  Cell sliver;
  Cell other;
  double volume;  ///< that the sliver gains
};

void add_transfers(const Flow& flow, const FractionView& view, Cell sliver,
                   std::vector<Transfer>& transfers) {
  const double open = flow.cut.open[sliver];
  const std::size_t first = transfers.size();
  double weights = 0;
  for_leaves_around(flow.mesh, sliver, [&](Cell other) {
    if (flow.cut.open[other] <= open || !is_mixed(view[other], trace)) return;
    const Line line = view.line(other);
    const auto [start, end] = view.open_part(other).chord(line.normal, line.offset);
    const Vec2 steps = flow.mesh.cells.inverse_size[sliver] *
                       offset_between(flow.problem.domain, flow.mesh.centre(other), flow.mesh.centre(sliver));
    const Polygon part = view.open_part(sliver);
    const double taper = view.taper(sliver);
    const double filled = part.clipped(line.normal, line.offset - dot(line.normal, steps)).volume(taper) /
                          std::max(part.volume(taper), 1e-100);
    const double weight = (flow.cut.open[other] - open) * length(end - start) / dot(steps, steps);
    // Backward Euler, which leaves the same lag after a step of any length.
    const double relaxations = cells_passed(flow, other) / lag * (largest_sliver / open - 1);
    const double pace = std::min(relaxations / (1 + relaxations), 1 - open);
    weights += weight;
    transfers.push_back({sliver, other, weight * pace * (filled - view[sliver]) * flow.fluid_volume(sliver)});
  });
  for (Transfer& transfer : std::span(transfers).subspan(first)) {
    const double spare = most_taken * flow.fluid_volume(transfer.other);
    transfer.volume = std::clamp(transfer.volume / std::max(weights, 1.0),
                                 -spare * (1 - view[transfer.other]), spare * view[transfer.other]);
  }
}

}  // namespace

void drag_through_slivers(Flow& flow, std::size_t tracer) {
  const FractionView view(flow, tracer);
  std::vector<Transfer> transfers;
  for (const Cell cell : flow.cut.crossed()) {
    if (flow.cut.open[cell] < largest_sliver) add_transfers(flow, view, cell, transfers);
  }
  CellField& fraction = flow.fractions[tracer];
  const auto give = [&](Cell cell, double volume) {
    if (flow.mesh.cells.owned.contains(cell))
      fraction[cell] = std::clamp(fraction[cell] + volume / flow.fluid_volume(cell), 0.0, 1.0);
  };
  for (const auto [sliver, other, volume] : transfers) give(sliver, volume), give(other, -volume);
}

}  // namespace velia
