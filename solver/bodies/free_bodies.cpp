#include "solver/bodies/free_bodies.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "mesh/around.hpp"
#include "physics/interface/components.hpp"
#include "physics/interface/fraction_view.hpp"

namespace velia {
namespace {

using Motion = FreeBodies::Motion;

// A wall bears a body along its normal, and turns it. A solid or a wall with hysteresis may push it any way,
// and so may the part of it that lies beyond an open or inflow side.
std::vector<Motion> find_freedom(const Flow& flow, const Components& components) {
  const Mesh& mesh = flow.mesh;
  std::vector<double> held(3 * static_cast<std::size_t>(components.count), 0);
  const auto hold = [&](Cell cell, int first_axis, int last_axis) {
    const int body = components.body[cell];
    if (body == Components::none) return;
    for (const int n : {first_axis, last_axis, FreeBodies::turning}) held[3 * body + n] = 1;
  };
  for (const auto [face, cell, side] : mesh.boundary) {
    const Boundary& boundary = flow.problem.boundaries[side];
    boundary.is_open() || boundary.is_inflow() || boundary.hysteresis ? hold(cell, 0, 1)
                                                                      : hold(cell, side / 2, side / 2);
  }
  for (const Cell cell : flow.cut.band) {
    constexpr double reach = 2.5;  // in cells: beyond that of a contact angle
    const auto is_near = [&](const auto& corner) { return flow.cut.distance[corner[cell]] < reach; };
    const int body = components.body[cell];
    if (body == Components::none || held[3 * body] * held[3 * body + 1] == 1) continue;
    if (!flow.cut.is_buried(cell) && std::ranges::any_of(mesh.cells.corner, is_near)) hold(cell, 0, 1);
  }
  if (!held.empty()) mesh.communicator().max(held);

  const double planar = mesh.grid().axisymmetric() ? 0 : 1;
  std::vector<Motion> freedom;
  for (std::size_t n = 0; n < held.size(); n += 3)
    freedom.push_back({planar * (1 - held[n]), 1 - held[n + 1], planar * (1 - held[n + 2])});
  return freedom;
}

}  // namespace

FreeBodies::FreeBodies(const Flow& flow, const CellField& fraction, double excess_density)
    : communicator_(flow.mesh.communicator()) {
  Components components(flow.mesh, fraction, wisp);
  find_specks(flow.mesh, fraction, components);
  std::vector<Motion> freedom;
  std::vector<int> renamed{Components::none};
  for (const Motion& free : find_freedom(flow, components)) {
    renamed.push_back(free == Motion{} ? Components::none : static_cast<int>(freedom.size()));
    if (free != Motion{}) freedom.push_back(free);
  }
  if (freedom.empty()) return;
  each(flow.mesh.cells.all, [&](Cell c) { components.body[c] = renamed[components.body[c] + 1]; });
  bodies_.resize(freedom.size());
  find_centroids(flow, fraction, components);
  list_parts(flow, fraction, excess_density, components, freedom);
}

void FreeBodies::find_specks(const Mesh& mesh, const CellField& fraction, const Components& components) {
  if (components.count == 0) return;
  std::vector<double> filled(components.count, 0);
  for (const Cell cell : components.owned_members(mesh)) {
    if (double& own = filled[components.body[cell]]; own < largest_speck) own += fraction[cell];
  }
  communicator_.sum(filled);
  if (std::ranges::min(filled) >= largest_speck) return;
  for (const Cell cell : components.members) {
    if (const double own = filled[components.body[cell]]; own < largest_speck) specks_.push_back({cell, own});
  }
}

// Along a periodic axis this is the mean on a circle. It lies in the body, which is all that the levers need.
void FreeBodies::find_centroids(const Flow& flow, const CellField& fraction, const Components& components) {
  const Mesh& mesh = flow.mesh;
  const Domain& domain = flow.problem.domain;
  constexpr double turn = 2 * std::numbers::pi;
  std::vector<double> sums(4 * bodies_.size(), 0);
  for (const Cell cell : components.owned_members(mesh)) {
    if (components.body[cell] == Components::none) continue;
    const double volume = fraction[cell] * mesh.cells.volume[cell];
    const Vec2 place = mesh.centre(cell) - domain.origin;
    for (const int axis : {0, 1}) {
      double* sum = &sums[4 * components.body[cell] + 2 * axis];
      const double angle = turn * place[axis] / domain.size[axis];
      sum[0] += volume * (domain.periodic[axis] ? std::sin(angle) : angle);
      sum[1] += volume * (domain.periodic[axis] ? std::cos(angle) : 1);
    }
  }
  communicator_.sum(sums);
  const double* sum = sums.data();
  for (Body& body : bodies_) {
    for (const int axis : {0, 1}) {
      const double angle = domain.periodic[axis] ? std::atan2(sum[0], sum[1]) : sum[0] / sum[1];
      body.centroid[axis] = domain.origin[axis] + angle / turn * domain.size[axis];
      sum += 2;
    }
  }
}

void FreeBodies::list_parts(const Flow& flow, const CellField& fraction, double excess_density,
                            const Components& components, std::span<const Motion> freedom) {
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  const Domain& domain = flow.problem.domain;
  enum Sum { volume, cell_volume, moment, inertia, around_seam, sums_each };
  std::vector<double> sums(2 * bodies_.size() * sums_each, 0);
  const auto sums_of = [&](std::size_t body, int axis) { return &sums[(2 * body + axis) * sums_each]; };

  for (int axis = mesh.grid().axisymmetric() ? 1 : 0; axis < 2; ++axis) {
    for (const Face face : faces.owned_along[axis]) {
      const Cell minus = faces.minus[face];
      const Cell plus = faces.plus[face];
      const int body = std::max(components.body[minus], components.body[plus]);
      if (body == Components::none || freedom[body][axis] == 0) continue;
      const CellField& weight = mesh.cells.volume;
      const double whole = faces.area[face] * faces.distance[face];
      const double share =
          (fraction[minus] * weight[minus] + fraction[plus] * weight[plus]) / (weight[minus] + weight[plus]);
      const double arm = freedom[body][turning] == 0
                             ? 0
                             : offset_between(domain, bodies_[body].centroid, mesh.centre(face))[1 - axis];
      const Part& part = parts_.emplace_back(Part{face, body, axis, whole * share, axis == 0 ? -arm : arm});
      double* sum = sums_of(body, axis);
      sum[volume] += part.volume;
      sum[cell_volume] += whole;
      sum[moment] += part.volume * part.lever;
      sum[inertia] += part.volume * part.lever * part.lever;
      if (domain.periodic[1 - axis] && std::abs(arm) > domain.size[1 - axis] / 2 - faces.length[face])
        sum[around_seam] += 1;
    }
  }
  communicator_.sum(sums);

  const double excess = std::max(excess_density, 0.0);
  for (std::size_t b = 0; b < bodies_.size(); ++b) {
    Body& body = bodies_[b];
    for (const int axis : {0, 1}) {
      const double* sum = sums_of(b, axis);
      if (sum[volume] == 0) continue;
      body.inertia[axis] = sum[volume];
      body.inertia[turning] += sum[inertia] - sum[moment] * sum[moment] / sum[volume];
      body.heaviness =
          excess * sum[volume] / (excess * sum[volume] + flow.problem.ambient.density * sum[cell_volume]);
    }
    // A band that joins itself across a seam cannot turn, and a body within one cell has no turn to show.
    const double least_arm = flow.problem.finest_cell() / 4;
    if (sums_of(b, 0)[around_seam] + sums_of(b, 1)[around_seam] > 0 ||
        body.inertia[turning] <= body.inertia[0] * least_arm * least_arm) {
      body.inertia[turning] = 0;
    }
  }
  // About the mean lever of each axis, turning is orthogonal to both translations.
  for (Part& part : parts_) {
    const double* sum = sums_of(part.body, part.axis);
    part.lever = bodies_[part.body].inertia[turning] > 0 ? part.lever - sum[moment] / sum[volume] : 0;
  }
}

std::vector<Motion> FreeBodies::gather(std::vector<double>& sums) const {
  if (!sums.empty()) communicator_.sum(sums);
  std::vector<Motion> motions;
  for (std::size_t n = 0; n < sums.size(); n += 3) motions.push_back({sums[n], sums[n + 1], sums[n + 2]});
  return motions;
}

}  // namespace velia
