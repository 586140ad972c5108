#include "solver/film/joining.hpp"

#include <algorithm>
#include <cmath>

#include "physics/interface/components.hpp"

namespace velia {
namespace {

/// The part of a tracer that is connected to a point, with the wisps that belong to no body.
CellField body_at(const Flow& flow, int tracer, Vec2 point) {
  const Mesh& mesh = flow.mesh;
  const Components bodies(mesh, flow.fractions[tracer], rounded_fraction);
  const Vec2 place = 1 / flow.problem.finest_cell() * (point - flow.problem.domain.origin);
  const Cell holder = mesh.leaf_holding(
      {flow.problem.refinement.max_level, static_cast<int>(place.x), static_cast<int>(place.y)});
  const double body =
      mesh.communicator().max(mesh.cells.owned.contains(holder) ? bodies.body[holder] : Components::none);
  CellField part(mesh.cells.all.last, 0);
  for (const Cell cell : mesh.cells.owned)
    part[cell] = bodies.body[cell] == body ? flow.fractions[tracer][cell] : 0;
  return part;
}

template <class Share>
double volume_of(const Flow& flow, Share share) {
  return flow.mesh.communicator().sum(
      total(flow.mesh.cells.owned, [&](Cell cell) { return share(cell) * flow.fluid_volume(cell); }));
}

}  // namespace

bool are_one_liquid(const Tracer& first, const Tracer& second) {
  // One may be typed as a kinematic viscosity, or as a ratio to the other.
  const auto agree = [](double a, double b) { return std::abs(a - b) <= 1e-9 * std::abs(a); };
  return agree(first.fluid.density, second.fluid.density) &&
         agree(first.fluid.viscosity, second.fluid.viscosity) && agree(first.tension, second.tension);
}

// The densities stay as they are, and so does the momentum. Only where the two had overlapped does some
// liquid move: to the smaller body's surface.
void join_bodies(Flow& flow, std::array<int, 2> tracers, std::array<Vec2, 2> points) {
  const Mesh& mesh = flow.mesh;
  const std::array parts{body_at(flow, tracers[0], points[0]), body_at(flow, tracers[1], points[1])};
  const auto volume_of_part = [&](int n) { return volume_of(flow, [&](Cell c) { return parts[n][c]; }); };
  const std::array volumes{volume_of_part(0), volume_of_part(1)};
  // Of two that are equal but for the mesh, the upper one joins the lower.
  const int giver = volumes[0] < 0.999 * volumes[1] ? 0 : 1;
  const CellField& part = parts[giver];
  CellField& from = flow.fractions[tracers[giver]];
  CellField& to = flow.fractions[tracers[1 - giver]];
  for (const Cell cell : mesh.cells.owned) {
    from[cell] -= part[cell];
    to[cell] += part[cell];
  }
  const auto room = [&](Cell c) { return part[c] * std::max(1 - to[c], 0.0); };
  const double excess = volume_of(flow, [&](Cell c) { return std::max(to[c] - 1, 0.0); });
  const double filling = excess > 0 ? std::min(excess / volume_of(flow, room), 1.0) : 0;
  for (const Cell cell : mesh.cells.owned) to[cell] = std::min(to[cell] + filling * room(cell), 1.0);
  mesh.cell_halo.exchange_fields(from, to);
  mesh.fill_pairs(from);
  mesh.fill_pairs(to);
  flow.film.received[tracers[giver]] -= mesh.grid().turn() * volumes[giver];
  flow.film.received[tracers[1 - giver]] += mesh.grid().turn() * volumes[giver];
}

}  // namespace velia
