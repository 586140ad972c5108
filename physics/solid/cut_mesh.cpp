#include "physics/solid/cut_mesh.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/select.hpp"
#include "physics/solid/solid_distance.hpp"
#include "physics/solid/solid_extent.hpp"
#include "physics/solid/solid_lattice.hpp"

namespace velia {
namespace {

// In finest cells: how far the band reaches from the surface, and how far the solid may move in it.
constexpr double band_reach = 3.5;
constexpr double most_travel = 1;

std::array<double, 4> at_corners(const Mesh& mesh, const VertexField& field, Cell cell) {
  const auto& corner = mesh.cells.corner;
  return {field[corner[0][cell]], field[corner[1][cell]], field[corner[2][cell]], field[corner[3][cell]]};
}

// The lattice says nothing of a coarser cell or face.
void list_signs(const Mesh& mesh, double finest, CutCells& cut) {
  const auto signs_of = [&](std::initializer_list<Vertex> vertices, double size) {
    CutCells::Signs signs{size == finest ? ~0U : 0U, size == finest ? 0U : ~0U};
    for (const Vertex vertex : vertices) {
      const unsigned in_fluid = cut.corners[cut.corner_of[vertex]].in_fluid;
      signs = {signs.all & in_fluid, signs.any | in_fluid};
    }
    return signs;
  };
  const auto& corner = mesh.cells.corner;
  cut.cell_signs.clear(), cut.face_signs.clear();
  for (const Cell c : cut.band)
    cut.cell_signs.push_back(
        signs_of({corner[0][c], corner[1][c], corner[2][c], corner[3][c]}, mesh.cells.size[c]));
  for (const Face f : cut.faces)
    cut.face_signs.push_back(signs_of({mesh.faces.start[f], mesh.faces.end[f]}, mesh.faces.length[f]));
}

/// Sets the fluid's share of each in a list. Most of the band is clear of the surface, and needs no geometry.
template <class Index, class Share>
void find_shares(const std::vector<Index>& list, std::span<const CutCells::Signs> signs, unsigned rows,
                 Field<Index>& shares, Share share_of) {
  for (std::size_t n = 0; n < list.size(); ++n) shares[list[n]] = std::min(signs[n].any & rows, 1U);
  for (const Index index : in_doubt(list, signs, rows)) shares[index] = share_of(index);
}

void list_band(Flow& flow) {
  const Mesh& mesh = flow.mesh;
  CutCells& cut = flow.cut;
  const SolidDistance solid(flow.problem, flow.solid.shift);
  const SolidDistance at_start(flow.problem, 0);
  const double reach = band_reach * flow.problem.finest_cell();
  constexpr double far = 100;
  cut.made = true;
  cut.listed_at = flow.solid.shift;
  cut.open.assign(mesh.cells.all.last, 1);
  cut.aperture.assign(mesh.faces.all.last, 1);
  cut.distance.assign(mesh.vertices.all.last, far);
  cut.band.clear();
  cut.corners.clear();
  cut.corner_of.assign(mesh.vertices.all.last, -1);
  Field<Face, char> in_band(mesh.faces.all.last, 0);
  for (const Cell cell : mesh.cells.leaves) {
    const Square square = mesh.cells.square[cell];
    if (solid.is_near(mesh.centre(cell), mesh.cells.size[cell], reach)) {
      cut.band.push_back(cell);
      for (int n = 0; n < 4; ++n) {
        in_band[mesh.cells.face[n][cell]] = 1;
        const Vertex vertex = mesh.cells.corner[n][cell];
        const Square beyond{square.level, square.i + (n & 1), square.j + (n >> 1)};
        if (cut.corner_of[vertex] >= 0) continue;
        cut.corner_of[vertex] = static_cast<int>(cut.corners.size());
        cut.corners.push_back({vertex});
        SolidLattice::sample(flow, mesh.grid().corner(mesh.grid().wrapped(beyond)), at_start,
                             cut.corners.back());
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
  select(mesh.faces.all, cut.deep_faces, [&](Face face) { return cut.aperture[face] + in_band[face] == 0; });
  list_signs(mesh, flow.problem.finest_cell(), cut);
  cut.distance_ahead = cut.distance;
}

void find_distances(const Flow& flow, const SolidLattice& lattice, VertexField& distance) {
  for (const CutCells::Corner& corner : flow.cut.corners) distance[corner.vertex] = lattice.distance(corner);
}

void list_and_cut_band(Flow& flow) {
  list_band(flow);
  foresee_open_shares(flow, flow.solid.shift, flow.cut.distance, flow.cut.open);
}

void find_apertures(Flow& flow) {
  const Mesh& mesh = flow.mesh;
  CutCells& cut = flow.cut;
  const SolidLattice ahead(flow, flow.solid.shift_ahead);
  find_distances(flow, ahead, cut.distance_ahead);
  const double finest = flow.problem.finest_cell();
  find_shares(cut.faces, cut.face_signs, ahead.rows(), cut.aperture, [&](Face face) {
    return mesh.faces.length[face] == finest ? ahead.aperture(face)
                                             : open_length(mesh, cut.distance_ahead, face);
  });
}

}  // namespace

void cut_new_mesh(Flow& flow) {
  if (!flow.problem.solid) return;
  if (!flow.cut.exist()) flow.cut.extent = measure_solid(flow.problem);
  list_and_cut_band(flow);
  find_apertures(flow);
}

void cut_again(Flow& flow) {
  if (std::abs(flow.solid.shift - flow.cut.listed_at) > most_travel * flow.problem.finest_cell())
    list_and_cut_band(flow);
  find_apertures(flow);
}

double sure_reach(const Flow& flow) { return band_reach - (flow.problem.solid->moves() ? most_travel : 0); }

void foresee_open_shares(const Flow& flow, double shift, VertexField& distance, CellField& open) {
  const Mesh& mesh = flow.mesh;
  const SolidLattice lattice(flow, shift);
  find_distances(flow, lattice, distance);
  const double finest = flow.problem.finest_cell();
  find_shares(flow.cut.band, flow.cut.cell_signs, lattice.rows(), open, [&](Cell cell) {
    if (mesh.cells.size[cell] == finest) return lattice.open_share(cell);
    // The surface cuts coarser cells only while the mesh is being made.
    const std::array<double, 4> values = at_corners(mesh, distance, cell);
    const double taper = mesh.grid().axisymmetric() ? mesh.cells.size[cell] / mesh.cells.metric[cell] : 0;
    return std::ranges::min(values) > 0 ? 1 : Polygon::where_positive(values).volume(taper);
  });
  mesh.fill_pairs(open);
}

Polygon open_part(const Mesh& mesh, const VertexField& distance, Cell cell) {
  const Polygon part = Polygon::where_positive(at_corners(mesh, distance, cell));
  return part.empty() ? Polygon::whole_cell() : part;
}

std::optional<std::array<Vec2, 2>> wall_in(const Mesh& mesh, const VertexField& distance, Cell cell) {
  const std::array<double, 4> values = at_corners(mesh, distance, cell);
  const auto [least, most] = std::ranges::minmax(values);
  if (least > 0 || most <= 0) return std::nullopt;
  const Vec2 origin = mesh.grid().corner(mesh.cells.square[cell]);
  const auto [start, end] = Polygon::zero_line(values);
  return std::array{origin + mesh.cells.size[cell] * start, origin + mesh.cells.size[cell] * end};
}

Vec2 away_from_solid(const Mesh& mesh, const VertexField& distance, Cell cell) {
  const std::array<double, 4> at = at_corners(mesh, distance, cell);
  return {at[1] + at[3] - at[0] - at[2], at[2] + at[3] - at[0] - at[1]};
}

double open_length(const Mesh& mesh, const VertexField& distance, Face face) {
  const auto [least, most] = std::minmax(distance[mesh.faces.start[face]], distance[mesh.faces.end[face]]);
  return least > 0 ? 1 : most <= 0 ? 0 : most / (most - least);
}

double gap_to_side(const Flow& flow, int side) {
  const Domain& domain = flow.problem.domain;
  const int axis = side / 2;
  if (domain.periodic[axis]) return unlimited;
  const double edge =
      (side % 2 == 0 ? flow.cut.extent.lower : flow.cut.extent.upper)[axis] + axis * flow.solid.shift;
  return outward(side) * (domain.origin[axis] + side % 2 * domain.size[axis] - edge);
}

std::optional<Side> side_reached(const Flow& flow) {
  const Problem& problem = flow.problem;
  for (const Side side : {south, north}) {
    if (!problem.solid || (!problem.solid->is_free() && problem.boundaries[side].is_open())) continue;
    if (outward(side) * flow.solid.velocity > 0 && gap_to_side(flow, side) < problem.finest_cell())
      return side;
  }
  return std::nullopt;
}

}  // namespace velia
