#include "solver/film/film_survey.hpp"

#include <algorithm>
#include <numeric>

#include "physics/film/smoothing.hpp"
#include "physics/interface/fraction_view.hpp"
#include "solver/film/sounding.hpp"

namespace velia {
namespace {

constexpr int fewest_stations = 5;
constexpr int stations_beyond = 4;

/// This halves a wave of 9 cells, about the shortest that the mesh's liquid follows to a tenth.
constexpr double shape_reach = 1.5;
/// The false currents that the edge of the mesh's film drives are as wide as that edge, and must go with it.
constexpr double flow_reach = 2 * shape_reach;

using Soundings = std::array<std::vector<Sounding>, 2>;

/// The softer bank bends away from the line.
double line_share(const FilmMaterials& materials, int bank) {
  return materials.tension() / materials.banks[1 - bank].tension;
}

class Survey {
 public:
  Survey(const Flow& flow, const MixedViscosity& viscosity, std::array<int, 2> parties, const FilmLine& line)
      : materials_(film_materials(flow.problem, parties)),
        cell_(materials_.cell),
        axis_gap_(line.offset[1][0] - line.offset[0][0]),
        line_(line),
        found_(sound_banks(flow, viscosity, line, parties)) {}

  // The film ends where its gap has opened by some cells, a bank turns away or is unclear for longer than a
  // speck could make it, or it comes back to the axis.
  Along weights() const {
    constexpr int widest_speck = 4;
    constexpr double steepest = 2.25;  // at which a surface still lies within its samples
    Along weights;
    double reach = 1;
    for (int n = 0; n + 1 < line_.size() && reach > 0; ++n) {
      double best = 0;
      for (int k = n; k < std::min(n + widest_speck, line_.size()); ++k) best = std::max(best, trust(k));
      reach = std::min(reach, best);
      if (trust(n) > 0)
        reach = std::min(reach, fade((gap(n) - axis_gap_) / cell_, resolved_gap / 2, resolved_gap));
      if (n > fewest_stations) reach = std::min(reach, fade(-line_.x[n] / cell_, -fewest_stations, -3));
      for (const std::vector<Sounding>& bank : found_) {
        const int before = std::max(n - 1, 0);
        if (trust(before) == 0 || trust(n + 1) == 0) continue;
        reach = std::min(reach, fade(std::abs(bank[n + 1].offset - bank[before].offset) / (2 * cell_),
                                     steepest / 1.5, steepest));
      }
      if (reach > 0) weights.push_back(reach);
    }
    return weights;
  }

  double trust(int n) const { return std::max(1 - found_[0][n].doubt - found_[1][n].doubt, 0.0); }

  /// That of the gas as the film ends, or the mesh's own where it has no cell of pure gas there.
  double outside_pressure(const Along& pressure, const Along& weights) const {
    constexpr double without_gas = 0.01;
    std::array<double, 2> sums{};
    for (int n = 0; n < line_.size(); ++n) {
      const auto within = [&](int k) { return k < std::ssize(weights) ? weights[std::max(k, 0)] : 0; };
      const auto add = [&](double weight, double value) {
        sums = {sums[0] + weight * value, sums[1] + weight};
      };
      for (const std::vector<Sounding>& bank : found_)
        add((within(n - 3) - within(n + 1)) * bank[n].gas_weight, bank[n].gas_pressure);
      add(without_gas * (within(n) - within(n + 1)) * (trust(n) + wisp), pressure[n]);
    }
    return sums[0] / sums[1];
  }

  // The model's tension is linear in the gap. So it gets the gap whose slope is the sine of the banks'
  // angles, and not the tangent: that one's Laplacian is their true curvature.
  Along flattened_gaps() const {
    double excess = 0;
    return along([&](int n) {
      for (const std::vector<Sounding>& bank : found_) {
        if (n == 0 || trust(n - 1) == 0 || trust(n) == 0) continue;
        const double rise = (&bank == found_.data() ? -1 : 1) * (bank[n].offset - bank[n - 1].offset);
        excess += rise * (1 - cell_ / std::hypot(cell_, rise));
      }
      return gap(n) - excess;
    });
  }

  Along offsets(int bank) const {
    return along([&](int n) { return found_[bank][n].offset; });
  }

  // From the deep velocity, as if the flow between had no vorticity. The model adds the part that shear
  // makes.
  Along speeds(int bank) const {
    const std::vector<Sounding>& own = found_[bank];
    return along([&](int n) {
      const int next = std::min(n + 1, line_.size() - 1);
      const Vec2 before = n > 0 ? own[n - 1].velocity : Vec2{-own[0].velocity.x, own[0].velocity.y};
      const double turning = outward(bank) * dot(own[next].velocity - before, line_.normal(n)) / (2 * cell_);
      return dot(own[n].deep_velocity, line_.tangent(n)) - own[n].depth * turning;
    });
  }

