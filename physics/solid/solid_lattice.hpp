#pragma once

#include <span>

#include "physics/flow/flow.hpp"

namespace velia {

/// The solid as the mesh sees it. Its distance is sampled on a lattice that moves with it and starts on the
/// finest cells' vertices, and its surface is straight within each square of that lattice. So it is a rigid
/// polygon: it keeps its volume and its corners as it crosses the mesh.
class SolidLattice {
 public:
  /// At a shift within two cells of the one for which flow.cut was listed.
  SolidLattice(const Flow& flow, double shift);

  /// Fills the nodes of a corner of that list.
  template <class Distance>
  static void sample(const Flow& flow, Vec2 place, const Distance& at_start, CutCells::Corner& corner);

  /// A bit for each row of nodes that the shares depend on.
  unsigned rows() const { return 7U << vertex_.row; }

  /// In finest cells. The rest are the fluid's shares, in the band.
  double distance(const CutCells::Corner& corner) const;
  double open_share(Cell cell) const;
  double aperture(Face face) const;
  /// The mean for a level face, while the solid moves from here to `later`.
  double mean_aperture(Face face, const SolidLattice& later) const;

 private:
  /// A height above the first node.
  struct Height {
    int row;
    double part;  ///< of a cell, below 1
  };
  static constexpr int middle_row = 3;

  const CutCells::Corner& corner(Vertex vertex) const {
    return flow_.cut.corners[flow_.cut.corner_of[vertex]];
  }
  double level_share(Face face, Height low, Height high) const;
  double cut_share(Face face, Height low, Height high) const;

  const Flow& flow_;
  Height vertex_;
};

/// Those of the band's cells or faces whose nodes in these `rows` lie on both sides of the surface.
template <class Index>
std::vector<Index> in_doubt(const std::vector<Index>& list, std::span<const CutCells::Signs> signs,
                            unsigned rows) {
  std::vector<Index> chosen = list;
  keep_if(chosen, [rows, next = signs.begin()](Index) mutable {
    const auto [all, any] = *next++;
    return std::min(~all & rows, any & rows) != 0;
  });
  return chosen;
}

template <class Distance>
void SolidLattice::sample(const Flow& flow, Vec2 place, const Distance& at_start, CutCells::Corner& corner) {
  // A node nearer to the surface than this part of a cell lies on it, so that rounding makes no slivers.
  constexpr double on_surface = 1e-5;
  const double size = flow.mesh.grid().cell_size(flow.problem.refinement.max_level);
  const double first = -middle_row - std::round(flow.cut.listed_at / size);
  const bool moves = flow.problem.solid->moves();
  for (int row = moves ? 0 : middle_row; row < (moves ? std::ssize(corner.nodes) : middle_row + 2); ++row) {
    const double cells = at_start(Vec2{place.x, place.y + (first + row) * size}) / size;
    corner.nodes[row] = std::abs(cells) < on_surface ? 0 : cells;
    corner.in_fluid |= (corner.nodes[row] > 0 ? 1U : 0U) << row;
  }
}

}  // namespace velia
