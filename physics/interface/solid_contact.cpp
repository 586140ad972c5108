// Near a solid the interface's direction at any point is that of a circle through the nearby pieces. The
// contact angle is one more equation of that fit: two circles a |x|^2 + b . x + c = 0, with unit gradients,
// meet at
//
//     cos(angle) = b . b' - 2 (a c' + a' c).
//
// A piece's curvature is the turn between its two ends. So the turns add up to that from the contact angle,
// and their push along the solid is Young's, wherever the mesh lies: nothing holds a contact line. The cosine
// has a value for circles that do not meet too. So no line need be found: it forms, moves and vanishes by one
// rule.
#include "physics/interface/solid_contact.hpp"

#include <algorithm>
#include <cmath>

#include "physics/interface/contact_pins.hpp"
#include "physics/solid/cut_mesh.hpp"
#include "physics/solid/wetting_failure.hpp"

namespace velia {
namespace {

// Between these distances from the solid, in cells, height functions take over.
constexpr double wholly_within = Arc::reach;
constexpr double not_beyond = 3;

/// Of the angle of a wedge. A thinner one is not resolved.
constexpr double least_sine = 0.1;

/// The bend_weight of three whole pieces. The contact angle weighs as much half way out to the fit's reach.
constexpr double usual_weight = 0.03;

/// In cells: a shorter piece takes the turn over this length.
constexpr double least_span = 0.1;

/// The weight of pieces, a third of a whole interface's, under which they are traces with no shape of their
/// own.
constexpr double least_weight = 0.3;

/// A circle that has been fitted around a point.
struct Fitted {
  Vec2 normal;  ///< at that point
  double curvature;
  double steepness;  ///< the sine of its own angle to the solid, over that of its mean with the contact angle
};

}  // namespace

SolidContact::Surface SolidContact::Surface::seen_from(Vec2 origin) const {
  return {curvature, slope + curvature * origin,
          height + dot(slope, origin) + curvature / 2 * dot(origin, origin)};
}

SolidContact::SolidContact(const Flow& flow, const FractionView& fraction)
    : flow_(flow),
      fraction_(fraction),
      solid_(flow.problem, flow.solid.shift),
      fit_(fraction),
      film_energy_(film_energy(flow, fraction.tracer())),
      finest_(flow.problem.finest_cell()) {}

std::optional<SolidContact::Estimate> SolidContact::estimate(Cell cell, bool has_heights) {
  const Mesh& mesh = flow_.mesh;
  const double reach = has_heights ? not_beyond : Mesh::ghost_layers + 1;
  if (mesh.cells.size[cell] != finest_ || solid_(mesh.centre(cell)) > (reach + 0.75) * finest_ ||
      !fraction_.has_piece(cell))
    return std::nullopt;
  const Vec2 middle = mesh.centre(cell) + finest_ * fit_.piece_in(cell).middle;
  const double height = std::max(solid_(middle) / finest_, 0.0);
  if (height >= reach) return std::nullopt;
  // The model of a gas film repels the liquid, with a pressure whose integral is its energy.
  const double nearness = std::max(1 - height / not_beyond, 0.0);
  const double repulsion = film_energy_ * 4 / not_beyond * nearness * nearness * nearness;
  return Estimate{{(curvature_of(cell, middle) + repulsion) / finest_, middle.y},
                  std::min((not_beyond - height) / (not_beyond - wholly_within), 1.0)};
}

// Where the arc comes down, counted from the middle of its piece. Differences over a cell round a corner off
// as the mesh does.
SolidContact::Surface SolidContact::surface_below(Vec2 middle, const Arc& arc) const {
  const double rise = dot(arc.tangent(), solid_.normal(middle));
  const double run = solid_(middle) / finest_ * rise / std::max(rise * rise, least_sine * least_sine);
  const Vec2 near_foot = middle - std::clamp(run, -Arc::reach, Arc::reach) * finest_ * arc.tangent();
  const Vec2 away = solid_.normal(near_foot);
  const Vec2 foot = near_foot - solid_(near_foot) * away;
  const Vec2 along{-away.y, away.x};
  const double ahead = solid_(foot + finest_ / 2 * along) / finest_;
  const double behind = solid_(foot - finest_ / 2 * along) / finest_;
  const double own = solid_(foot) / finest_;
  const Vec2 normal = away + (ahead - behind) * along;
  const Surface surface{std::clamp(4 * (ahead + behind - 2 * own), -1.0, 1.0), 1 / length(normal) * normal,
                        own};
  return surface.seen_from(1 / finest_ * (middle - foot));
}

double SolidContact::curvature_of(Cell cell, Vec2 middle) {
  fit_.look_around(cell);
  const Arc central = fit_.at({});
  const double presence = std::min(central.weight / least_weight, 1.0);
  if (presence < 1e-3) return 0;
  const Surface surface = surface_below(middle, central);
  const double apparent =
      std::acos(std::clamp(dot(central.normal, surface.slope) / length(surface.slope), -1.0, 1.0));
  const double angle =
      angle_near(flow_, fraction_.tracer(), ContactPin::on_solid, middle, central.normal, apparent);
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);

