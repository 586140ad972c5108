#include "solver/mixture/film.hpp"

#include <algorithm>
#include <array>

#include "physics/interface/fraction_view.hpp"

namespace velia {
namespace {

/// The other tracer counts as there from this share on.
constexpr double least_share = 0.01;

// Liquid beside a film flows nearly as freely as the film does. That is a small error in a body whose shape
// inertia and tension decide, with an Ohnesorge number under 1. A more viscous one would seem to melt.
bool slides_on_films(const Problem& problem, const Tracer& tracer) {
  const Fluid& fluid = tracer.fluid;
  return fluid.viscosity * fluid.viscosity < fluid.density * tracer.tension * problem.smallest_body();
}

double fluidity(const Fluid& fluid) { return 1 / std::max(fluid.viscosity, 1e-100); }

double mean_fluidity(const Flow& flow, Cell cell) {
  double vacant = 1;
  double sum = 0;
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const double part = std::min(flow.fractions[k][cell], vacant);
    if (part > wisp) sum += part * fluidity(flow.problem.tracers[k].fluid);
    vacant -= part;
  }
  return vacant > wisp ? sum + vacant * fluidity(flow.problem.ambient) : sum;
}

}  // namespace

void Film::let_go(const Flow& flow, std::size_t tracer, CellField& share) {
  const Problem& problem = flow.problem;
  if (!slides_on_films(problem, problem.tracers[tracer])) return;
  const Mesh& mesh = flow.mesh;
  const auto& face = mesh.cells.face;
  const auto& faces = mesh.faces;
  for (std::size_t k = 0; k < problem.tracers.size(); ++k) {
    if (k == tracer || problem.tracers[k].fluid.viscosity <= problem.ambient.viscosity) continue;
    const CellField& other = flow.fractions[k];
    const auto beside = [&](Cell c) {
      return std::array{faces.minus[face[west][c]], faces.plus[face[east][c]], faces.minus[face[south][c]],
                        faces.plus[face[north][c]]};
    };
    // From each cell that holds some of the other tracer but is not buried in it, two steps outwards.
    for (const Cell source : mesh.cells.leaves) {
      if (other[source] <= wisp) continue;
      const auto [left, right, below, above] = beside(source);
      const double least =
          std::min(std::min(other[left], other[right]), std::min(other[below], other[above]));
      if (least >= least_share && share[source] <= wisp) continue;
      const double kept = std::max(0.0, 1 - other[source] / least_share);
      const auto release = [&](Cell cell) {
        const double most = kept * flow.fractions[tracer][cell];
        if (share[cell] <= most + wisp || !mesh.cells.leaves.contains(cell)) return;
        share[cell] = most;
        cells_.push_back(cell);
      };
      release(source);
      for (const Cell next : beside(source)) {
        if (other[next] >= least_share || !mesh.cells.leaves.contains(next)) continue;
        release(next);
        for (const Cell after : beside(next)) release(after);
      }
    }
  }
  mesh.fill_pairs(share);
}

// The mean fluidity gives the film the friction of its own thickness, though that is less than a cell.
// A vertex takes the mean of its cells, and a cell that of its corners, or its stretching would clamp the
// film.
void Film::laminate(const Flow& flow, CellField& in_cell, VertexField& at_vertex,
                    VertexField& scratch) const {
  const Mesh& mesh = flow.mesh;
  if (cells_.empty()) return;
  VertexField& of_vertex = scratch;  // its fluidity, or 0 until that is found
  of_vertex.assign(mesh.vertices.all.last, 0);
  for (const Cell cell : cells_) {
    double of_corners = 0;
    for (const auto& corner : mesh.cells.corner) {
      const Vertex v = corner[cell];
      if (of_vertex[v] == 0) {
        for (const auto& edge : mesh.vertices.edge[0]) {
          of_vertex[v] += (mean_fluidity(flow, mesh.faces.minus[edge[v]]) +
                           mean_fluidity(flow, mesh.faces.plus[edge[v]])) /
                          4;
        }
        at_vertex[v] = std::max(at_vertex[v], 1 / of_vertex[v]);
      }
      of_corners += of_vertex[v];
    }
    in_cell[cell] = std::max(in_cell[cell], 4 / of_corners);
  }
}

}  // namespace velia
