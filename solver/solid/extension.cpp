#include "solver/solid/extension.hpp"

#include "mesh/around.hpp"

namespace velia {

void extend_into_solid(const Flow& flow, CellField& field) {
  const Mesh& mesh = flow.mesh;
  const CutCells& cut = flow.cut;
  for (const Cell cell : mesh.cells.owned) {
    if (cut.open[cell] != 0) continue;
    double sum = 0;
    double weight = 0;
    for_leaves_around(mesh, cell, [&](Cell other) {
      sum += cut.open[other] * field[other];
      weight += cut.open[other];
    });
    field[cell] = weight > 0 ? sum / weight : 0;
  }
  mesh.cell_halo.exchange_fields(field);
  mesh.fill_pairs(field);
}

void extend_motion_into_solid(Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const CutCells& cut = flow.cut;
  for (const int axis : {0, 1}) {
    for (const Face face : mesh.faces.along[axis]) {
      if (cut.aperture[face] != 0) continue;
      double weight = 0, velocity = 0, acceleration = 0, forcing = 0;
      for (const Face other : faces_around(mesh, face)) {
        const double share = cut.aperture[other];
        weight += share;
        velocity += share * flow.velocity[other];
        acceleration += share * flow.acceleration[other];
        forcing += share * flow.forcing[other];
      }
      const bool is_deep = weight == 0;
      flow.velocity[face] = is_deep ? axis * flow.solid.velocity : velocity / weight;
      flow.acceleration[face] = is_deep ? axis * flow.solid.acceleration : acceleration / weight;
      flow.forcing[face] = is_deep ? 0 : forcing / weight;
    }
  }
  // The axis and the walls stay shut.
  for (const auto [face, cell, side] : mesh.boundary) {
    if (cut.aperture[face] == 0 && side / 2 == 0)
      flow.velocity[face] = flow.acceleration[face] = flow.forcing[face] = 0;
  }
  mesh.face_halo.exchange_fields(flow.velocity, flow.acceleration, flow.forcing);
}

}  // namespace velia
