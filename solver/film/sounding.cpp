// Fields are interpolated bilinearly and summed along the normal. That keeps the tracer's volume, so the gap
// that it gives is good to a small part of a cell at any slope. Each rank adds the terms of its own cells.
#include "solver/film/sounding.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/around.hpp"
#include "physics/interface/fraction_view.hpp"
#include "solver/film/axis_gaps.hpp"

namespace velia {
namespace {

/// The samples are half a cell apart, and reach past all that interpolation spreads a surface over.
constexpr int samples_each_way = 6;
/// Those up to two cells deep give the liquid's stress and velocity.
constexpr int deepest_probe = 4;

enum Tally {
  content,
  impurity,
  gas_weight,
  gas_pressure,
  // The moments of a straight line in the depth.
  weight,
  depth,
  depth_squared,
  pressure,
  pressure_moment,
  u,
  u_moment,
  v,
  v_moment,
  // The means over the first two layers of liquid.
  deep_weight,
  deep_depth,
  deep_u,
  deep_v,
  deep_stretch,
  deep_shear,
  tallies
};

/// Comes on over the last 2% of a share.
double purity(double share) { return std::clamp(50 * share - 49, 0.0, 1.0); }

class Ray {
 public:
  Ray(const Flow& flow, const MixedViscosity& viscosity, int party, Vec2 surface, Vec2 inwards, double* sums)
      : flow_(flow),
        viscosity_(viscosity),
        party_(party),
        surface_(surface),
        inwards_(inwards),
        sums_(sums),
        cell_(flow.problem.finest_cell()) {}

  void sample(int step) {
    const Vec2 place =
        1 / cell_ * (surface_ - flow_.problem.domain.origin) + step / 2.0 * inwards_ - Vec2{0.5, 0.5};
    const Vec2 low{std::floor(place.x), std::floor(place.y)};
    for (const int i : {0, 1}) {
      for (const int j : {0, 1}) {
        const double share = std::abs(1 - i - place.x + low.x) * std::abs(1 - j - place.y + low.y);
        if (share > 0) add(static_cast<int>(low.x) + i, static_cast<int>(low.y) + j, step, share);
      }
    }
  }

 private:
  void add(int i, int j, int step, double share) {
    const Mesh& mesh = flow_.mesh;
    const int level = flow_.problem.refinement.max_level;
    const Square square{level, i < 0 ? -1 - i : i, j};
    if (!mesh.grid().contains(square)) {
      const bool in_wall = party_ == Party::wall && square.i < mesh.grid().cells_along(0, level);
      if (mesh.communicator().is_root()) add_content(in_wall ? 1 : 0, step, share);
      return;
    }
    const Cell cell = mesh.leaf_holding(square);
    if (!mesh.cells.owned.contains(cell)) return;
    const double open = flow_.cut.open_share(cell);
    const double own = party_ >= 0              ? open * flow_.fractions[party_][cell]
                       : party_ == Party::solid ? 1 - open
                                                : 0;
    add_content(own, step, share);
    if (mesh.cells.square[cell].level < level && is_mixed(own, wisp)) sums_[impurity] += share;
    if (own < 0.5) add_gas(cell, share);
    if (party_ < 0 || purity(own) == 0) return;

    const double mirror = i < 0 ? -1 : 1;
    const Vec2 centre = mesh.centre(cell);
    const double below = dot(Vec2{mirror * centre.x, centre.y} - surface_, inwards_) / cell_;
    const Vec2 velocity = flow_.velocity_now(cell);
    const double part = share * purity(own);
    if (const double near = std::min({below, 2.5 - below, 1.0}); near > 0)
      add_deep(cell, below, mirror, part * near);
    if (step > deepest_probe) return;
    const auto add_moments = [&](int tally, double value) {
      sums_[tally] += part * value;
      sums_[tally + 1] += part * value * below;
    };
    add_moments(weight, 1);
    sums_[depth_squared] += part * below * below;
    add_moments(pressure, flow_.pressure[cell]);
    add_moments(u, mirror * velocity.x);
    add_moments(v, velocity.y);
  }

  void add_deep(Cell cell, double below, double mirror, double part) {
    const Mesh& mesh = flow_.mesh;
    const auto across = [&](Face low, Face high) {
      return flow_.velocity_now(high) - flow_.velocity_now(low);
    };
    const auto& face = mesh.cells.face;
    const auto& vertices = mesh.vertices;
    const double stretch =
        across(face[west][cell], face[east][cell]) - across(face[south][cell], face[north][cell]);
    const double shear = sum_of_corners(mesh, cell, [&](Vertex corner) {
      const auto slope = [&](int axis) {
        return across(vertices.edge[axis][0][corner], vertices.edge[axis][1][corner]) *
               vertices.inverse_span[axis][corner];
      };
      return viscosity_.at_vertex[corner] * (slope(0) + slope(1)) / 4;
    });
    const Vec2 velocity = flow_.velocity_now(cell);
    const std::array terms{1.0,
                           below,
                           mirror * velocity.x,
                           velocity.y,
                           viscosity_.in_cell[cell] * stretch / mesh.cells.size[cell],
                           mirror * shear};
    for (std::size_t n = 0; n < terms.size(); ++n) sums_[deep_weight + n] += part * terms[n];
  }

