#include "physics/solid/solid_lattice.hpp"

#include <algorithm>
#include <cmath>

#include "physics/solid/polygon.hpp"

namespace velia {
namespace {

/// The part of a line that is fluid, from the distances at its ends.
double positive_share(double start, double end) {
  const auto [least, most] = std::minmax(start, end);
  return least > 0 ? 1 : most <= 0 ? 0 : most / (most - least);
}

double between(const CutCells::Corner& corner, int row, double part) {
  return corner.nodes[row] + part * (corner.nodes[row + 1] - corner.nodes[row]);
}

}  // namespace

SolidLattice::SolidLattice(const Flow& flow, double shift) : flow_(flow) {
  const double size = flow.problem.finest_cell();
  // A shift of whole cells must not leave slivers of rounding.
  constexpr double rounding = 1e-9;
  const double whole = std::floor(-shift / size + rounding);
  const double part = -shift / size - whole;
  const double row = middle_row + std::round(flow.cut.listed_at / size) + whole;
  constexpr double last_row = std::tuple_size_v<decltype(CutCells::Corner::nodes)> - 3;
  vertex_ = {static_cast<int>(std::clamp(row, 0.0, last_row)), part < rounding ? 0 : part};
}

double SolidLattice::distance(const CutCells::Corner& corner) const {
  return between(corner, vertex_.row, vertex_.part);
}

// Of the strip of the lattice between two heights, as wide as a level face.
inline double SolidLattice::level_share(Face face, Height low, Height high) const {
  const auto& faces = flow_.mesh.faces;
  const unsigned rows = (4U << high.row) - (1U << low.row);
  const unsigned left = corner(faces.start[face]).in_fluid & rows;
  const unsigned right = corner(faces.end[face]).in_fluid & rows;
  return (left & right) == rows ? 1 : (left | right) == 0 ? 0 : cut_share(face, low, high);
}

double SolidLattice::cut_share(Face face, Height low, Height high) const {
  const Mesh& mesh = flow_.mesh;
  const CutCells::Corner& left = corner(mesh.faces.start[face]);
  const CutCells::Corner& right = corner(mesh.faces.end[face]);
  const double length = mesh.faces.length[face];
  const double taper = mesh.grid().axisymmetric() ? length * length / mesh.faces.area[face] : 0;
  const double height = high.row - low.row + (high.part - low.part);
  double volume = 0;
  bool whole = true;
  for (int row = low.row; row <= high.row; ++row) {
    const double from = row == low.row ? low.part : 0;
    const double to = row == high.row ? high.part : 1;
    if (to == from && height > 0) continue;
    if (std::min({between(left, row, from), between(right, row, from), between(left, row, to),
                  between(right, row, to)}) > 0) {
      volume += height > 0 ? to - from : 1;
      continue;
    }
    whole = false;
    const std::array values{left.nodes[row], right.nodes[row], left.nodes[row + 1], right.nodes[row + 1]};
    if (std::ranges::max(values) <= 0) continue;
    if (height > 0) {
      volume += Polygon::where_positive(values).clipped({0, -1}, -from).clipped({0, 1}, to).volume(taper);
    } else if (from > 0) {
      volume += Polygon::where_positive(values).width_at(from, taper);
    } else {
      const double share = positive_share(values[0], values[1]);
      volume += share * (1 + (values[1] > 0 ? 1 : -1) * taper * (1 - share) / 2);
    }
  }
  return whole ? 1 : std::clamp(height > 0 ? volume / height : volume, 0.0, 1.0);
}

double SolidLattice::open_share(Cell cell) const {
  const auto& cells = flow_.mesh.cells;
  const double share = level_share(cells.face[south][cell], vertex_, {vertex_.row + 1, vertex_.part});
  // A cell that the surface only touches is cut all the same, since a wall acts on it.
  constexpr double nearly_whole = 1 - 1e-14;
  const auto is_clear = [&](const auto& vertices) { return distance(corner(vertices[cell])) > 0; };
  return share < 1 || std::ranges::all_of(cells.corner, is_clear) ? share : nearly_whole;
}

double SolidLattice::aperture(Face face) const {
  const auto& faces = flow_.mesh.faces;
  if (faces.axis(face) == 1) return level_share(face, vertex_, vertex_);
  const double low = distance(corner(faces.start[face]));
  const double node = corner(faces.start[face]).nodes[vertex_.row + 1];
  const double high = distance(corner(faces.end[face]));
  const double below = positive_share(low, node);
  return below + vertex_.part * (positive_share(node, high) - below);
}

double SolidLattice::mean_aperture(Face face, const SolidLattice& later) const {
  const auto [low, high] = std::minmax(vertex_, later.vertex_, [](Height a, Height b) {
    return std::pair{a.row, a.part} < std::pair{b.row, b.part};
  });
  // A thinner strip would have lost its digits.
  constexpr double thinnest = 1e-7;
  return level_share(face, low, high.row - low.row + (high.part - low.part) > thinnest ? high : low);
}

}  // namespace velia
