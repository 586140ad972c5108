#include "solver/solid/wall_faces.hpp"

#include <cmath>

#include "mesh/around.hpp"

namespace velia {
namespace {

Vec2 relative_velocity(const Flow& flow, Face face) {
  const Mesh& mesh = flow.mesh;
  const int axis = mesh.faces.axis(face);
  double sideways = 0;
  double weight = 1e-100;
  for (const Cell cell : {mesh.faces.minus[face], mesh.faces.plus[face]}) {
    for (int end = 0; end < 2 && mesh.cells.leaves.contains(cell); ++end) {
      const Face other = mesh.cells.face[2 * (1 - axis) + end][cell];
      sideways += flow.cut.aperture[other] * (flow.velocity[other] - (1 - axis) * flow.solid.velocity);
      weight += flow.cut.aperture[other];
    }
  }
  Vec2 relative;
  relative[axis] = flow.velocity[face] - axis * flow.solid.velocity;
  relative[1 - axis] = sideways / weight;
  return relative;
}

// A boundary layer that has grown along n cells is about 3 sqrt(n / Re) cells thick, with Re the cell's
// Reynolds number. On a body of some 16 cells it reaches the nearest faces up to an Re of a few hundred.
double resolved_share(const Flow& flow, const Mixture& mixture, Face face, double speed) {
  constexpr double half_resolved = 300;
  const auto& faces = flow.mesh.faces;
  const auto both = [&](const CellField& field) {
    return field[faces.minus[face]] + field[faces.plus[face]];
  };
  const double inertia = both(mixture.density) * speed * faces.length[face];
  const double friction = half_resolved * both(mixture.viscosity.in_cell);
  return friction > 0 ? friction * friction / (friction * friction + inertia * inertia) : 0;
}

}  // namespace

double wall_distance(const Flow& flow, Face face) {
  const VertexField& distance = flow.cut.distance_ahead;
  return (std::max(distance[flow.mesh.faces.start[face]], 0.0) +
          std::max(distance[flow.mesh.faces.end[face]], 0.0)) /
         2;
}

double middle_distance(const Flow& flow, Face face) {
  const VertexField& distance = flow.cut.distance_ahead;
  return (distance[flow.mesh.faces.start[face]] + distance[flow.mesh.faces.end[face]]) / 2;
}

std::array<double, 4> gradients_at_wall(const Flow& flow, const WallFace& wall, double velocity,
                                        std::array<double, 4> gradients) {
  const auto& faces = flow.mesh.faces;
  const double cell = faces.length[wall.face];
  const double solid_velocity = flow.solid.velocity + flow.step / 2 * flow.solid.acceleration;
  const double shear = (velocity - faces.axis(wall.face) * solid_velocity) /
                       (cell * wall.shear_length(flow.problem.solid->slip_length / cell));
  for (int n = 0; n < 4; ++n) {
    if (wall.blocked[n]) gradients[n] = std::lerp(gradients[n], shear * wall.normal[n / 2], wall.resolved);
  }
  return gradients;
}

void find_wall_faces(const Flow& flow, const Mixture& mixture, std::vector<WallFace>& found) {
  const auto& faces = flow.mesh.faces;
  const CutCells& cut = flow.cut;
  const auto at_ends = [&](Face f) {
    return Vec2{cut.distance_ahead[faces.start[f]], cut.distance_ahead[faces.end[f]]};
  };
  const auto lowest = [&](Face f) { return std::min(at_ends(f).x, at_ends(f).y); };
  const auto middle = [&](Face f) { return middle_distance(flow, f); };

  found.clear();
  std::vector<Face> near = those_of(cut.faces, [&](Face face) { return cut.aperture[face] != 0; });
  keep_if(near, [&](Face face) { return wall_distance(flow, face) <= 2; });
  keep_if(near, [&](Face face) {
    if (!faces.whole.contains(face)) return false;
    double least = lowest(face);
    for (const Face other : faces_around(flow.mesh, face)) least = std::min(least, lowest(other));
    return least <= 0;
  });
  for (const Face face : near) {
    const std::array<Face, 4> others = faces_around(flow.mesh, face);
    const Vec2 ends = at_ends(face);
    const auto is_shut = [&](int n) { return cut.aperture[others[n]] == 0; };
    const double spans = others[0] != face && others[1] != face ? 2 : 1;
    const Vec2 relative = relative_velocity(flow, face);
    found.push_back(
        {.face = face,
         .others = others,
         .blocked = {is_shut(0), is_shut(1), is_shut(2) || ends.x <= 0, is_shut(3) || ends.y <= 0},
         .distance = wall_distance(flow, face),
         .normal = {std::clamp((middle(others[1]) - middle(others[0])) / spans, -1.0, 1.0),
                    std::clamp(ends.y - ends.x, -1.0, 1.0)},
         .fluid_share = std::max(cut.aperture[face], WallFace::least_share),
         .relative = relative,
         .resolved = resolved_share(flow, mixture, face, length(relative))});
  }
}

}  // namespace velia