  const auto meet_solid = [&](const Arc& arc, Vec2 point) {
    const Surface solid = surface.seen_from(arc.centroid);
    const double per_tilt = dot(arc.tangent(), solid.slope);
    const double own_cosine = dot(arc.normal, solid.slope);
    const double own_sine = std::abs(per_tilt);
    const double mean_sine = std::sqrt(std::max(
        (1 - (cosine * own_cosine - sine * own_sine) / length(solid.slope)) / 2, least_sine * least_sine));
    // The angle's error is (error + per_tilt tilt + per_bend curvature) / mean_sine. Its weight falls from
    // infinity at the contact line to 0 at the fit's reach, along the interface.
    const double error = own_cosine - cosine;
    const double per_bend = (solid.curvature * arc.spread - arc.skew * per_tilt) / 2 - solid.height;
    const double distance = std::max(surface.seen_from(point).height, 1e-3) / mean_sine;
    const double nearness = std::max(Arc::reach / distance - 1, 0.0) / mean_sine;
    const double weight = usual_weight * nearness * nearness;
    const double firmness = weight / (1 + weight * per_tilt * per_tilt / arc.tilt_weight);
    // A lone piece is flat.
    const double bend = (arc.bend - firmness * per_bend * error) /
                        (arc.bend_weight + firmness * per_bend * per_bend + 1e-3 * usual_weight);
    const double tilt = -firmness * per_tilt * (error + per_bend * bend) / arc.tilt_weight;
    const Vec2 normal =
        arc.normal + (tilt - bend * arc.skew / 2) * arc.tangent() + bend * (point - arc.centroid);
    return Fitted{1 / length(normal) * normal, bend / std::sqrt(1 + tilt * tilt + bend * bend * arc.spread),
                  own_sine / mean_sine};
  };

  const Fitted own = meet_solid(central, {});
  const Vec2 tangent{-own.normal.y, own.normal.x};
  const double span = std::max(fit_.piece_in(cell).length, least_span);
  const auto normal_at = [&](double end) { return meet_solid(fit_.at(end * tangent), end * tangent).normal; };
  const double turn = dot(normal_at(span / 2) - normal_at(-span / 2), tangent) / span;
  // A level film turns nowhere, and would never break. It takes the circle's own curvature.
  const double in_plane =
      std::clamp(std::lerp(own.curvature, turn, std::min(2 * own.steepness, 1.0)), -2.0, 2.0);
  if (!flow_.mesh.grid().axisymmetric()) return presence * in_plane;
  // Nearer to the axis the normal's error would count for too much.
  const double radius = std::max(middle.x / finest_, 0.5);
  return presence * (in_plane + (own.normal.x + own.curvature * (radius - middle.x / finest_)) / radius);
}

}  // namespace velia
