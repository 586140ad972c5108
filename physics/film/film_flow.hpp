#pragma once

#include "physics/film/film_system.hpp"

namespace velia {

/// The flow in a film at the ends of its volumes: Poiseuille's and Couette's, between banks that yield to the
/// shear.
class FilmFlow {
 public:
  /// A bank's speed is `unsheared` plus `mobility` times the shear on it.
  FilmFlow(const FilmSystem& system, std::array<Along, 2> unsheared, std::array<double, 2> mobility);

  /// Linear about the system's guess and this pressure.
  std::vector<FilmSystem::Flux> fluxes(const Along& pressure) const;
  std::array<Along, 2> shears(const Along& pressure) const;

 private:
  double gradient(const Along& pressure, int end) const;
  std::array<double, 2> shear_at(int end, double pressure_gradient) const;
  double outer_share(int end, double wave_speed, double conductance) const;

  const FilmSystem& system_;
  std::array<Along, 2> unsheared_;
  std::array<double, 2> mobility_;
  Along thickness_;
  Along friction_;
};

}  // namespace velia
