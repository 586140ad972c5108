#pragma once

#include <array>
#include <vector>

#include "physics/flow/flow.hpp"
#include "solver/film/film_line.hpp"
#include "solver/mixture/viscosity_mixing.hpp"

namespace velia {

/// What the mesh holds of one bank, along the normal through one station.
struct Sounding {
  double offset = 0;  ///< of its surface
  double doubt = 0;   ///< 0 where the surface is clear and in the finest cells, and 1 where it is of no use
  double gas_pressure = 0;
  double gas_weight = 0;  ///< about the cells of pure gas from which that comes

  // Carried from the liquid to its surface.
  double stress = 0;  ///< with which it presses on that, over the ambient fluid's pressure at rest
  double blur = 0;    ///< that is too high by this times its second derivative along the film
  Vec2 velocity;

  // About a cell and a half deep, clear of the mesh's own film.
  double depth = 0;
  Vec2 deep_velocity;
  Vec2 deep_stress;  ///< the viscous one: half of xx less yy, and xy
};

/// By bank and station. The surfaces must be within a cell of where the line has them. Collective.
std::array<std::vector<Sounding>, 2> sound_banks(const Flow& flow, const MixedViscosity& viscosity,
                                                 const FilmLine& line, std::array<int, 2> parties);

}  // namespace velia
