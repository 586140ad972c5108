#include "solver/solid/extension.hpp"

#include <utility>

#include "mesh/around.hpp"

namespace velia {

namespace {

/// In cells: nothing deeper than this has an open neighbour.
constexpr double reach = 3;

}  // namespace

void extend_into_solid(const Flow& flow, CellField& field) {
  const Mesh& mesh = flow.mesh;
  const CutCells& cut = flow.cut;
  each(mesh.cells.owned, [&](Cell c) {
    const double own = field[c];
    field[c] = cut.open[c] != 0 ? own : 0;
  });
  std::vector<Cell> lining = those_of(cut.band, [&](Cell cell) { return cut.open[cell] == 0; });
  keep_if(lining, [&](Cell cell) { return cut.distance[mesh.cells.corner[0][cell]] >= -reach; });
  for (const Cell cell : lining) {
    if (!mesh.cells.owned.contains(cell)) break;
    double sum = 0;
    double weight = 0;
    for_leaves_around(mesh, cell, [&](Cell other) {
      sum += cut.open[other] * field[other];
      weight += cut.open[other];
    });
    if (weight > 0) field[cell] = sum / weight;
  }
  mesh.cell_halo.exchange_fields(field);
  mesh.fill_pairs(field);
}

void extend_motion_into_solid(Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const CutCells& cut = flow.cut;
  std::vector<Face> shut = those_of(cut.faces, [&](Face face) { return cut.aperture[face] == 0; });
  for (const std::vector<Face>* faces : {&cut.deep_faces, &std::as_const(shut)}) {
    for (const Face face : *faces) {
      const int axis = mesh.faces.axis(face);
      flow.velocity[face] = axis * flow.solid.velocity;
      flow.acceleration[face] = axis * flow.solid.acceleration;
      flow.forcing[face] = 0;
    }
  }
  keep_if(shut, [&](Face face) { return cut.distance_ahead[mesh.faces.start[face]] >= -reach; });
  for (const Face face : shut) {
    double weight = 0, velocity = 0, acceleration = 0, forcing = 0;
    for (const Face other : faces_around(mesh, face)) {
      const double share = cut.aperture[other];
      weight += share;
      velocity += share * flow.velocity[other];
      acceleration += share * flow.acceleration[other];
      forcing += share * flow.forcing[other];
    }
    if (weight == 0) continue;
    flow.velocity[face] = velocity / weight;
    flow.acceleration[face] = acceleration / weight;
    flow.forcing[face] = forcing / weight;
  }
  // The axis and the walls stay shut.
  for (const auto [face, cell, side] : mesh.boundary) {
    if (cut.aperture[face] == 0 && side / 2 == 0)
      flow.velocity[face] = flow.acceleration[face] = flow.forcing[face] = 0;
  }
  mesh.face_halo.exchange_fields(flow.velocity, flow.acceleration, flow.forcing);
}

}  // namespace velia
