#include "mesh/mesh.hpp"

namespace velia {

Vec2 Mesh::centre(Face face) const {
  const int axis = faces.axis(face);
  const Cell plus = faces.plus[face];
  const bool from_plus = cells.leaves.contains(plus) && cells.face[2 * axis][plus] == face;
  const Cell cell = from_plus ? plus : faces.minus[face];
  Vec2 point = centre(cell);
  point[axis] += (from_plus ? -0.5 : 0.5) * cells.size[cell];
  return point;
}

Cell Mesh::leaf_holding(Square square) const {
  for (; square.level >= grid_.root_level(); square = square.parent()) {
    const Cell cell = find(square);
    if (cell != no_cell) return cell == divided ? no_cell : cell;
  }
  return no_cell;
}

void Mesh::fill_pairs(CellField& field) const {
  for (const Junction& j : junctions) {
    field[j.pair] = field[j.fine[1]] + j.share * (field[j.fine[0]] - field[j.fine[1]]);
  }
}

void Mesh::copy_to_halves(FaceField& field) const {
  for (const Junction& j : junctions) field[j.halves[0]] = field[j.halves[1]] = field[j.whole];
}

void interpolate_halves(std::span<const Junction> junctions, const PairField& trust, FaceField& velocity) {
  for (const Junction& j : junctions)
    j.tilt(trust[j.pair] * (velocity[j.opposite[1]] - velocity[j.opposite[0]]), velocity);
}

void Mesh::sum_halves(FaceField& flux, int axis) const {
  for (const Junction& j : junctions_along(axis)) flux[j.whole] = flux[j.halves[0]] + flux[j.halves[1]];
}

}  // namespace velia
