#include "physics/film/lubrication.hpp"

#include <cmath>
#include <numbers>

#include "tests/unit/catch.hpp"

using namespace velia;

namespace {

/// A mesh's film at rest along itself, whose pressure fits its gap under that of the liquid.
template <class Gap, class Pressure>
OuterFlow given_film(const FilmMaterials& materials, int stations, Gap gap, Pressure pressure,
                     double liquid) {
  OuterFlow outer{.length = (stations - 4) * materials.cell};
  for (int n = 0; n < stations; ++n) {
    const double radius = (n + 0.5) * materials.cell;
    outer.radius.push_back(radius);
    outer.gap.push_back(gap(radius));
    outer.pressure.push_back(pressure(radius));
  }
  outer.liquid_pressure.assign(stations, liquid);
  for (const int bank : {0, 1}) outer.speed[bank] = outer.shear[bank] = Along(stations, 0);
  return outer;
}

}  // namespace

// Taylor's 6 pi mu R^2 V / h. With slip the flux is the same, so the force is a quadrature of its
// conductance.
TEST_CASE("a stiff sphere squeezes a film with the force of theory", "[verification]") {
  const FilmMaterials materials{.banks = {FilmBank{}, FilmBank{1e15, 1e15, 1}},
                                .viscosity = 1,
                                .mean_free_path = GENERATE(0.0, 1e-4),
                                .cell = 0.02};
  // The stations control a spline, which lies a sixth of their second difference above them.
  const auto film_at = [&](double height) {
    OuterFlow outer = given_film(
        materials, 30, [&](double r) { return height + r * r / 2 - materials.cell * materials.cell / 6; },
        [](double) { return 0; }, 2);
    outer.time = -height;
    return outer;
  };
  constexpr double last_height = 1e-4;
  Lubrication film(materials);
  film.start(film_at(0.02));
  REQUIRE(film.advance(film_at(last_height)) == Lubrication::Fate::holds);
  double force = 0;
  for (int n = 0; n < film.grid().size(); ++n)
    force += 2 * std::numbers::pi * film.pressure()[n] * film.grid().centres[n] * film.grid().width(n);

  double expected = 0;
  constexpr int slices = 20'000;
  const double width = film.grid().ends.back() / slices;
  for (int n = 0; n < slices; ++n) {
    const double r = (n + 0.5) * width;
    expected += std::numbers::pi * r * r * r / 2 / materials.conductance(last_height + r * r / 2)[0] * width;
  }
  if (materials.mean_free_path == 0)
    CHECK(expected == Approx(6 * std::numbers::pi / last_height).epsilon(0.002));
  // Four volumes to a feature leave an error of second order.
  CHECK(force == Approx(expected).epsilon(0.02));
}

// Jones and Wilson 1978, with unit radius and tension. The corrections go as the rim's width over its radius.
TEST_CASE("a dimple between immobile banks drains as theory gives", "[verification]") {
  const FilmMaterials materials{.banks = {FilmBank{}, FilmBank{1, 1e7, 1}}, .viscosity = 1, .cell = 0.01};
  constexpr double contact = 0.1;
  // The load of that contact lies evenly on a disc, and the gap has the curvature that is left.
  const auto gap = [](double r) {
    return 0.002 +
           (r < contact ? 0 : (r * r - contact * contact) / 2 - contact * contact * std::log(r / contact));
  };
  OuterFlow outer = given_film(
      materials, 30, gap, [](double r) { return r < contact ? 2 : 0; }, 2);
  Lubrication film(materials);
  film.start(outer);
  constexpr double end = 1e10;
  for (int n = 200; n >= 0; --n) {
    outer.time = end * std::pow(0.9, n);
    REQUIRE(film.advance(outer) == Lubrication::Fate::holds);
  }
  CHECK(film.thickness().front() ==
        Approx(0.4437 * std::pow(std::pow(contact, 6) / end, 0.25)).epsilon(0.03));
  CHECK(film.least() == Approx(0.600 * contact / std::sqrt(end)).epsilon(0.03));
}
