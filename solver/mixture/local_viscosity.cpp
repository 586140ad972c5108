#include "solver/mixture/local_viscosity.hpp"

#include <algorithm>
#include <cmath>

namespace velia {
namespace {

/// An inviscid fluid's, which keeps its fluidity finite.
constexpr double no_viscosity = 1e-100;

// The stress depends on the rate explicitly. For an index from 0 to 1 that is stable with the rate
// extrapolated to the middle of the step, which is of second order. One up to 2 needs the rate of a step
// before that.
void find_explicit_gradient(const Flow& flow, const Fluid& fluid, Scratch& scratch,
                            VelocityGradient& gradient) {
  FaceField velocity;
  const Loan loan = scratch.lend(velocity);
  const double lag = fluid.index() > 1 ? flow.step / 2 : -flow.step / 2;
  each(flow.mesh.faces.all, [&](Face f) { velocity[f] = flow.velocity[f] - lag * flow.acceleration[f]; });
  gradient.compute(flow, velocity);
}

}  // namespace

void Wetness::find(const Mesh& mesh, const CellField& share, Scratch& scratch) {
  FaceField tie;
  const Loan loan = scratch.lend(tie);
  // As in the mixture, a quarter of a cell holds a face.
  each(mesh.faces.all, [&](Face f) {
    tie[f] = std::clamp(4 * std::min(share[mesh.faces.minus[f]], share[mesh.faces.plus[f]]), 1e-9, 1.0);
  });
  // The strain along one axis gives the other by continuity.
  const auto& face = mesh.cells.face;
  each(mesh.cells.leaves, [&](Cell c) {
    in_cell[c] = std::max(std::min(tie[face[west][c]], tie[face[east][c]]),
                          std::min(tie[face[south][c]], tie[face[north][c]]));
  });
  mesh.fill_pairs(in_cell);
  const auto& edge = mesh.vertices.edge;
  each(mesh.vertices.all, [&](Vertex v) {
    at_vertex[v] = std::min(std::min(tie[edge[0][0][v]], tie[edge[0][1][v]]),
                            std::min(tie[edge[1][0][v]], tie[edge[1][1][v]]));
  });
}

// rate^2 = 2 (u_x^2 + v_y^2 + u^2 / r^2) + (u_y + v_x)^2. Cells have the first part and vertices the second,
// and each takes the other from its neighbours. Only those within the fluid count, since a gas beside it
// shears far faster.
void find_local_viscosity(const Flow& flow, const Fluid& fluid, const CellField& share, Scratch& scratch,
                          LocalViscosity& found) {
  const Mesh& mesh = flow.mesh;
  found.in_cell.assign(mesh.cells.all.last, std::max(fluid.viscosity, no_viscosity));
  found.at_vertex.assign(mesh.vertices.all.last, std::max(fluid.viscosity, no_viscosity));
  if (!fluid.curve) return;

  VelocityGradient gradient;
  Wetness wet;
  CellField stretch;
  VertexField shear, stretch_around;
  const Loan loan = scratch.lend(gradient, wet.in_cell, wet.at_vertex, stretch, shear, stretch_around);
  find_explicit_gradient(flow, fluid, scratch, gradient);
  wet.find(mesh, share, scratch);
  const double has_hoop = mesh.grid().axisymmetric() ? 1 : 0;
  each(mesh.cells.leaves, [&](Cell c) {
    const double x = gradient.strain[0][c];
    const double y = gradient.strain[1][c];
    stretch[c] = 2 * (x * x + y * y + has_hoop * (x + y) * (x + y));
  });
  mesh.fill_pairs(stretch);
  each(mesh.vertices.all, [&](Vertex v) {
    shear[v] = std::pow(gradient.shear[0][v] + gradient.shear[1][v], 2);
    stretch_around[v] = sum_around(mesh, v, [&](Cell c) { return wet.in_cell[c] * stretch[c]; }) /
                        sum_around(mesh, v, [&](Cell c) { return wet.in_cell[c]; });
  });
  const auto at_rate = [&](double squared) {
    return std::max(fluid.viscosity_at(std::sqrt(squared)), no_viscosity);
  };
  for (const Vertex v : mesh.vertices.all) found.at_vertex[v] = at_rate(shear[v] + stretch_around[v]);
  for (const Cell c : mesh.cells.leaves) {
    const auto from_corners = [&](const VertexField& field) {
      return sum_of_corners(mesh, c, [&](Vertex v) { return wet.at_vertex[v] * field[v]; }) /
             sum_of_corners(mesh, c, [&](Vertex v) { return wet.at_vertex[v]; });
    };
    const double own = wet.in_cell[c];
    found.in_cell[c] = at_rate(from_corners(shear) + own * stretch[c] +
                               (own < 1 ? (1 - own) * from_corners(stretch_around) : 0));
  }
  mesh.fill_pairs(found.in_cell);
}

// Layers stretch with their mean viscosity and shear with their mean fluidity. A cell that holds none of them
// takes the blend around it.
void blend_viscosities(const Flow& flow, std::span<const std::size_t> group,
                       std::span<const LocalViscosity> of_tracers, LocalViscosity& blend) {
  const Mesh& mesh = flow.mesh;
  constexpr double trace = 1e-9;  // the weight of the blend around: far under a wisp, and far over rounding
  blend.in_cell.resize(mesh.cells.all.last);
  blend.at_vertex.resize(mesh.vertices.all.last);
  VertexField filled(mesh.vertices.all.last);
  for (const Vertex v : mesh.vertices.all) {
    double fluidity = 0;
    for (const std::size_t k : group) {
      const double part = sum_around(mesh, v, [&](Cell c) { return flow.fractions[k][c]; }) + trace * trace;
      filled[v] += part;
      fluidity += part / of_tracers[k][v];
    }
    blend.at_vertex[v] = filled[v] / fluidity;
  }
  for (const Cell c : mesh.cells.leaves) {
    double parts = trace * sum_of_corners(mesh, c, [&](Vertex v) { return filled[v]; });
    double sum = trace * sum_of_corners(mesh, c, [&](Vertex v) { return filled[v] * blend.at_vertex[v]; });
    for (const std::size_t k : group)
      parts += flow.fractions[k][c], sum += flow.fractions[k][c] * of_tracers[k][c];
    blend.in_cell[c] = sum / parts;
  }
}

}  // namespace velia
