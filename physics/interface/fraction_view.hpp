#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_map>
#include <vector>

#include "physics/flow/flow.hpp"
#include "physics/interface/plic.hpp"
#include "physics/solid/polygon.hpp"

namespace velia {

/// Fractions this near to 0 or 1 are wisps that transport leaves behind. They keep their volume, but
/// they do not count as an interface.
inline constexpr double wisp = 1e-6;

inline bool is_mixed(double fraction, double margin = 0) {
  return fraction > margin && fraction < 1 - margin;
}

/// Whether the tracer lies in one of this rank's cells that a solid cuts or covers.
inline bool wets_solid(const Flow& flow, const CellField& fraction) {
  return std::ranges::any_of(flow.cut.band,
                             [&](Cell cell) { return flow.cut.open[cell] < 1 && fraction[cell] > wisp; });
}

/// A tracer's fractions as if the mesh were uniform at any chosen level, and the interface they describe.
/// They must not change while it is in use.
class FractionView {
 public:
  /// Between sides that interfaces meet at a right angle.
  FractionView(const Mesh& mesh, const CellField& fraction) : mesh_(mesh), fraction_(fraction) {}
  /// With the tracer's contact angles, and around the flow's solid.
  FractionView(const Flow& flow, std::size_t tracer);

  /// Lets at() see as far as the mesh's far ghosts. Collective.
  void fetch_far_ghosts();

  /// A square, with its leaf if it is one. Past a periodic seam the square's indices run on beyond the
  /// domain.
  struct Place {
    Square square;
    Cell cell;
  };

  const Mesh& mesh() const { return mesh_; }
  /// At a right angle a wall is a mirror to the interface, and needs no treatment of its own.
  bool has_contact_angle(int side) const { return (sides_with_angles_ >> side & 1U) != 0; }
  bool has_contact_angles() const { return sides_with_angles_ != 0; }
  /// On a gas film the tracer has no contact line, however thin the mesh makes that film.
  bool rides_on(int side) const { return side == ridden_side_; }
  double contact_angle(int side) const { return angles_[side]; }
  double operator[](Cell cell) const { return fraction_[cell]; }
  Place place(Cell cell) const { return {mesh_.cells.square[cell], cell}; }
  Place place(Square square) const { return {square, mesh_.find(square)}; }

  /// The next place towards `side`; the same one, as its mirror image, at the domain's edge.
  Place next(const Place& from, int side) const {
    const Square square = from.square.beyond(side);
    const Cell cell = number(from.cell) >= 0 ? mesh_.cells.neighbour[side][from.cell] : no_cell;
    if (cell != no_cell) return cell == from.cell ? from : Place{square, cell};
    return mesh_.grid().contains(mesh_.grid().wrapped(square)) ? place(square) : from;
  }

  /// Empty inside a coarser cell that an interface cuts, beyond the ghosts, in a solid, and where both cut a
  /// cell.
  std::optional<double> at(const Place& place) const {
    if (number(place.cell) < 0) return across_levels(place);
    return content_of(place.cell).if_clear();
  }

  /// The flow, if it has a solid.
  const Flow* with_solid() const { return with_solid_; }
  /// For a view that was made from a flow.
  const Flow& flow() const { return *flow_; }
  std::size_t tracer() const { return &fraction_ - flow_->fractions.data(); }
  bool is_whole(Cell cell) const { return with_solid_ == nullptr || with_solid_->cut.open[cell] == 1; }
  bool is_buried(Cell cell) const { return with_solid_ != nullptr && with_solid_->cut.open[cell] == 0; }
  /// The part of a cell that a solid leaves to the fluids.
  Polygon open_part(Cell cell) const;
  bool borders_empty_cell(Cell cell) const;
  /// Whether the interface cuts the cell, or runs along a side of it.
  bool has_piece(Cell cell) const {
    return !is_buried(cell) &&
           (is_mixed(fraction_[cell], wisp) || (fraction_[cell] > 0.5 && borders_empty_cell(cell)));
  }

  /// See plic.hpp.
  double taper(Cell cell) const {
    return mesh_.grid().axisymmetric() ? mesh_.cells.size[cell] / mesh_.cells.metric[cell] : 0;
  }

  Vec2 normal(Cell cell) const;
  Line line(Cell cell) const { return line_with(normal(cell), cell); }
  /// The ends of the cell's piece of interface, in the domain's coordinates.
  std::array<Vec2, 2> segment(Cell cell) const;

  /// Lists the cells of `range` that the interface cuts, and the full ones that it runs along.
  void list_interface(Range<Cell> range, std::vector<Cell>& cells) const;

 private:
  /// A leaf's fraction, and the part of it that a solid leaves open.
  struct Content {
    double fraction;
    double open;

    std::optional<double> if_clear() const {
      return open == 1 || !(open == 0 || is_mixed(fraction, wisp)) ? std::optional(fraction) : std::nullopt;
    }
  };

  Content content_of(Cell cell) const {
    return {fraction_[cell], with_solid_ != nullptr ? with_solid_->cut.open[cell] : 1};
  }
  int find_far(Square square) const;
  Content far_content(int ghost) const {
    return {far_fraction_[ghost], far_open_.empty() ? 1 : far_open_[ghost]};
  }
  std::optional<double> across_levels(const Place& place) const;
  Vec2 normal_on_wall(Cell cell, int side) const;
  std::optional<Vec2> normal_by_solid(Cell cell) const;
  Vec2 fit_normal(const std::array<std::array<Cell, 3>, 3>& cells, Vec2 normal) const;
  Line line_with(Vec2 normal, Cell cell) const;
  bool fill_block_from_leaves(Cell cell, Block& block) const;
  bool fill_block(const Place& centre, Block& block) const;

  const Mesh& mesh_;
  const CellField& fraction_;
  std::array<double, 4> angles_{right_angle, right_angle, right_angle, right_angle};
  unsigned sides_with_angles_ = 0;  // a bit for each
  int ridden_side_ = -1;
  std::vector<double> far_fraction_, far_open_;
  const Flow* flow_ = nullptr;
  const Flow* with_solid_ = nullptr;
  double solid_likeness_ = 0;  // the fraction that has the solid's energy against the tracer
  // The normals beside a solid cost ten times as much as others, and several users ask for each.
  mutable std::unordered_map<Cell, Vec2> fitted_normals_;
};

}  // namespace velia
