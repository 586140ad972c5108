#include "physics/interface/curvature.hpp"

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "mesh/around.hpp"
#include "physics/interface/contact_lines.hpp"
#include "physics/interface/solid_contact.hpp"
#include "physics/solid/cut_mesh.hpp"

namespace velia {
namespace {

/// Visits the leaves of the cell's level in its 3 x 3 block, with their offsets. Those at the domain's
/// edge come again as their own mirror images.
template <class Visit>
void for_block(const FractionView& fraction, Cell cell, Visit visit) {
  const FractionView::Place centre = fraction.place(cell);
  for (const int di : {-1, 0, 1}) {
    const auto column = di == 0 ? centre : fraction.next(centre, di < 0 ? west : east);
    for (const int dj : {-1, 0, 1}) {
      const auto place = dj == 0 ? column : fraction.next(column, dj < 0 ? south : north);
      if (number(place.cell) >= 0 && !fraction.is_buried(place.cell))
        visit(place.cell, Vec2{1.0 * di, 1.0 * dj});
    }
  }
}

/// For an interface too tight for height functions: the least-squares parabola through the middles of
/// the nearby pieces that face the same way. The result is limited to what the mesh can show.
double fitted_curvature(const FractionView& fraction, Cell cell) {
  const auto middle_of = [](const Line& line) {
    const auto [start, end] = line_ends(line);
    return std::pair{0.5 * (start + end), length(end - start)};
  };
  const Line own = fraction.line(cell);
  const Vec2 normal = 1 / length(own.normal) * own.normal;
  const Vec2 tangent{-normal.y, normal.x};
  const Vec2 origin = middle_of(own).first;
  const Square square = fraction.mesh().cells.square[cell];

  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  Eigen::Vector3d targets = Eigen::Vector3d::Zero();
  for_block(fraction, cell, [&](Cell other, Vec2 offset) {
    if (!is_mixed(fraction[other], wisp)) return;
    Line line = fraction.line(other);
    auto [middle, weight] = middle_of(line);
    for (const int axis : {0, 1}) {
      if (offset[axis] == 0 || fraction.mesh().cells.square[other].index(axis) != square.index(axis))
        continue;
      middle[axis] = 1 - middle[axis];
      line.normal[axis] *= -1;
    }
    if (dot(line.normal, normal) < -0.5) return;
    const Vec2 point = offset + middle - origin;
    const double s = dot(point, tangent);
    const Eigen::Vector3d powers(1, s, s * s);
    moments += weight * powers * powers.transpose();
    targets += weight * dot(point, normal) * powers;
  });

  double curvature = 0;
  if (moments.determinant() > 1e-4) {
    const Eigen::Vector3d parabola = moments.inverse() * targets;
    curvature = -2 * parabola[2] / std::pow(1 + parabola[1] * parabola[1], 1.5);
  }
  if (fraction.mesh().grid().axisymmetric()) curvature += normal.x / std::max(square.i + origin.x, 0.25);
  return std::clamp(curvature, -2.0, 2.0) / fraction.mesh().cells.size[cell];
}

/// The curvature of a right angle whose sides lie along the axes, in a cell between flat neighbours; 0 if
/// there is none. With only their curvature it would never round off.
double corner_curvature(const FractionView& fraction, Cell cell) {
  constexpr double trace = 0.01;
  const double own = fraction[cell];
  const FractionView::Place place = fraction.place(cell);
  bool convex = own > trace;
  bool concave = own < 1 - trace;
  for (const int axis : {0, 1}) {
    const auto [least, most] = std::minmax({fraction.at(fraction.next(place, 2 * axis)).value_or(0.5),
                                            fraction.at(fraction.next(place, 2 * axis + 1)).value_or(0.5)});
    convex = convex && least < trace && most > own - trace;
    concave = concave && most > 1 - trace && least < own + trace;
  }
  if (convex == concave) return 0;
  // It turns through pi / 2 along two faces.
  return (convex ? 1 : -1) * std::numbers::pi / 4 / fraction.mesh().cells.size[cell];
}

}  // namespace

// A speck's cells keep their fluid whatever the flow does, so a curvature that differed between them would
// pump the ambient fluid through it for ever, and shorten every step.
bool Curvature::in_speck(const FractionView& fraction, Cell cell) const {
  if (fraction[cell] <= wisp) return false;
  std::array<Cell, Mesh::ghost_layers> speck{cell};
  auto end = speck.begin() + 1;
  for (auto member = speck.begin(); member != end; ++member) {
    for (const auto& neighbour : fraction.mesh().cells.neighbour) {
      const Cell other = neighbour[*member];
      if (other == no_cell) return false;
      if (fraction[other] <= wisp || fraction.is_buried(other) || std::find(speck.begin(), end, other) != end)
        continue;
      if (known_[other] != 0 || end == speck.end()) return false;
      *end++ = other;
    }
  }
  return true;
}

void Curvature::store(Cell cell, const Bend& bend) {
  curvature_[cell] = bend.curvature;
  height_[cell] = bend.height;
  known_[cell] = 1;
}

void Curvature::narrow_halo(const Mesh& mesh) {
  if (mesh.communicator().size() == 1) return;
  Field<Cell, char> listed(mesh.cells.leaves.last, 0);
  for (const Cell cell : cells_) listed[cell] = 1;
  halo_.narrow(mesh.cell_halo, listed.data());
}

void Curvature::blend_in_solid(const FractionView& fraction, std::vector<Cell>& unresolved) {
  SolidContact contact(*fraction.with_solid(), fraction);
  std::vector<std::pair<Cell, Bend>> blends;
  for (const Cell cell : cells_) {
    if (!fraction.mesh().cells.owned.contains(cell)) break;
    const std::optional<SolidContact::Estimate> near = contact.estimate(cell, has(cell));
    if (!near || (!has(cell) && in_speck(fraction, cell))) continue;
    const double kept = has(cell) ? 1 - near->weight : 0;
    const Bend own = has(cell) ? Bend{curvature_[cell], height_[cell]} : near->bend;
    blends.emplace_back(cell, Bend{std::lerp(near->bend.curvature, own.curvature, kept),
                                   std::lerp(near->bend.height, own.height, kept)});
  }
  for (const auto& [cell, bend] : blends) store(cell, bend);
  std::erase_if(unresolved, [&](Cell cell) { return has(cell); });
}

// A trace beside a moving contact line has no shape of its own, yet its faces bear much of the line's force.
// So it takes the curvature of the pieces around it, as on a wall. Its own would propel a drop that rolls.
void Curvature::lead_traces(const FractionView& fraction) {
  // In cells: a film of the thickest trace, and a wedge that rises to that.
  constexpr double film = ArcFit::thickest_trace;
  constexpr double wedge = film / 2;
  const CutCells& cut = fraction.with_solid()->cut;
  const auto held = [&](Cell cell) {
    return known_[cell] * cut.open[cell] * std::min(fraction[cell], 1 - fraction[cell]);
  };
  std::vector<std::pair<Cell, double>> changes;
  for (const Cell cell : cells_) {
    if (!fraction.mesh().cells.owned.contains(cell)) break;
    if (cut.open[cell] == 1 || !has(cell) || held(cell) >= wedge) continue;
    double lead = 0;
    double around = 0;
    for_leaves_around(fraction.mesh(), cell, [&](Cell other) {
      lead += held(other) * (curvature_[other] - curvature_[cell]);
      around += held(other);
    });
    // A piece that stands on the solid is the line itself, however small.
    const Vec2 away = away_from_solid(fraction.mesh(), cut.distance, cell);
    const Vec2 normal = fraction.normal(cell);
    const double lying =
        std::pow(dot(normal, away), 2) / std::max(dot(normal, normal) * dot(away, away), 1e-100);
    changes.emplace_back(cell, lying * (1 - held(cell) / wedge) * lead / std::max(around, film));
  }
  for (const auto& [cell, change] : changes) add(cell, change);
}

// Faces open half a step before the cells that a solid uncovers. A difference of fractions across one that
// had no curvature would be out of balance by the whole jump of the pressure.
void Curvature::extend_into_solid(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  uncovering_.clear();
  std::vector<Cell> opening = those_of(flow.cut.band, [&](Cell cell) { return flow.cut.open[cell] == 0; });
  keep_if(opening, [&](Cell cell) {
    const auto aperture = [&](Side side) { return flow.cut.aperture[mesh.cells.face[side][cell]]; };
    return aperture(west) + aperture(east) + aperture(south) + aperture(north) > 0;
  });
  for (const Cell cell : opening) {
    Bend sum{0, 0};
    double weight = 0;
    for_leaves_around(mesh, cell, [&](Cell other) {
      if (!has(other)) return;
      const double open = flow.cut.open[other];
      sum = {sum.curvature + open * curvature_[other], sum.height + open * height_[other]};
      weight += open;
    });
    if (weight == 0) continue;
    store(cell, {sum.curvature / weight, sum.height / weight});
    uncovering_.push_back(cell);
  }
}

void Curvature::compute(const FractionView& fraction) {
  const Mesh& mesh = fraction.mesh();
  curvature_.assign(mesh.cells.leaves.last, 0);
  known_.assign(mesh.cells.leaves.last, 0);
  height_.resize(mesh.cells.leaves.last);
  fraction.list_interface(mesh.cells.leaves, cells_);
  narrow_halo(mesh);

  const ContactBends contact = bends_at_contact_lines(fraction);
  for (const auto& [cell, bend] : contact.at_wall) store(cell, bend);
  std::vector<Cell> unresolved;
  for (const Cell cell : cells_) {
    if (!mesh.cells.owned.contains(cell)) break;
    if (known_[cell] != 0) continue;
    if (const std::optional<Bend> bend = bend_from_heights(fraction, cell)) {
      store(cell, *bend);
    } else {
      unresolved.push_back(cell);
    }
  }
  for (const auto& [cell, bend] : contact.reserve) {
    if (std::erase(unresolved, cell) > 0) store(cell, bend);
  }
  if (fraction.with_solid() != nullptr) blend_in_solid(fraction, unresolved);
  halo_.exchange_fields(curvature_, known_);

  // The rest take the mean of their neighbours' height functions, or else a fit. Specks are flat, and lone
  // wisps get nothing.
  std::vector<std::pair<Cell, Bend>> estimates;
  specks_.clear();
  for (const Cell cell : unresolved) {
    double sum = 0;
    double count = 0;
    double largest = 0;
    for_block(fraction, cell, [&](Cell other, Vec2) {
      sum += curvature_[other];
      count += known_[other];
      largest = std::max(largest, std::abs(curvature_[other]));
    });
    if (count == 0 && !is_mixed(fraction[cell], wisp)) continue;
    const auto [start, end] = fraction.segment(cell);
    constexpr double flat = 0.05;  // a curvature, in cells
    // Around an axis no two sides of a corner are flat.
    if (!mesh.grid().axisymmetric() && largest * mesh.cells.size[cell] < flat)
      sum += count * corner_curvature(fraction, cell);
    const bool speck = in_speck(fraction, cell);
    if (speck) specks_.push_back(cell);
    const double curvature = speck ? 0 : count > 0 ? sum / count : fitted_curvature(fraction, cell);
    estimates.emplace_back(cell, Bend{curvature, (start.y + end.y) / 2});
  }
  if (fraction.with_solid() != nullptr) lead_traces(fraction);
  for (const auto& [cell, bend] : estimates) store(cell, bend);
  halo_.exchange_fields(curvature_, height_, known_);
  std::erase_if(cells_, [&](Cell cell) { return known_[cell] == 0; });
  if (fraction.with_solid() != nullptr) extend_into_solid(*fraction.with_solid());
}

}  // namespace velia