  Along shears(int bank) const {
    return along([&](int n) {
      const Vec2 t = surface(bank, std::min(n + 1, line_.size() - 1)) - surface(bank, n - 1);
      return -outward(bank) * dot(found_[bank][n].deep_stress, {-2 * t.x * t.y, t.x * t.x - t.y * t.y}) /
             dot(t, t);
    });
  }

  // Each bank would bend by its stress over its tension, and a rigid one keeps its own curvature.
  Along liquid_pressures() const {
    return along([&](int station) {
      const int n = std::min(station, line_.size() - 2);
      double bend = 0;
      for (const int bank : {0, 1}) {
        const FilmBank& own = materials_.banks[bank];
        bend += own.is_liquid() ? sharp_stress(bank, n) / own.tension : curvature(bank, n);
      }
      return materials_.tension() * bend;
    });
  }

  // The gas's own where cells hold nothing else. Elsewhere it is what the liquids leave after their tension.
  Along pressures(const Along& in_liquids) const {
    Along pressure = in_liquids;
    for (int n = 0; n + 1 < line_.size(); ++n)
      pressure[n] -= materials_.tension() * (curvature(0, n) + curvature(1, n));
    for (int n = 0; n < line_.size(); ++n) {
      const Sounding& lower = found_[0][n];
      const Sounding& upper = found_[1][n];
      const double weight = lower.gas_weight + upper.gas_weight;
      if (weight == 0) continue;
      const double gas =
          (lower.gas_weight * lower.gas_pressure + upper.gas_weight * upper.gas_pressure) / weight;
      pressure[n] = std::lerp(gas, pressure[n], fade(gap(n) / cell_, 2, 3));
    }
    return pressure;
  }

  template <class Value>
  Along along(Value value) const {
    Along values(line_.size());
    for (int n = 0; n < line_.size(); ++n) values[n] = value(n);
    return values;
  }

 private:
  double gap(int n) const { return found_[1][n].offset - found_[0][n].offset; }

  Vec2 surface(int bank, int n) const {
    const int station = std::max(n, 0);
    const Vec2 point = line_.point(station) + found_[bank][station].offset * line_.normal(station);
    return {n < 0 ? -point.x : point.x, point.y};
  }

  double curvature(int bank, int n) const {
    const Vec2 here = surface(bank, n);
    const Vec2 in = here - surface(bank, n - 1);
    const Vec2 out = surface(bank, n + 1) - here;
    const double turn = std::atan2(in.x * out.y - in.y * out.x, dot(in, out));
    const double rise = (in.y / length(in) + out.y / length(out)) / 2;
    return outward(bank) * (2 * turn / (length(in) + length(out)) + rise / here.x);
  }

  double sharp_stress(int bank, int n) const {
    const std::vector<Sounding>& own = found_[bank];
    double blur = 0;
    for (int k = 0; k < fewest_stations; ++k) blur += own[k].blur / fewest_stations;
    if (own[n + 1].doubt == 1) return own[n].stress;
    const double outwards = (n + 1) * (own[n + 1].stress - own[n].stress);
    const double inwards = n > 0 ? n * (own[n - 1].stress - own[n].stress) : 0;
    return own[n].stress - blur * (outwards + inwards) / ((n + 0.5) * cell_ * cell_);
  }

