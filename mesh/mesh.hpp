#pragma once

#include <array>
#include <span>
#include <vector>

#include "mesh/far_ghosts.hpp"
#include "mesh/field.hpp"
#include "mesh/forest.hpp"
#include "mesh/halo.hpp"
#include "mesh/key_table.hpp"

namespace velia {

/// Where a coarse cell meets two fine ones.
///
///     +-------+---+---+    `whole` is one face with one velocity. It joins `coarse` to `pair`, an extra
///     |       | 1 |   |    entry of the cell arrays that holds the mean of the two `fine` cells. Each fine
///     |coarse h---+---+    cell sees its own one of the `halves`, extra entries of the face arrays. The
///     |       | 0 |   |    vertex h hangs: it takes the mean of the whole face's ends. So the loops over
///     +-------+---+---+    cells, faces and vertices need no branch for level jumps.
struct Junction {
  int axis;
  Cell coarse;
  Cell pair;
  std::array<Cell, 2> fine;
  Face whole;
  std::array<Face, 2> halves;
  std::array<Face, 2> opposite;  ///< the fine cells' faces across from the halves
  Vertex hanging;
  double share;  ///< of halves[0] in the whole face's area

  /// Gives the halves the whole face's flux, and velocities that differ by `rise`.
  void tilt(double rise, FaceField& velocity) const {
    const double mean = velocity[whole];
    velocity[halves[0]] = mean - (1 - share) * rise;
    velocity[halves[1]] = mean + share * rise;
  }
};

/// A value for each junction, by its pair.
class PairField {
 public:
  PairField() = default;
  explicit PairField(Range<Cell> pairs, double value = 0)
      : first_(pairs.first), values_(pairs.size(), value) {}

  double& operator[](Cell pair) { return values_[number(pair) - first_]; }
  double operator[](Cell pair) const { return values_[number(pair) - first_]; }

 private:
  int first_ = 0;
  std::vector<double> values_;
};

/// Gives the halves a velocity that keeps the whole face's flux and varies as on the opposite faces.
/// That variation is scaled by the entry of `trust` at the junction's pair.
void interpolate_halves(std::span<const Junction> junctions, const PairField& trust, FaceField& velocity);

struct BoundaryFace {
  Face face;
  Cell cell;
  Side side;
};

/// This rank's part of the forest with its ghosts, as flat tables for a staggered grid.
/// Areas and volumes carry the grid's metric.
class Mesh {
 public:
  /// Height functions reach this far.
  static constexpr int ghost_layers = 4;
  /// And those that measure an interface's area this far.
  static constexpr int far_layers = 7;

  explicit Mesh(const Forest& forest);
  /// Frees the tables before it makes new ones, which keeps the peak of memory down.
  void rebuild(const Forest& forest);

  /// The order is: owned leaves, ghost leaves, pairs.
  struct Cells {
    Range<Cell> owned;
    Range<Cell> inner;  ///< the leaves whose neighbours are all known: all but the outermost ghosts
    Range<Cell> leaves;
    Range<Cell> all;
    Range<Cell> pairs() const { return {leaves.last, all.last}; }
    Field<Cell, Square> square;
    CellField size;
    CellField inverse_size;
    CellField metric;
    CellField volume;
    std::array<Field<Cell, Face>, 4> face;  ///< by Side
    /// By Side: the leaf of the same level, the cell itself at the domain's edge, or no_cell.
    /// A periodic seam is no edge: it has no boundary faces, and its two sides share their vertices.
    std::array<Field<Cell, Cell>, 4> neighbour;
    std::array<Field<Cell, Vertex>, 4> corner;  ///< in Z order
  } cells;

  /// The order is: x halves, x ghosts, x owned, y owned, y ghosts, y halves.
  struct Faces {
    Range<Face> all;
    Range<Face> whole;  ///< all but the halves
    Range<Face> owned;
    std::array<Range<Face>, 2> along;  ///< by the axis of their normal, halves included
    std::array<Range<Face>, 2> whole_along;
    std::array<Range<Face>, 2> owned_along;
    /// The cells on the low and the high side. Both are the inner cell where there is no outer one.
    Field<Face, Cell> minus, plus;
    Field<Face, Vertex> start, end;  ///< the low and the high end
    FaceField length;
    FaceField distance;  ///< between the centres of minus and plus, or from the centre to the boundary
    FaceField area;

    int axis(Face face) const { return along[0].contains(face) ? 0 : 1; }
  } faces;

  struct Vertices {
    Range<Vertex> all;
    /// edge[axis][end]: the faces normal to `axis` that end (0) and start (1) at the vertex.
    /// At the domain's edge the missing one repeats the other.
    std::array<std::array<Field<Vertex, Face>, 2>, 2> edge;
    /// By axis: one over the distance between the centres of those two faces.
    std::array<VertexField, 2> inverse_span;
    VertexField metric;
  } vertices;

  std::vector<Junction> junctions;     ///< by axis
  std::vector<BoundaryFace> boundary;  ///< of owned and ghost cells
  std::vector<Face> rim;               ///< the outer faces of the outermost ghosts
  std::vector<Ghost> ghosts;           ///< the outermost layer last
  FarGhosts far_ghosts;
  Halo cell_halo;
  Halo face_halo;
  Halo near_face_halo;  ///< just the owned cells' faces, and those from which their halves are interpolated

  const Grid& grid() const { return grid_; }
  const Communicator& communicator() const { return communicator_; }
  std::span<const Junction> junctions_along(int axis) const {
    return axis == 0 ? std::span(junctions).first(first_along_y_)
                     : std::span(junctions).subspan(first_along_y_);
  }
  const Ghost& ghost(Cell cell) const { return ghosts[number(cell) - cells.owned.last]; }

  /// The leaf that is this square; `divided` if known leaves lie inside it; otherwise no_cell.
  /// The square may lie beyond a periodic seam.
  Cell find(Square square) const { return Cell{lookup_.find(key_of(grid_.wrapped(square)))}; }
  static constexpr Cell divided{-2};
  /// The leaf that is or holds this square, or no_cell if this rank knows none.
  Cell leaf_holding(Square square) const;

  Vec2 centre(Cell cell) const { return grid_.centre(cells.square[cell]); }
  Vec2 centre(Face face) const;

  /// A field's derivative across a face, which is 0 on the domain's edge.
  double slope(const CellField& field, Face face) const {
    return (field[faces.plus[face]] - field[faces.minus[face]]) / faces.distance[face];
  }

  /// Gives the pairs their volume-weighted means.
  void fill_pairs(CellField& field) const;
  /// Gives the halves the value of their whole face.
  void copy_to_halves(FaceField& field) const;
  /// Gives junctions' whole faces the sum of their halves.
  void sum_halves(FaceField& flux, int axis) const;

 private:
  void list_ghosts(const Forest& forest);
  void list_cells(const std::vector<Square>& owned);
  void find_neighbours();
  void list_faces();
  void list_vertices();
  void narrow_face_halo();

  Grid grid_;
  Communicator communicator_;
  KeyTable lookup_;
  std::size_t first_along_y_ = 0;  // of the junctions
};

}  // namespace velia