  void add_content(double own, int step, double share) {
    const bool is_end = std::abs(step) == samples_each_way;
    sums_[content] += share * own / (is_end ? 4 : 2);
    if (is_end) sums_[impurity] += share * (step > 0 ? 1 - own : own);
  }

  void add_gas(Cell cell, double share) {
    double gas = 1;
    for (const CellField& fraction : flow_.fractions) gas -= fraction[cell];
    const double part = share * purity(gas * flow_.cut.open_share(cell));
    sums_[gas_weight] += part / 2;
    sums_[gas_pressure] += part / 2 * flow_.pressure[cell];
  }

  const Flow& flow_;
  const MixedViscosity& viscosity_;
  int party_;
  Vec2 surface_;
  Vec2 inwards_;
  double* sums_;
  double cell_;
};

void read_liquid(const Flow& flow, int tracer, Vec2 surface, Vec2 inwards, double retreat, const double* sums,
                 Sounding& found) {
  const double cell = flow.problem.finest_cell();
  const double mean = sums[depth] / std::max(sums[weight], wisp);
  const double variance = sums[depth_squared] / std::max(sums[weight], wisp) - mean * mean;
  const double least_weight = std::min(sums[weight], sums[deep_weight]);
  found.doubt = std::max(found.doubt, 1 - 4 * least_weight);
  if (least_weight < wisp) return;
  constexpr double least_variance = 0.05;  // a single layer of cells tells no slope
  const auto slope = [&](int tally) {
    return (sums[tally + 1] - mean * sums[tally]) / sums[weight] / std::max(variance, least_variance);
  };
  const auto at = [&](int tally, double below) {
    return sums[tally] / sums[weight] + slope(tally) * (retreat + below - mean);
  };
  const double stretching = dot({slope(u), slope(v)}, inwards) / cell;
  found.stress = at(pressure, 0) - flow.excess_weight(tracer) * (surface.y - flow.datum) -
                 2 * flow.problem.tracers[tracer].fluid.viscosity * stretching;
  // A straight line misses the curve in the depth, which for a harmonic pressure is minus that along the
  // film.
  found.blur = (std::pow(mean - retreat, 2) - variance) / 2 * cell * cell;
  found.velocity = {at(u, 0), at(v, 0)};
  found.depth = (sums[deep_depth] / sums[deep_weight] - retreat) * cell;
  found.deep_velocity = 1 / sums[deep_weight] * Vec2{sums[deep_u], sums[deep_v]};
  found.deep_stress = 1 / sums[deep_weight] * Vec2{sums[deep_stretch], sums[deep_shear]};
}

}  // namespace

std::array<std::vector<Sounding>, 2> sound_banks(const Flow& flow, const MixedViscosity& viscosity,
                                                 const FilmLine& line, std::array<int, 2> parties) {
  const double cell = flow.problem.finest_cell();
  std::vector<double> all(std::size_t{2} * tallies * line.size(), 0);
  const auto each_ray = [&](const auto& visit) {
    double* sums = all.data();
    for (const int bank : {0, 1}) {
      for (int n = 0; n < line.size(); ++n, sums += tallies)
        visit(bank, n, outward(bank) * line.normal(n), sums);
    }
  };
  // Both banks are sampled at the same points, so that the sums' errors cancel in a thin gap.
  const auto centre = [&](int bank, int n) { return std::round(2 * line.offset[bank][n] / cell) * cell / 2; };
  each_ray([&](int bank, int n, Vec2 inwards, double* sums) {
    Ray ray(flow, viscosity, parties[bank], line.point(n) + centre(bank, n) * line.normal(n), inwards, sums);
    for (int step = -samples_each_way; step <= samples_each_way; ++step) ray.sample(step);
  });
  flow.mesh.communicator().sum(all);

  std::array<std::vector<Sounding>, 2> soundings;
  each_ray([&](int bank, int n, Vec2 inwards, const double* sums) {
    const double retreat = samples_each_way / 2.0 - sums[content];
    Sounding found{.offset = centre(bank, n) + outward(bank) * retreat * cell,
                   .doubt = std::clamp(10 * sums[impurity], 0.0, 1.0),
                   .gas_pressure = sums[gas_pressure] / std::max(sums[gas_weight], wisp),
                   .gas_weight = sums[gas_weight]};
    if (parties[bank] == Party::solid) found.velocity = found.deep_velocity = {0, flow.solid_velocity_now()};
    if (parties[bank] >= 0)
      read_liquid(flow, parties[bank], line.point(n) + found.offset * line.normal(n), inwards, retreat, sums,
                  found);
    soundings[bank].push_back(found);
  });
  return soundings;
}

}  // namespace velia
