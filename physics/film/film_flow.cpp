#include "physics/film/film_flow.hpp"

#include <utility>

namespace velia {

FilmFlow::FilmFlow(const FilmSystem& system, std::array<Along, 2> unsheared, std::array<double, 2> mobility)
    : system_(system),
      unsheared_(std::move(unsheared)),
      mobility_(mobility),
      thickness_(system.guess),
      friction_(system.guess.size()) {
  const FilmGrid& grid = system.grid;
  for (int n = 0; n < grid.size(); ++n) {
    if (n + 1 < grid.size())
      thickness_[n] = std::lerp(thickness_[n], thickness_[n + 1], grid.width(n) / 2 / grid.span(n));
    friction_[n] = system.materials.friction(thickness_[n]);
  }
}

double FilmFlow::gradient(const Along& pressure, int end) const {
  const double beyond = end + 1 < system_.grid.size() ? pressure[end + 1] : system_.outer.outside_pressure;
  return (beyond - pressure[end]) / system_.grid.span(end);
}

// shear = -h p_s / 2 + friction (the other bank's speed - its own)
std::array<double, 2> FilmFlow::shear_at(int end, double pressure_gradient) const {
  const double driven = -thickness_[end] * pressure_gradient / 2;
  const double sliding = unsheared_[1][end] - unsheared_[0][end] + (mobility_[1] - mobility_[0]) * driven;
  const double dragged = friction_[end] * sliding / (1 + friction_[end] * (mobility_[0] + mobility_[1]));
  return {driven + dragged, driven - dragged};
}

std::array<Along, 2> FilmFlow::shears(const Along& pressure) const {
  std::array<Along, 2> found{thickness_, thickness_};
  for (int n = 0; n < system_.grid.size(); ++n) {
    const auto [lower, upper] = shear_at(n, gradient(pressure, n));
    found[0][n] = lower;
    found[1][n] = upper;
  }
  return found;
}

// The outer volume's share in the thickness that an end carries. It is central where tension smooths the film
// faster than the flow crosses a volume, and upwind with van Leer's limiter elsewhere.
double FilmFlow::outer_share(int end, double wave_speed, double conductance) const {
  const FilmGrid& grid = system_.grid;
  if (end + 1 == grid.size()) return 0;
  const Along& h = system_.guess;
  const double span = grid.span(end);
  const double central = grid.width(end) / 2 / span;
  const auto slope = [&](int n) {
    return n < 0 || n + 1 >= grid.size() ? 0 : (h[n + 1] - h[n]) / grid.span(n);
  };
  const double here = slope(end);
  const double upstream = slope(wave_speed > 0 ? end - 1 : end + 1);
  const double limiter = here * upstream > 0 ? 2 * upstream / (here + upstream) : 0;
  const double upwind = wave_speed > 0 ? central * limiter : 1 - (1 - central) * limiter;
  const double carrying = std::abs(wave_speed) * span * span * span;
  const double share = carrying / (carrying + 4 * conductance * system_.materials.tension());
  return std::clamp(std::lerp(central, upwind, share), 0.0, 1.0);
}

std::vector<FilmSystem::Flux> FilmFlow::fluxes(const Along& pressure) const {
  std::vector<FilmSystem::Flux> found(thickness_.size());
  for (int n = 0; n < system_.grid.size(); ++n) {
    const auto mean_speed = [&](double pressure_gradient) {
      const auto [lower, upper] = shear_at(n, pressure_gradient);
      return (unsheared_[0][n] + unsheared_[1][n] + mobility_[0] * lower + mobility_[1] * upper) / 2;
    };
    const double h = thickness_[n];
    const double drift = mean_speed(0);
    const double probe = system_.materials.tension() / (h * h);  // any gradient that rounding does not hide
    const double yielding = (drift - mean_speed(probe)) / probe;
    const auto [gas, gas_growth] = system_.materials.conductance(h);
    const double conductance = gas + yielding * h;
    const double pushed = -(gas_growth + 2 * yielding) * gradient(pressure, n);
    const double share = outer_share(n, drift + pushed, conductance);
    found[n] = {.fixed = -pushed * h,
                .by_thickness = {(1 - share) * (drift + pushed), share * (drift + pushed)},
                .conductance = conductance / system_.grid.span(n)};
  }
  return found;
}

}  // namespace velia
