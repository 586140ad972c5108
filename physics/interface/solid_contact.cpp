// Let s be +1 in the ambient fluid, -1 in the tracer and -cos(angle) in the solid, and G a bell that reaches
// three cells. Away from the solid, the integral of G s around a point of the interface is in proportion to
// its curvature. Near the solid it is the variation of an energy whose minima meet the solid at Young's angle
// (Esedoglu and Otto 2015; Xu, Wang and Wang 2017). So no contact line need be found: it forms, moves and
// vanishes by the same rule, on a wall of any slope.
#include "physics/interface/solid_contact.hpp"

#include <algorithm>
#include <cmath>

#include "physics/solid/cut_mesh.hpp"
#include "physics/solid/wetting_failure.hpp"

namespace velia {
namespace {

using Place = FractionView::Place;

/// In cells. G = (1 - r^2 / reach^2)^3.
constexpr int reach = 3;
/// The integral of x^2 G along a line through the middle: that of G s for a curvature of 1.
constexpr double normaliser = 32.0 / 315 * reach * reach * reach;

// Between these distances from the solid, in cells, height functions take over.
constexpr double wholly_within = 2.5;
constexpr double not_beyond = 4;

constexpr Moments full_cell{.area = 1, .xx = 1.0 / 12, .yy = 1.0 / 12};

/// A place, which beyond the domain's edge is a mirror image.
struct Image {
  Place place;
  bool mirrored = false;
};

std::array<Image, 2 * reach + 1> line_through(const FractionView& fraction, const Place& centre, int axis) {
  std::array<Image, 2 * reach + 1> line;
  line[reach] = {centre};
  for (const int side : {2 * axis, 2 * axis + 1}) {
    Image image{centre};
    for (int steps = 1; steps <= reach; ++steps) {
      const Place next = fraction.next(image.place, image.mirrored ? side ^ 1 : side);
      image = {next, image.mirrored != (next.square == image.place.square)};
      line[reach + outward(side) * steps] = image;
    }
  }
  return line;
}

/// The integrals of G s and of x G s over a cell whose centre is at `r`, from G's Taylor series there.
Vec2 integrate(const Moments& s, Vec2 r) {
  constexpr double k = 1.0 / (reach * reach);
  const double q = 1 - k * dot(r, r);
  const double value = q * q * q;
  const double slope = -6 * k * q * q;  // grad G = slope r
  const double along_r = r.x * r.x * s.xx + 2 * r.x * r.y * s.xy + r.y * r.y * s.yy;
  const double plain =
      value * s.area + slope * (dot(r, s.first) + (s.xx + s.yy) / 2) + 12 * k * k * q * along_r;
  return {plain, r.x * plain + value * s.first.x + slope * (r.x * s.xx + r.y * s.xy)};
}

}  // namespace

SolidContact::SolidContact(const Flow& flow, const FractionView& fraction)
    : flow_(flow),
      fraction_(fraction),
      solid_(flow.problem, flow.solid.shift),
      film_energy_(velia::film_energy(flow, fraction.tracer())),
      solid_sign_(film_energy_ - std::cos(flow.problem.solid->contact_angle)),
      finest_(flow.problem.finest_cell()),
      slot_(flow.mesh.cells.leaves.last, -1) {}

std::optional<SolidContact::Estimate> SolidContact::estimate(Cell cell) {
  const Mesh& mesh = flow_.mesh;
  if (mesh.cells.size[cell] > 1.5 * finest_ || solid_(mesh.centre(cell)) > (not_beyond + 1) * finest_)
    return std::nullopt;
  if (!is_mixed(fraction_[cell], wisp) && (fraction_[cell] < 0.5 || !fraction_.borders_empty_cell(cell)))
    return std::nullopt;
  const auto [start, end] = fraction_.segment(cell);
  const Vec2 middle = 0.5 * (start + end);
  const double weight = (not_beyond - solid_(middle) / finest_) / (not_beyond - wholly_within);
  if (weight <= 0) return std::nullopt;
  return Estimate{{curvature_at(cell, middle), middle.y}, std::min(weight, 1.0)};
}

double SolidContact::curvature_at(Cell cell, Vec2 point) {
  const Vec2 offset = 1 / finest_ * (point - flow_.mesh.centre(cell));
  Vec2 sums;
  const auto columns = line_through(fraction_, fraction_.place(cell), 0);
  for (int i = -reach; i <= reach; ++i) {
    const Image& column = columns[reach + i];
    const auto rows = line_through(fraction_, column.place, 1);
    for (int j = -reach; j <= reach; ++j) {
      const Vec2 r = Vec2{1.0 * i, 1.0 * j} - offset;
      if (dot(r, r) >= reach * reach) continue;
      const Image& image = rows[reach + j];
      Moments s = moments_of(image.place);
      if (column.mirrored) s.first.x *= -1;
      if (image.mirrored) s.first.y *= -1;
      if (column.mirrored != image.mirrored) s.xy *= -1;
      sums = sums + integrate(s, r);
    }
  }
  // The integral of x G s is twice the normaliser times the normal's x, which gives the curvature around the
  // axis.
  const double around =
      flow_.mesh.grid().axisymmetric() ? sums.y / (2 * std::max(point.x / finest_, 0.25)) : 0;
  return (sums.x + around) / (normaliser * finest_);
}

Moments SolidContact::moments_of(const Place& place) {
  Moments s;
  if (number(place.cell) < 0) {
    const bool in_solid = solid_(flow_.mesh.grid().centre(place.square)) < 0;
    s.add(in_solid ? solid_sign_ : 1 - 2 * fraction_.at(place).value_or(0.5), full_cell);
    return s;
  }
  int& slot = slot_[place.cell];
  if (slot < 0) {
    slot = static_cast<int>(moments_.size());
    moments_.push_back(moments_of_leaf(place.cell));
  }
  return moments_[slot];
}

Moments SolidContact::moments_of_leaf(Cell cell) const {
  Moments s;
  const double own = fraction_[cell];
  if (flow_.cut.is_buried(cell) || (flow_.cut.is_whole(cell) && !is_mixed(own, wisp))) {
    s.add(flow_.cut.is_buried(cell) ? solid_sign_ : 1 - 2 * own, full_cell);
    return s;
  }
  const Polygon fluid = open_part(flow_.mesh, flow_.cut.distance, cell);
  const Moments open = fluid.moments();
  s.add(solid_sign_, full_cell);
  s.add(1 - solid_sign_, open);
  if (is_mixed(own, wisp)) {
    const Line line = fraction_.line(cell);
    s.add(-2, fluid.clipped(line.normal, line.offset).moments());
  } else {
    s.add(-2 * own, open);
  }
  return s;
}

}  // namespace velia
