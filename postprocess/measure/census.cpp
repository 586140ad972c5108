#include "postprocess/measure/census.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "physics/interface/components.hpp"
#include "postprocess/measure/segments.hpp"

namespace velia {
namespace {

/// Thinner trails than this part of a cell do not join two bodies.
constexpr double least_share = 0.01;

void add_bodies(const Flow& flow, std::size_t tracer, bool pockets, std::vector<BodyMeasures>& census) {
  const Mesh& mesh = flow.mesh;
  const Grid& grid = mesh.grid();
  CellField share = flow.fractions[tracer];
  for (const Cell cell : mesh.cells.leaves)
    share[cell] = flow.cut.is_buried(cell) ? 0 : pockets ? 1 - share[cell] : share[cell];
  const Components components(mesh, share, least_share);
  if (components.count == 0) return;

  enum Sum { volume, area, area_times_cell, sums_each };
  // The box by Side, and then whether the body touches a wall across each axis, or an opening.
  enum Extreme { wall = 4, opening = 6, extremes_each };
  const auto count = static_cast<std::size_t>(components.count);
  std::vector<double> sums(count * sums_each, 0);
  std::vector<double> extremes(count * extremes_each, -unlimited);
  for (const Cell cell : mesh.cells.owned) {
    if (const int body = components.body[cell]; body != Components::none)
      sums[body * sums_each + volume] += share[cell] * flow.fluid_volume(cell);
  }
  for_each_segment(flow, tracer, [&](Cell cell, const Segment& segment) {
    // An interface along a face bounds the body on either side of it.
    const Vec2 along = segment.end - segment.start;
    const int side = along.x == 0 ? (along.y < 0 ? west : east) : (along.x > 0 ? south : north);
    const Cell beyond = (side % 2 == 0 ? mesh.faces.minus : mesh.faces.plus)[mesh.cells.face[side][cell]];
    const int body = components.body[pockets && share[cell] <= wisp ? beyond : cell];
    if (body == Components::none) return;
    const double piece = length(along) * grid.metric(middle(segment).x);
    sums[body * sums_each + area] += piece;
    sums[body * sums_each + area_times_cell] += piece * segment.cell_size;
    for (int edge = 0; edge < 4; ++edge) {
      double& extreme = extremes[body * extremes_each + edge];
      extreme = std::max(extreme, outward(edge) * mesh.centre(cell)[edge / 2] + segment.cell_size / 2);
    }
  });
  const auto note = [&](Cell cell, int extreme) {
    if (const int body = components.body[cell]; body != Components::none)
      extremes[body * extremes_each + extreme] = 1;
  };
  for (const auto [face, cell, side] : mesh.boundary) {
    const Boundary& boundary = flow.problem.boundaries[side];
    if (!grid.axisymmetric() || side != west)
      note(cell, boundary.is_open() || boundary.is_inflow() ? opening : wall + side / 2);
  }
  for (const Cell cell : flow.cut.band) {
    if (!flow.cut.is_whole(cell)) note(cell, wall + 1);
  }
  mesh.communicator().sum(sums);
  mesh.communicator().max(extremes);

  for (std::size_t body = 0; body < count; ++body) {
    const double* sum = &sums[body * sums_each];
    const double* extreme = &extremes[body * extremes_each];
    if (sum[area] == 0) continue;
    using std::numbers::pi;
    const double mirrored = sum[volume] * (extreme[wall] > 0 ? 2 : 1) * (extreme[wall + 1] > 0 ? 2 : 1);
    const double round_radius = grid.axisymmetric() ? std::cbrt(1.5 * mirrored) : std::sqrt(mirrored / pi);
    census.push_back({.tracer = tracer,
                      .is_pocket = pockets,
                      .area = grid.turn() * sum[area],
                      .lower = {-extreme[west], -extreme[south]},
                      .upper = {extreme[east], extreme[north]},
                      .cells_per_radius = (grid.axisymmetric() ? 3 : 2) * sum[volume] / sum[area_times_cell],
                      .cells_per_round_radius = round_radius * sum[area] / sum[area_times_cell],
                      .volume = grid.turn() * sum[volume],
                      .is_whole = extreme[opening] < 0});
  }
}

}  // namespace

std::vector<BodyMeasures> take_census(const Flow& flow) {
  std::vector<BodyMeasures> census;
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    if (flow.problem.is_dye(flow.problem.tracers[k])) continue;
    for (const bool pockets : {false, true}) add_bodies(flow, k, pockets, census);
  }
  return census;
}

}  // namespace velia