  FilmMaterials materials_;
  double cell_;
  double axis_gap_;
  const FilmLine& line_;
  Soundings found_;
};

/// The distance of each point from the axis along the line.
Along arc_lengths(const FilmLine& line) {
  Along distance{line.x[0]};
  for (int n = 1; n < line.size(); ++n)
    distance.push_back(distance.back() + length(line.point(n) - line.point(n - 1)));
  return distance;
}

}  // namespace

FilmMaterials film_materials(const Problem& problem, std::array<int, 2> parties) {
  const FilmModel model = problem.film.value_or(FilmModel{});
  FilmMaterials materials{.viscosity = problem.ambient.viscosity,
                          .mean_free_path = model.mean_free_path,
                          .hamaker = model.hamaker,
                          .cell = problem.finest_cell()};
  for (const int bank : {0, 1}) {
    if (parties[bank] < 0) continue;
    const Tracer& tracer = problem.tracers[parties[bank]];
    // Even an inviscid liquid drags the gas.
    const double viscosity = std::max(tracer.fluid.viscosity, 1e-6 * problem.ambient.viscosity);
    materials.banks[bank] = {tracer.fluid.density, viscosity, tracer.tension};
  }
  return materials;
}

FilmLine first_line(const AxisGap& gap, const FilmMaterials& materials) {
  const double height = std::lerp(gap.ends[0], gap.ends[1], line_share(materials, 1));
  FilmLine line;
  for (int n = 0; n < fewest_stations + stations_beyond; ++n) {
    line.x.push_back((n + 0.5) * materials.cell);
    line.y.push_back(height);
    for (const int bank : {0, 1}) line.offset[bank].push_back(gap.ends[bank] - height);
  }
  return line;
}

std::optional<OuterFlow> survey_film(const Flow& flow, const MixedViscosity& viscosity,
                                     std::array<int, 2> parties, double elapsed, FilmLine& line) {
  const FilmMaterials materials = film_materials(flow.problem, parties);
  const double cell = materials.cell;
  const Survey survey(flow, viscosity, parties, line);
  Along weights = survey.weights();
  if (std::ssize(weights) < fewest_stations) return {};
  OuterFlow outer{.time = flow.time, .length = cell * std::accumulate(weights.begin(), weights.end(), 0.0)};
  const std::size_t stations = weights.size() + stations_beyond;
  const Along in_liquids = survey.liquid_pressures();
  Along pressure = survey.pressures(in_liquids);
  outer.outside_pressure = survey.outside_pressure(pressure, weights);
  // The pressure is known beyond the film too, and its filter must not run wild there.
  Along known(stations + 2 * stations_beyond, 1);
  pressure.resize(known.size());
  weights.resize(stations + 1, 0);
  for (int n = 0; n < std::ssize(known); ++n) {
    const double within = n < std::ssize(weights) ? weights[n] : 0;
    pressure[n] =
        within > 0 ? std::lerp(outer.outside_pressure, pressure[n], within) : outer.outside_pressure;
    if (within == 0) continue;
    known[n] = std::lerp(
        1.0, std::min({survey.trust(std::max(n - 1, 0)), survey.trust(n), survey.trust(n + 1)}), within);
    weights[n] *= survey.trust(n);
  }
  if (std::ranges::count_if(weights, [](double weight) { return weight > 0; }) < fewest_stations - 1)
    return {};
  const Smoothing smooth(weights, shape_reach);
  const Smoothing smooth_flow(weights, flow_reach);

  const std::array offsets{survey.offsets(0), survey.offsets(1)};
  const Along move = survey.along([&](int n) {
    return line_share(materials, 0) * offsets[0][n] + line_share(materials, 1) * offsets[1][n];
  });
  const auto moved_along = [&](int axis) {
    return survey.along([&](int n) { return (line.point(n) + move[n] * line.normal(n))[axis]; });
  };
  const FilmLine moved{smooth(moved_along(0), Parity::odd), smooth(moved_along(1))};
  Along places(stations);
  for (std::size_t n = 0; n < stations; ++n) places[n] = (static_cast<double>(n) + 0.5) * cell;
  const Along distances = arc_lengths(moved);
  while (places.size() > fewest_stations && places.back() > distances.back()) places.pop_back();
  const Resampling even(distances, places, Parity::even);
  const Resampling odd(distances, places, Parity::odd);

  FilmLine next{odd(moved.x), even(moved.y)};
  const Along gaps = even(smooth(survey.along([&](int n) { return offsets[1][n] - offsets[0][n]; })));
  outer.gap = even(smooth(survey.flattened_gaps()));
  outer.pressure = even(Smoothing(known, shape_reach)(pressure));
  outer.liquid_pressure = even(smooth(in_liquids));
  outer.radius = next.x;
  for (double& radius : outer.radius) radius = std::max(radius, cell / 4);
  for (const int bank : {0, 1}) {
    // Speeds count from the stations, which slide along the line as it bends.
    Along speeds = survey.speeds(bank);
    for (int n = 0; n < std::min(line.size(), next.size()); ++n)
      speeds[n] -= dot(next.point(n) - line.point(n), line.tangent(n)) / elapsed;
    outer.speed[bank] = odd(smooth_flow(speeds, Parity::odd));
    outer.shear[bank] = odd(smooth_flow(survey.shears(bank), Parity::odd));
    for (const double gap : gaps)
      next.offset[bank].push_back(outward(bank) * line_share(materials, 1 - bank) * gap);
  }
  line = std::move(next);
  return outer;
}

}  // namespace velia
