#include <algorithm>
#include <cmath>

#include "physics/interface/components.hpp"
#include "postprocess/measure/observe_flow.hpp"
#include "postprocess/measure/segments.hpp"
#include "postprocess/measure/solid_measures.hpp"

namespace velia {
namespace {

/// How far `point` lies outside the tracer that `segments` bound; negative inside.
double signed_distance(Vec2 point, const std::vector<Segment>& segments) {
  double least = unlimited;
  double side = 1;
  for (const Segment& segment : segments) {
    const Vec2 along = segment.end - segment.start;
    const Vec2 offset = point - segment.start;
    const Vec2 gap = offset - std::clamp(dot(offset, along) / (dot(along, along) + 1e-300), 0.0, 1.0) * along;
    if (dot(gap, gap) >= least) continue;
    least = dot(gap, gap);
    side = offset.x * along.y - offset.y * along.x;
  }
  return std::copysign(std::sqrt(least), side);
}

/// The pseudo-solid's, without the specks that it may have shed.
std::vector<Segment> sphere_outline(const Flow& flow) {
  std::vector<Segment> outline;
  const Field<Cell, char> in_sphere = main_body(flow.mesh, flow.fractions[sphere_tracer], wisp);
  for_each_segment(flow, sphere_tracer, [&](Cell cell, const Segment& segment) {
    if (in_sphere[cell] != 0) outline.push_back(segment);
  });
  return flow.mesh.communicator().gather_all(outline);
}

ImpactSample sample_of_drop(const TracerMeasures& sphere, const std::vector<Segment>& outline) {
  const double centre = sphere.centroid.y;
  ImpactSample sample{
      .centre = centre, .velocity = sphere.velocity.y, .south_pole = centre, .north_pole = centre};
  for (const Segment& segment : outline) {
    const Vec2 point = middle(segment);
    sample.equator = std::max(sample.equator, point.x);
    if (point.x >= segment.cell_size) continue;
    sample.south_pole = std::min(sample.south_pole, point.y);
    sample.north_pole = std::max(sample.north_pole, point.y);
  }
  return sample;
}

ImpactSample sample_of_solid(const SolidMeasures& sphere, double radius) {
  return {.centre = sphere.centre,
          .velocity = sphere.velocity,
          .south_pole = sphere.centre - radius,
          .north_pole = sphere.centre + radius,
          .equator = radius};
}

}  // namespace

ImpactSample measure_impact(const Flow& flow, const FlowMeasures& measures, const Impact& impact) {
  const Mesh& mesh = flow.mesh;
  const std::vector<Segment> outline = measures.solid ? std::vector<Segment>() : sphere_outline(flow);
  ImpactSample sample = measures.solid ? sample_of_solid(*measures.solid, impact.radius)
                                       : sample_of_drop(measures.tracers[sphere_tracer], outline);
  sample.time = flow.time;
  const Vec2 centre{0, sample.centre};
  double outer_radius = impact.rigid ? impact.radius : 0;
  for (const Segment& segment : outline)
    outer_radius = std::max(outer_radius, length(middle(segment) - centre));

  // A sheet thinner than a twentieth of a cell does not join a drop to the bath.
  constexpr double least_bath = 0.05;
  const CellField& bath = flow.fractions[bath_tracer(impact)];
  const Field<Cell, char> in_bath = main_body(mesh, bath, least_bath);
  std::vector<std::pair<double, Vec2>> by_distance;
  std::array<double, 2> extremes{mesh.grid().domain().origin.y, -unlimited};
  double& surface = extremes[0];
  double& nearness = extremes[1];
  for_each_segment(flow, bath_tracer(impact), [&](Cell cell, const Segment& segment) {
    const auto belongs = [&](const auto& face) {
      const auto marked = [&](Cell c) { return mesh.cells.leaves.contains(c) && in_bath[c] != 0; };
      return marked(mesh.faces.minus[face[cell]]) || marked(mesh.faces.plus[face[cell]]);
    };
    if (std::none_of(mesh.cells.face.begin(), mesh.cells.face.end(), belongs)) return;
    const Vec2 point = middle(segment);
    by_distance.emplace_back(length(point - centre), point);
    if (point.x < segment.cell_size) surface = std::max(surface, point.y);
  });
  std::sort(by_distance.begin(), by_distance.end(),
            [](const auto& a, const auto& b) { return a.first < b.first; });
  for (const auto& [distance, point] : by_distance) {
    if (distance - outer_radius > -nearness || nearness >= 0) break;
    nearness = std::max(nearness, impact.rigid ? impact.radius - distance : -signed_distance(point, outline));
  }
  mesh.communicator().max(extremes);

  if (impact.rigid) {
    const double wetted = wetted_angle(flow, bath, in_bath);
    sample.wetted_angle = wetted * 90 / right_angle;
    if (wetted > 0) nearness = 0;
    // With no air under the sphere, the bath reaches up to it.
    if (surface == mesh.grid().domain().origin.y) surface = sample.south_pole;
  }

  sample.surface_centre = surface;
  sample.covered = surface > centre.y;
  if (std::isfinite(nearness)) sample.film = std::max(0.0, -nearness);
  if (std::isfinite(flow.film.least)) sample.film = flow.film.least;
  // Air films under pressed spheres are about a hundredth of the radius, or up to a cell where that is more.
  sample.touching = -nearness < std::max(0.02 * impact.radius, flow.problem.finest_cell());
  return sample;
}

}  // namespace velia
