#include "physics/solid/cut_mesh.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "mesh/select.hpp"
#include "physics/solid/solid_distance.hpp"
#include "physics/solid/solid_extent.hpp"

namespace velia {
namespace {

// In finest cells: how far the band reaches from the surface, and how far the solid may move in it.
constexpr double band_reach = 3.5;
constexpr double most_travel = 1;

/// A vertex nearer to the surface than this part of a cell lies on it, so that rounding makes no slivers.
constexpr double on_surface = 1e-5;

std::array<double, 4> at_corners(const Mesh& mesh, const VertexField& field, Cell cell) {
  const auto& corner = mesh.cells.corner;
  return {field[corner[0][cell]], field[corner[1][cell]], field[corner[2][cell]], field[corner[3][cell]]};
}

void list_band(Flow& flow) {
  const Mesh& mesh = flow.mesh;
  CutCells& cut = flow.cut;
  const SolidDistance solid(flow.problem, flow.solid.shift);
  const double reach = band_reach * flow.problem.finest_cell();
  constexpr double far = 100;
  cut.made = true;
  cut.listed_at = flow.solid.shift;
  cut.open.assign(mesh.cells.all.last, 1);
  cut.aperture.assign(mesh.faces.all.last, 1);
  cut.distance.assign(mesh.vertices.all.last, far);
  cut.band.clear();
  cut.corners.clear();
  Field<Vertex, char> listed(mesh.vertices.all.last, 0);
  Field<Face, char> in_band(mesh.faces.all.last, 0);
  for (const Cell cell : mesh.cells.leaves) {
    const Square square = mesh.cells.square[cell];
    if (solid.is_near(mesh.centre(cell), mesh.cells.size[cell], reach)) {
      cut.band.push_back(cell);
      for (int n = 0; n < 4; ++n) {
        in_band[mesh.cells.face[n][cell]] = 1;
        const Vertex vertex = mesh.cells.corner[n][cell];
        const Square beyond{square.level, square.i + (n & 1), square.j + (n >> 1)};
        if (std::exchange(listed[vertex], 1) == 0)
          cut.corners.push_back({vertex, mesh.grid().corner(mesh.grid().wrapped(beyond))});
      }
    } else if (solid(mesh.centre(cell)) < 0) {
      cut.open[cell] = 0;
      for (int n = 0; n < 4; ++n) {
        cut.aperture[mesh.cells.face[n][cell]] = 0;
        cut.distance[mesh.cells.corner[n][cell]] = -far;
      }
    }
  }
  select(mesh.faces.all, cut.faces, [&](Face face) { return in_band[face] != 0; });
  cut.distance_ahead = cut.distance;
}

void find_distances(const Flow& flow, double shift, VertexField& distance) {
  const SolidDistance solid(flow.problem, shift);
  const double per_cell = 1 / flow.problem.finest_cell();
  for (const auto [vertex, place] : flow.cut.corners) {
    const double cells = solid(place) * per_cell;
    distance[vertex] = std::abs(cells) < on_surface ? 0 : cells;
  }
}

// Around an axis the outer end of a level face has more of its area.
double find_aperture(const Mesh& mesh, const VertexField& distance, Face face) {
  const double share = open_length(mesh, distance, face);
  if (share == 0 || share == 1 || mesh.faces.axis(face) == 0 || !mesh.grid().axisymmetric()) return share;
  const double offset = (distance[mesh.faces.end[face]] > 0 ? 1 : -1) * (1 - share) / 2;
  return share * (1 + offset * mesh.faces.length[face] / mesh.centre(face).x);
}

void find_shares(Flow& flow) {
  const Mesh& mesh = flow.mesh;
  CutCells& cut = flow.cut;
  foresee_open_shares(flow, flow.solid.shift, cut.distance, cut.open);
  mesh.fill_pairs(cut.open);
  find_distances(flow, flow.solid.shift_ahead, cut.distance_ahead);
  for (const Face face : cut.faces) cut.aperture[face] = find_aperture(mesh, cut.distance_ahead, face);
}

}  // namespace

void cut_new_mesh(Flow& flow) {
  if (!flow.problem.solid) return;
  if (!flow.cut.exist()) flow.cut.extent = measure_solid(flow.problem);
  list_band(flow);
  find_shares(flow);
}

void cut_again(Flow& flow) {
  if (std::abs(flow.solid.shift - flow.cut.listed_at) > most_travel * flow.problem.finest_cell())
    list_band(flow);
  find_shares(flow);
}

void foresee_open_shares(const Flow& flow, double shift, VertexField& distance, CellField& open) {
  const Mesh& mesh = flow.mesh;
  find_distances(flow, shift, distance);
  for (const Cell cell : flow.cut.band) {
    const std::array<double, 4> values = at_corners(mesh, distance, cell);
    const auto [least, most] = std::ranges::minmax(values);
    const double taper = mesh.grid().axisymmetric() ? mesh.cells.size[cell] / mesh.cells.metric[cell] : 0;
    // A cell that the surface only touches is cut all the same, since a wall acts on it.
    constexpr double nearly_whole = 1 - 1e-14;
    open[cell] = least > 0   ? 1
                 : most <= 0 ? 0
                             : std::min(Polygon::where_positive(values).volume(taper), nearly_whole);
  }
}

Polygon open_part(const Mesh& mesh, const VertexField& distance, Cell cell) {
  return Polygon::where_positive(at_corners(mesh, distance, cell));
}

std::optional<std::array<Vec2, 2>> wall_in(const Mesh& mesh, const VertexField& distance, Cell cell) {
  const std::array<double, 4> values = at_corners(mesh, distance, cell);
  const auto [least, most] = std::ranges::minmax(values);
  if (least > 0 || most <= 0) return std::nullopt;
  const Vec2 origin = mesh.grid().corner(mesh.cells.square[cell]);
  const auto [start, end] = Polygon::zero_line(values);
  return std::array{origin + mesh.cells.size[cell] * start, origin + mesh.cells.size[cell] * end};
}

double open_length(const Mesh& mesh, const VertexField& distance, Face face) {
  const auto [least, most] = std::minmax(distance[mesh.faces.start[face]], distance[mesh.faces.end[face]]);
  return least > 0 ? 1 : most <= 0 ? 0 : most / (most - least);
}

}  // namespace velia
