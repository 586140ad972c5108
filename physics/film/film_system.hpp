#pragma once

#include "physics/film/film_materials.hpp"
#include "physics/film/outer_flow.hpp"

namespace velia {

/// One implicit step of a film, linear in its unknowns: the pressure, and how far each liquid bank moves.
struct FilmSystem {
  /// The flux through a volume's outer end: `fixed`, plus these times the values inside and outside it.
  struct Flux {
    double fixed;
    std::array<double, 2> by_thickness;
    double conductance;  ///< times the fall of the pressure
  };

  const FilmMaterials& materials;
  const FilmGrid& grid;
  const OuterFlow& outer;
  double step;  ///< of the backward difference

  // What that difference starts from.
  Along volume;
  std::array<Along, 2> shift;  ///< each bank's retreat from its place on the mesh
  std::array<Along, 2> rate;

  Along guess;  ///< of the thickness, about which the fluxes and the attraction are linear
  std::vector<Flux> fluxes;

  /// Returns the pressure, and moves `shift` and `rate` to the step's end.
  Along solve();
};

}  // namespace velia
