#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "physics/flow/problem.hpp"

namespace velia {

/// What lies on one side of a film. A wall or a solid has unlimited values.
struct FilmBank {
  double density = unlimited;
  double viscosity = unlimited;
  double tension = unlimited;

  bool is_liquid() const { return tension < unlimited; }
};

/// A film's gas, with the rarefaction of Li 2016 (Phys. Rev. Lett. 117, 214502), and its two banks.
struct FilmMaterials {
  std::array<FilmBank, 2> banks;  ///< the lower one first
  double viscosity = 0;
  double mean_free_path = 0;
  double hamaker = 0;
  double cell = 0;  ///< the mesh's finest

  /// The flux for a unit of the pressure's gradient, and its derivative by the thickness.
  std::array<double, 2> conductance(double h) const {
    using std::numbers::pi;
    const double kn = mean_free_path / h;
    const double argument = 1 + 2.76 * kn + 0.127 * kn * kn;
    const double slipping = kn * (6.88 + 6 / pi * std::log(argument));
    const double steeper = 6 / pi * kn * kn * (2.76 + 0.254 * kn) / argument;
    const double plain = h * h / (12 * viscosity);
    return {plain * h * (1 + slipping), plain * (3 + 2 * slipping - steeper)};
  }

  /// The shear stress for a unit of the difference between the banks' speeds.
  double friction(double h) const {
    if (mean_free_path == 0) return viscosity / h;
    const double density = std::min(std::sqrt(std::numbers::pi) / 2 * h / mean_free_path, 50.0);
    const double slip = 1.1466 - 0.095 * std::exp(-0.747 * density) - 0.0516 * std::exp(-3.724 * density);
    return viscosity / (h + 2 * mean_free_path * slip);
  }

  /// The stress with which van der Waals forces pull the banks together.
  double attraction(double h) const { return hamaker / (6 * std::numbers::pi * h * h * h); }

  /// That with which the gap as a whole resists bending.
  double tension() const { return 1 / (1 / banks[0].tension + 1 / banks[1].tension); }

  /// Where the attraction has made the film's slopes about 0.1: some nanometres. It is then past recovery.
  /// Without attraction, a thickness that no mesh could tell from contact.
  double breaking_thickness() const {
    return std::max(10 * std::sqrt(hamaker / (6 * std::numbers::pi * tension())), 1e-5 * cell);
  }
};

}  // namespace velia
