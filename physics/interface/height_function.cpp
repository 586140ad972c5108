#include "physics/interface/height_function.hpp"

#include <cmath>

namespace velia {
namespace {

using Place = FractionView::Place;

/// The usual case of column_sum, in which the column is leaves of one level and ends in pure ones. Returns
/// false in every other, which may yet have a sum.
inline bool find_plain_column_sum(const FractionView& fraction, const Place& start, Direction direction,
                                  int reach, double& result) {
  if (number(start.cell) < 0 || !fraction.is_whole(start.cell)) return false;
  const int axis = direction.axis;
  const bool radial = axis == 0 && fraction.mesh().grid().axisymmetric();
  const auto low_part = [&](Cell cell) { return direction.sense > 0 ? fraction[cell] : 1 - fraction[cell]; };
  const int middle = start.square.index(axis);
  const double first = low_part(start.cell);
  double sum = first * (radial ? middle + 0.5 : 1.0);
  double foot = middle;
  for (const int end : {0, 1}) {
    const auto& neighbour = fraction.mesh().cells.neighbour[2 * axis + end];
    Cell cell = start.cell;
    int index = middle;
    for (double impurity = end == 0 ? 1 - first : first; impurity > wisp;) {
      const Cell next = neighbour[cell];
      index += outward(end);
      if (next == no_cell || next == cell || std::abs(index - middle) > reach || !fraction.is_whole(next))
        return false;
      const double part = low_part(next);
      const double next_impurity = end == 0 ? 1 - part : part;
      if (next_impurity >= 1 - wisp && impurity < 1 - wisp) return false;
      cell = next;
      impurity = next_impurity;
      sum += part * (radial ? index + 0.5 : 1.0);
    }
    if (end == 0) foot = index;
  }
  result = (radial ? foot * foot / 2 : foot) + sum;
  return true;
}

/// One column's mean of the interface's position, in cells from the domain's corner. Radial columns
/// hold ring-shaped cells, so their sum gives the mean of r^2 / 2 instead.
std::optional<double> column_sum(const FractionView& fraction, const Place& start, Direction direction,
                                 int reach) {
  const std::optional<double> first = fraction.at(start);
  if (!first) return std::nullopt;
  const int axis = direction.axis;
  const bool radial = axis == 0 && fraction.mesh().grid().axisymmetric();
  // The part of each cell that is like the column's low end.
  const auto low_part = [&](double f) { return direction.sense > 0 ? f : 1 - f; };
  const auto weight = [&](const Place& place) { return radial ? place.square.i + 0.5 : 1.0; };

  double sum = low_part(*first) * weight(start);
  double foot = start.square.index(axis);
  for (const int end : {0, 1}) {
    Place place = start;
    // How far the cell is from being pure, as this end of the column must be.
    double impurity = end == 0 ? 1 - low_part(*first) : low_part(*first);
    for (int steps = 0; impurity > wisp; ++steps) {
      if (radial && end == 0 && place.square.i == 0 && sum > wisp) break;
      if (steps == reach) return std::nullopt;
      const Place following = fraction.next(place, 2 * axis + end);
      const std::optional<double> value = fraction.at(following);
      if (!value) return std::nullopt;
      if (following.square == place.square) {
        // A film may lie on a wall.
        const int side = 2 * axis + end;
        if (fraction.has_contact_angle(side) && (impurity < 1 - wisp || fraction.rides_on(side))) break;
        return std::nullopt;
      }
      const double next_impurity = end == 0 ? 1 - low_part(*value) : low_part(*value);
      if (next_impurity >= 1 - wisp && impurity < 1 - wisp) return std::nullopt;  // a second interface
      place = following;
      impurity = next_impurity;
      sum += low_part(*value) * weight(place);
    }
    if (end == 0) foot = place.square.index(axis);
  }
  return (radial ? foot * foot / 2 : foot) + sum;
}

/// A column's mean, with the means of s and s^2 over its width; s runs across the columns from the middle
/// one.
struct Column {
  double mean;
  double s;
  double s_squared;
};

/// Whether the three columns lie along a wall with a contact angle, which is no mirror, or hold a contact
/// line on one. Their sums do not give the interface's shape then.
bool spoilt_by_wall(const FractionView& fraction, Square centre, int axis, const Heights& heights) {
  const Grid& grid = fraction.mesh().grid();
  for (int side = 0; side < 4; ++side) {
    if (!fraction.has_contact_angle(side)) continue;
    if (side / 2 != axis) {
      if (!grid.contains(grid.wrapped(centre.beyond(side)))) return true;
      continue;
    }
    if (fraction.rides_on(side)) continue;
    double wall = side % 2 * grid.cells_along(axis, centre.level);
    if (axis == 0 && grid.axisymmetric()) wall *= wall / 2;
    for (const double s : {-1.5, 1.5}) {
      if (outward(side) * (heights.position + s * (heights.slope + s * heights.second / 2) - wall) > 0)
        return true;
    }
  }
  return false;
}

}  // namespace

std::optional<Heights> fit_heights(const FractionView& fraction, const Place& centre, Direction direction,
                                   int reach) {
  const Grid& grid = fraction.mesh().grid();
  const int across = 1 - direction.axis;
  const bool radial = direction.axis == 0 && grid.axisymmetric();
  const bool tapered = direction.axis == 1 && grid.axisymmetric();
  const double radius = centre.square.i + 0.5;
  const auto column = [&](double mean, double middle, double width) {
    const double spread = width * width / 12;
    const double lean = tapered ? spread / (radius + middle) : 0;  // rings weigh more at their outer side
    return Column{mean, middle + lean, middle * middle + spread + 2 * middle * lean};
  };

  double sum = 0;
  const auto find_sum = [&](const Place& start) {
    if (find_plain_column_sum(fraction, start, direction, reach, sum)) return true;
    const std::optional<double> found = column_sum(fraction, start, direction, reach);
    sum = found.value_or(0);
    return found.has_value();
  };

  if (!find_sum(centre)) return std::nullopt;
  const Column middle = column(sum, 0, 1);
  std::array<Column, 2> sides;
  for (const int end : {0, 1}) {
    const Place start = fraction.next(centre, 2 * across + end);
    const double step = end == 0 ? -1 : 1;
    if (find_sum(start)) {
      sides[end] = column(sum, step, 1);
      continue;
    }
    // The interface may go on in coarser cells, which make a column twice as wide.
    const Place coarse = fraction.place(start.square.parent());
    if (coarse.square == centre.square.parent() || number(coarse.cell) < 0) return std::nullopt;
    if (!find_sum(coarse)) return std::nullopt;
    sides[end] = column((radial ? 4 : 2) * sum, 1.5 * step, 2);
  }

  // The parabola h + h' s + h'' s^2 / 2 that has the three means.
  for (Column& side : sides)
    side = {side.mean - middle.mean, side.s - middle.s, side.s_squared - middle.s_squared};
  const auto& [low, high] = sides;
  const double scale = 1 / (low.s * high.s_squared - high.s * low.s_squared);
  const double slope = (low.mean * high.s_squared - high.mean * low.s_squared) * scale;
  const double second = 2 * (low.s * high.mean - high.s * low.mean) * scale;
  const Heights heights{middle.mean - slope * middle.s - second / 2 * middle.s_squared, slope, second};
  if (fraction.has_contact_angles() && spoilt_by_wall(fraction, centre.square, direction.axis, heights))
    return std::nullopt;
  return heights;
}

namespace {

std::optional<Bend> bend_along(const FractionView& fraction, const Place& centre, Direction direction) {
  const std::optional<Heights> heights = fit_heights(fraction, centre, direction, Mesh::ghost_layers);
  if (!heights) return std::nullopt;
  auto [position, slope, second] = *heights;
  const Grid& grid = fraction.mesh().grid();
  const bool radial = direction.axis == 0 && grid.axisymmetric();
  if (radial) {
    // From r^2 / 2 to r.
    if (position <= wisp) return std::nullopt;
    position = std::sqrt(2 * position);
    slope /= position;
    second = (second - slope * slope) / position;
  }

  // curvature = -h'' / (1 + h'^2)^(3/2) + n_r / r
  const double cosine = 1 / std::sqrt(1 + slope * slope);
  const double azimuthal = radial ? 1 / position : grid.axisymmetric() ? -slope / (centre.square.i + 0.5) : 0;
  const double size = grid.cell_size(centre.square.level);
  const double height = direction.axis == 1 ? position : centre.square.j + 0.5;
  return Bend{direction.sense * cosine * (azimuthal - second * cosine * cosine) / size,
              grid.domain().origin.y + height * size};
}

}  // namespace

std::optional<Bend> bend_from_heights(const FractionView& fraction, Cell cell) {
  // No column passes a cell that both a solid and the interface cut.
  if (!fraction.at(fraction.place(cell))) return std::nullopt;
  const Vec2 normal = fraction.normal(cell);
  const int main = std::abs(normal.x) > std::abs(normal.y) ? 0 : 1;
  const auto direction = [&](int axis) { return Direction{axis, normal[axis] < 0 ? -1 : 1}; };
  const Place centre = fraction.place(cell);
  const std::optional<Bend> first = bend_along(fraction, centre, direction(main));

  // Near the diagonal each direction is blind to ripples that the other sees, and a sudden change from
  // one to the other would kick the interface. So they are blended.
  constexpr double blend_width = 0.1;  // of the normal, so slopes from 2/3 to 3/2
  const double second_share = 0.5 - (std::abs(normal[main]) - 0.5) / (2 * blend_width);
  if (first && second_share <= 0) return first;
  const std::optional<Bend> second = bend_along(fraction, centre, direction(1 - main));
  if (first && second) {
    // Their truncation errors differ too. Blending those would leave a drop no shape in which to rest.
    const double bend = std::min(std::abs(first->curvature) * fraction.mesh().cells.size[cell], 0.2);
    const double truncation = bend * bend * std::abs(first->curvature) / 3;
    const double difference = second->curvature - first->curvature;
    return Bend{
        first->curvature + second_share * (difference - std::clamp(difference, -truncation, truncation)),
        first->height};
  }
  if (first || second) return first ? first : second;

  // Where the interface passes into coarser cells, the parent's columns still hold.
  const Place parent = fraction.place(centre.square.parent());
  if (parent.cell != Mesh::divided) return std::nullopt;
  for (int side = 0; side < 4; ++side) {
    const Place beside = fraction.next(parent, side);
    for (const Place& near : {beside, fraction.next(beside, side < 2 ? south + side : east - side % 2)}) {
      if (number(near.cell) >= 0 && is_mixed(fraction[near.cell], wisp))
        return bend_along(fraction, parent, direction(main));
    }
  }
  return std::nullopt;
}

}  // namespace velia
