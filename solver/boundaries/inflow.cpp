#include "solver/boundaries/inflow.hpp"

#include <algorithm>
#include <cmath>

#include "physics/flow/quadrature.hpp"

namespace velia {

Inflow::Inflow(const Problem& problem) {
  for (const Boundary& boundary : problem.boundaries) {
    for (const std::string& text : boundary.velocity) {
      velocity_.emplace_back(text);
      steady_ = steady_ && !velocity_.back().uses_time();
    }
  }
  for (std::size_t k = 0; k < problem.tracers.size(); ++k) {
    for (const Inlet& inlet : problem.tracers[k].inlets) {
      inlets_.push_back({k, inlet.side, Formula(inlet.inside)});
      steady_ = steady_ && !inlets_.back().inside.uses_time();
    }
  }
}

void Inflow::remesh(Flow& flow) {
  evaluated_for_ = {flow.time, flow.step};
  flow.inflow.clear();
  for (const BoundaryFace& edge : flow.mesh.boundary) {
    if (flow.problem.boundaries[edge.side].is_inflow()) flow.inflow.push_back(evaluate(flow, edge));
  }
}

// Fluxes are integrated over the face, so that the volume that enters does not depend on the mesh.
InflowFace Inflow::evaluate(const Flow& flow, const BoundaryFace& edge) const {
  const Grid& grid = flow.mesh.grid();
  const int axis = edge.side / 2;
  const double size = flow.mesh.cells.size[edge.cell];
  Vec2 start = grid.corner(flow.mesh.cells.square[edge.cell]);
  start[axis] = grid.domain().origin[axis] + edge.side % 2 * grid.domain().size[axis];
  const auto point = [&](double s) {
    Vec2 place = start;
    place[1 - axis] += s * size;
    return place;
  };
  const double midstep = flow.time + flow.step / 2;
  const double mean_metric = grid.metric(point(0.5).x);
  const auto flux_density = [&](double s) {
    return velocity_[2 * edge.side + axis](point(s), midstep) * grid.metric(point(s).x) / mean_metric;
  };
  const double tolerance =
      1e-13 * std::max({std::abs(flux_density(0)), std::abs(flux_density(0.5)), std::abs(flux_density(1))});
  const auto flux = [&](Interval part) {
    constexpr int most_splits = 200;
    return Simpson(tolerance, most_splits).integrate(flux_density, part.low, part.high);
  };

  const Formula& tangential = velocity_[2 * edge.side + 1 - axis];
  InflowFace entry{edge,
                   flux({0, 1}),
                   std::vector<double>(flow.problem.tracers.size(), 0),
                   {tangential(point(0), flow.time), tangential(point(1), flow.time)}};
  for (const TracerInlet& inlet : inlets_) {
    if (inlet.side != edge.side) continue;
    constexpr int samples = 4;
    std::vector<Interval> parts;
    add_positive_parts([&](double s) { return inlet.inside(point(s), midstep); }, {0, 1}, samples, parts);
    double& share = entry.share[inlet.tracer];
    for (const Interval part : parts)
      share += entry.velocity != 0 ? flux(part) / entry.velocity : part.high - part.low;
    share = std::clamp(share, 0.0, 1.0);
  }
  return entry;
}

void steer_inflow(Flow& flow, double step) {
  for (const InflowFace& entry : flow.inflow)
    flow.acceleration[entry.face] = (entry.velocity - flow.velocity[entry.face]) / step;
}

void admit_tracer(const Flow& flow, std::size_t tracer, int axis, FaceField& tracer_flux) {
  for (const InflowFace& entry : flow.inflow) {
    const double flux = flow.velocity[entry.face] * flow.mesh.faces.area[entry.face];
    if (entry.side / 2 == axis && outward(entry.side) * flux < 0)
      tracer_flux[entry.face] = entry.share[tracer] * flux;
  }
}

}  // namespace velia
