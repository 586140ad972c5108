#include "solver/film/axis_gaps.hpp"

#include <algorithm>
#include <tuple>

#include "physics/interface/fraction_view.hpp"

namespace velia {
namespace {

/// A party's part of a cell on the axis.
struct AxisShare {
  int party;
  double bottom;
  double size;
  double share;
};

struct AxisBody {
  int party;
  double bottom;
  double top;
  bool is_thin = false;  ///< it has no inside in which to measure, and so no film
};

std::vector<AxisShare> shares_on_axis(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  std::vector<AxisShare> shares;
  for (const BoundaryFace& edge : mesh.boundary) {
    const Cell cell = edge.cell;
    if (edge.side != west || !mesh.cells.owned.contains(cell)) continue;
    const auto add = [&](int party, double share) {
      const double size = mesh.cells.size[cell];
      if (share > wisp) shares.push_back({party, mesh.centre(cell).y - size / 2, size, share});
    };
    add(Party::solid, 1 - flow.cut.open_share(cell));
    for (int k = 0; k < std::ssize(flow.fractions); ++k) {
      if (flow.problem.tracers[k].tension > 0) add(k, flow.fractions[k][cell] * flow.cut.open_share(cell));
    }
  }
  shares = mesh.communicator().gather_all(shares);
  std::ranges::sort(shares, {}, [](const AxisShare& own) { return std::tie(own.party, own.bottom); });
  return shares;
}

// A body is a run of cells that are mostly its own. It takes in the partly filled cell at each end.
std::vector<AxisBody> bodies_on_axis(const Flow& flow) {
  const std::vector<AxisShare> shares = shares_on_axis(flow);
  const auto adjoin = [&](std::size_t n) {
    return n > 0 && n < shares.size() && shares[n].party == shares[n - 1].party &&
           shares[n].bottom < shares[n - 1].bottom + 1.25 * shares[n - 1].size;
  };
  const auto filled = [&](std::size_t n) { return shares[n].share * shares[n].size; };
  constexpr double least_height = 3;  // in cells
  std::vector<AxisBody> bodies;
  for (std::size_t first = 0, last = 0; first < shares.size(); first = ++last) {
    if (shares[first].share < 0.5) continue;
    while (adjoin(last + 1) && shares[last + 1].share >= 0.5) ++last;
    const AxisBody body{
        shares[first].party,
        shares[first].bottom + shares[first].size - filled(first) - (adjoin(first) ? filled(first - 1) : 0),
        shares[last].bottom + filled(last) + (adjoin(last + 1) ? filled(last + 1) : 0)};
    bodies.push_back(body);
    bodies.back().is_thin = body.top - body.bottom < least_height * flow.problem.finest_cell();
  }
  return bodies;
}

}  // namespace

std::vector<AxisGap> find_axis_gaps(const Flow& flow) {
  const Problem& problem = flow.problem;
  std::vector<AxisBody> bodies = bodies_on_axis(flow);
  const double floor = problem.domain.origin.y;
  if (problem.boundaries[south].kind == Boundary::Kind::no_slip)
    bodies.push_back({Party::wall, -unlimited, floor});
  if (problem.boundaries[north].kind == Boundary::Kind::no_slip)
    bodies.push_back({Party::wall, floor + problem.domain.size.y, unlimited});
  std::ranges::sort(bodies, {}, &AxisBody::bottom);
  std::vector<AxisGap> gaps;
  for (std::size_t n = 1; n < bodies.size(); ++n) {
    const AxisBody& lower = bodies[n - 1];
    const AxisBody& upper = bodies[n];
    if (lower.is_thin || upper.is_thin) continue;
    if (lower.party != upper.party && std::max(lower.party, upper.party) >= 0)
      gaps.push_back({{lower.party, upper.party}, {lower.top, upper.bottom}});
  }
  return gaps;
}

bool is_wetted(const Flow& flow, const AxisGap& gap) {
  const int rigid = gap.parties[0] < 0 ? 0 : 1;
  if (gap.parties[rigid] == Party::solid) return others_wet_solid(flow, {Party::solid, Party::solid});
  if (gap.parties[rigid] != Party::wall) return false;
  const CellField& fraction = flow.fractions[gap.parties[1 - rigid]];
  return flow.mesh.communicator().any(std::ranges::any_of(flow.mesh.boundary, [&](const BoundaryFace& edge) {
    return edge.side == south + rigid && fraction[edge.cell] > 0.5;
  }));
}

bool others_wet_solid(const Flow& flow, std::array<int, 2> parties) {
  bool found = false;
  for (int k = 0; k < std::ssize(flow.fractions); ++k) {
    if (flow.problem.tracers[k].tension == 0 || std::ranges::count(parties, k) > 0) continue;
    for (const Cell cell : flow.cut.band)
      found = found || (is_mixed(flow.cut.open[cell]) && flow.fractions[k][cell] > 0.5);
  }
  return flow.mesh.communicator().any(found);
}

}  // namespace velia
