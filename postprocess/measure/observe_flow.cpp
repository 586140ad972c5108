#include "postprocess/measure/observe_flow.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/select.hpp"
#include "physics/flow/velocity_gradient.hpp"
#include "physics/interface/fraction_view.hpp"
#include "postprocess/measure/interface_area.hpp"
#include "postprocess/measure/seam.hpp"
#include "postprocess/measure/segments.hpp"
#include "postprocess/measure/solid_measures.hpp"
#include "postprocess/measure/wetting.hpp"

namespace velia {
namespace {

/// Of the owned faces, each with the mass that the solver gives it.
double kinetic_energy(const Flow& flow) {
  const auto& faces = flow.mesh.faces;
  const CellField& volume = flow.mesh.cells.volume;
  CellField mass(flow.mesh.cells.all.last);
  for (const Cell c : flow.mesh.cells.all) mass[c] = flow.density(c) * volume[c];
  const auto energy = [&](Face f) {
    const Cell minus = faces.minus[f];
    const Cell plus = faces.plus[f];
    const double density = (mass[minus] + mass[plus]) / (volume[minus] + volume[plus]);
    return density * faces.area[f] * faces.distance[f] * flow.velocity_now(f) * flow.velocity_now(f) / 2;
  };
  return flow.cut.with_apertures(
      [&](auto aperture) { return total(faces.owned, [&](Face f) { return aperture(f) * energy(f); }); });
}

double greatest_squared_speed(const Flow& flow) {
  const auto& face = flow.mesh.cells.face;
  double fastest = 0;
  for (const Cell cell : flow.mesh.cells.owned) {
    const auto squared = [&](Side side) {
      const double velocity = flow.velocity_now(face[side][cell]);
      return velocity * velocity;
    };
    const double squares = (squared(west) + squared(east)) + (squared(south) + squared(north));
    if (squares > fastest && flow.cut.is_whole(cell)) fastest = squares;
  }
  return fastest / 2;
}

/// A tracer's volume in the owned cells, and its integrals of x, y, u and v as if it were centred in each.
std::array<double, 5> moments_in_cells(const Flow& flow, std::size_t tracer, const Unwrapping& unwrapping) {
  const Mesh& mesh = flow.mesh;
  const CellField& fraction = flow.fractions[tracer];
  const Vec2 origin = mesh.grid().domain().origin;
  std::vector<Cell> held;
  select(mesh.cells.owned, held, [&](Cell cell) { return fraction[cell] != 0; });
  double volume = 0;
  Vec2 moment, flux;
  for (const Cell cell : held) {
    const double part = fraction[cell] * flow.fluid_volume(cell);
    const Square square = mesh.cells.square[cell];
    const Vec2 place = origin + mesh.cells.size[cell] * Vec2{square.i + 0.5, square.j + 0.5};
    const auto mean = [&](Side low) {
      return (flow.velocity_now(mesh.cells.face[low][cell]) +
              flow.velocity_now(mesh.cells.face[low + 1][cell])) /
             2;
    };
    volume += part;
    moment = moment + part * (place + unwrapping.shift(place));
    flux = flux + part * Vec2{mean(west), mean(south)};
  }
  return {volume, moment.x, moment.y, flux.x, flux.y};
}

FieldMeasures measure_field(const Flow& flow, const DeclaredCellField& declared) {
  const CellField& field = *declared.values;
  std::array<double, 2> sums{};
  std::array extremes{-unlimited, -unlimited};
  for (const Cell cell : flow.mesh.cells.owned) {
    const double volume = declared.area ? declared.area(cell) : flow.fluid_volume(cell);
    sums = {sums[0] + volume * field[cell], sums[1] + volume};
    if (volume > 0) extremes = {std::max(extremes[0], -field[cell]), std::max(extremes[1], field[cell])};
  }
  flow.mesh.communicator().sum(sums);
  flow.mesh.communicator().max(extremes);
  if (sums[1] == 0) return {};
  return {sums[0] / sums[1], -extremes[0], extremes[1]};
}

}  // namespace

FlowMeasures measure_flow(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const Grid& grid = mesh.grid();
  const double turn = grid.turn();
  const std::size_t tracers = flow.fractions.size();

  enum Sum { volume, moment_x, moment_y, flux_x, flux_y, area, adhesion, sums_each };
  enum Extreme { left, right, bottom, top, extremes_each };
  std::vector<double> sums(tracers * sums_each + 1, 0);
  std::vector<double> extremes(tracers * extremes_each + 1, -unlimited);
  const double& kinetic = sums.back() = kinetic_energy(flow);
  const double& speed_squared = extremes.back() = greatest_squared_speed(flow);
  std::vector<Unwrapping> unwrappings;
  unwrappings.reserve(tracers);
  for (const CellField& fraction : flow.fractions) unwrappings.emplace_back(mesh, fraction);

  for (std::size_t k = 0; k < tracers; ++k)
    std::ranges::copy(moments_in_cells(flow, k, unwrappings[k]), &sums[k * sums_each]);
  for (std::size_t k = 0; k < tracers; ++k) {
    double* sum = &sums[k * sums_each];
    double* extreme = &extremes[k * extremes_each];
    const FractionView view(flow, k);
    for_each_segment(view, [&](Cell cell, const Segment& segment) {
      const Vec2 point = middle(segment);
      const Vec2 along = segment.end - segment.start;
      // The tracer in a cut cell is not centred in it. Gauss's theorem gives the shift of its moment
      // from the cut alone, with the weight (s^2 - size^2 / 4) / 2 that vanishes on the cell's sides.
      const Vec2 s = point - mesh.centre(cell);
      const auto weight = [&](int axis) {
        return (s[axis] * s[axis] + along[axis] * along[axis] / 12 -
                segment.cell_size * segment.cell_size / 4) /
               2;
      };
      sum[moment_x] += weight(0) * along.y * grid.metric(point.x);
      sum[moment_y] -= weight(1) * along.x * grid.metric(point.x);
      if (bounds_speck(view, cell)) return;
      const Vec2 unwrapped = point + unwrappings[k].shift(mesh.centre(cell));
      for (const Side side : {west, east, south, north}) {
        // The middle is the piece's truest point, but an interface that meets the domain's edge ends there.
        const int axis = side / 2;
        const double edge = grid.domain().origin[axis] + (side % 2) * grid.domain().size[axis];
        const double gap = std::min(std::abs(segment.start[axis] - edge), std::abs(segment.end[axis] - edge));
        const bool head_on = std::abs(along[axis]) > std::abs(along[1 - axis]);
        const bool ends =
            !unwrappings[k].is_joined(axis) && gap < (head_on ? 1 - wisp : wisp) * segment.cell_size;
        const double reach = ends ? edge : unwrapped[axis];
        extreme[side] = std::max(extreme[side], outward(side) * reach);
      }
    });
    const Wetting wetting = measure_wetting(view);
    for (const Side side : {west, east, south, north}) {
      const int axis = side / 2;
      for (const auto& [cell, point] : wetting.contact_points)
        extreme[side] =
            std::max(extreme[side], outward(side) * (point + unwrappings[k].shift(mesh.centre(cell)))[axis]);
      if (wetting.has_contact_line[side])
        extreme[side] = outward(side) * (grid.domain().origin[axis] + (side % 2) * grid.domain().size[axis]);
    }
    sum[area] = interface_area(view) + wetting.hidden_area;
    sum[adhesion] = wetting.adhesion;
    if (const auto& solid = flow.problem.solid)
      sum[adhesion] += std::cos(solid->contact_angle) * wetted_area(flow, flow.fractions[k]);
  }
  mesh.communicator().sum(sums);
  mesh.communicator().max(extremes);

  FlowMeasures measures{.time = flow.time,
                        .kinetic_energy = turn * kinetic,
                        .max_speed = std::sqrt(speed_squared),
                        .accounts = flow.accounts};
  const auto energy_of_area = [&](std::size_t k) {
    return flow.problem.tracers[k].has_varying_tension() ? flow.local_tensions[k].mean_energy
                                                         : flow.problem.outline_tension(k);
  };
  const double sideways = grid.axisymmetric() ? 0 : 1;
  for (std::size_t k = 0; k < tracers; ++k) {
    const double* sum = &sums[k * sums_each];
    const double* extreme = &extremes[k * extremes_each];
    TracerMeasures& tracer = measures.tracers.emplace_back();
    if (sum[volume] == 0) {
      constexpr Vec2 nowhere{unlimited, unlimited};
      tracer = {.centroid = nowhere, .velocity = nowhere, .lower = nowhere, .upper = nowhere};
      continue;
    }
    tracer = {.volume = turn * sum[volume],
              .centroid = 1 / sum[volume] * Vec2{sideways * sum[moment_x], sum[moment_y]},
              .velocity = 1 / sum[volume] * Vec2{sideways * sum[flux_x], sum[flux_y]},
              .lower = {-extreme[left], -extreme[bottom]},
              .upper = {extreme[right], extreme[top]},
              .area = turn * sum[area]};
    measures.potential_energy += flow.problem.excess_weight(k) * turn * sum[moment_y];
    measures.energy_at_datum += flow.problem.excess_weight(k) * tracer.volume * flow.datum;
    measures.surface_energy += energy_of_area(k) * tracer.area;
  }
  for (std::size_t k = 0; k < tracers; ++k) {
    unwrappings[k].bring_back(measures.tracers[k]);
    measures.surface_energy -= energy_of_area(k) * turn * sums[k * sums_each + adhesion];
  }
  for (const Touch& pair : flow.problem.touches) {
    const CellField joint = flow.joint_fraction(pair);
    measures.surface_energy += flow.problem.outline_tension(pair) * turn *
                               mesh.communicator().sum(interface_area(FractionView(mesh, joint)));
  }
  for (const DeclaredCellField& field : flow.cell_fields) {
    if (!field.output_name.empty()) measures.fields.push_back(measure_field(flow, field));
  }
  if (flow.problem.solid) add_solid(flow, measures);
  return measures;
}

bool is_faster_than(const Flow& flow, double speed) {
  const auto is_fast = [&](Face face) { return std::abs(flow.velocity[face]) > speed ? 1.0 : 0.0; };
  return flow.mesh.communicator().any(total(flow.mesh.faces.owned, is_fast) > 0);
}

Frame make_frame(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  Frame frame{.time = flow.time, .domain = flow.problem.domain};
  const FaceField velocity = flow.velocities_now();
  VelocityGradient gradient;
  gradient.compute(flow, velocity);
  frame.cells.assign(mesh.cells.square.data(), mesh.cells.square.data() + mesh.cells.owned.last);
  frame.velocity.reserve(frame.cells.size());
  for (auto* values : {&frame.pressure, &frame.vorticity}) values->reserve(frame.cells.size());
  for (const Cell cell : mesh.cells.owned) {
    frame.velocity.push_back(flow.velocity_now(cell));
    frame.pressure.push_back(
        flow.whole_pressure(flow.pressure[cell], flow.density(cell), mesh.centre(cell).y));
    frame.vorticity.push_back(gradient.vorticity(mesh, cell));
  }
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const double* fraction = flow.fractions[k].data();
    TracerFrame& tracer = frame.tracers.emplace_back(
        TracerFrame{flow.problem.tracers[k].name, {fraction, fraction + mesh.cells.owned.last}});
    tracer.segments = clustered_segments(flow, k);
  }
  for (const DeclaredCellField& field : flow.cell_fields) {
    const double* values = field.values->data();
    if (!field.output_name.empty())
      frame.others.push_back({field.output_name, {values, values + mesh.cells.owned.last}});
  }
  if (flow.problem.solid) draw_solid(flow, frame);
  return frame;
}

}  // namespace velia
