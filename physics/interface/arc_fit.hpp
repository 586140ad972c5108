#pragma once

#include <vector>

#include "physics/interface/fraction_view.hpp"

namespace velia {

/// The least-squares problem for a circle through the pieces of interface around a point. Lengths are in
/// cells, from the pieces' centroid: s along the tangent and g along the normal. The circle is
///
///     g + tilt s + curvature / 2 (s^2 + g^2 - spread - skew s) = 0,
///
/// whose terms are orthogonal. So its misfit is that of the best one, which has no tilt, plus
/// tilt_weight tilt^2 + bend_weight (curvature - bend / bend_weight)^2. With under three pieces the data
/// leave the curvature open, and its weight is 0.
struct Arc {
  /// How far the pieces count. That takes in the three that a height function would use.
  static constexpr double reach = 2;

  Vec2 centroid;  ///< from the middle of the piece around which it was fitted
  Vec2 normal;    ///< out of the tracer
  double weight;  ///< of all the pieces; 0.8 on a whole interface
  double spread;
  double skew;
  double tilt_weight;
  double bend_weight;
  double bend;

  Vec2 tangent() const { return {-normal.y, normal.x}; }
};

/// Fits arcs where height functions cannot serve, since they need whole cells on both sides.
class ArcFit {
 public:
  /// In cells: of the fluid that a contact line leaves behind on a solid.
  static constexpr double thickest_trace = 0.1;

  struct Piece {
    Vec2 middle;  ///< in cells, from its cell's centre
    Vec2 normal;
    double length;  ///< in cells
    double trust;   ///< its length, or less for a trace on a solid
  };

  explicit ArcFit(const FractionView& fraction);

  /// For a cell that has one.
  Piece piece_in(Cell cell);
  /// Gathers the pieces around an owned cell's.
  void look_around(Cell cell);
  /// For a point of that cell, in cells from its piece's middle.
  Arc at(Vec2 point);

 private:
  struct Neighbour : Piece {
    double weight;
  };

  const FractionView& fraction_;
  Field<Cell, int> slot_;  // of a cell's piece, or -1
  std::vector<Piece> pieces_;
  std::vector<Neighbour> near_;  // with their middles counted from that of the cell's own
  Vec2 own_normal_;
};

}  // namespace velia
