#pragma once

#include <optional>

#include "physics/film/film_materials.hpp"
#include "physics/film/outer_flow.hpp"
#include "solver/film/axis_gaps.hpp"
#include "solver/film/film_line.hpp"
#include "solver/mixture/viscosity_mixing.hpp"

namespace velia {

/// In cells. The mesh resolves a gap that is wider than this.
inline constexpr double resolved_gap = 8;

FilmMaterials film_materials(const Problem& problem, std::array<int, 2> parties);

/// A short, level line in the gap, from which surveys can grow the film's.
FilmLine first_line(const AxisGap& gap, const FilmMaterials& materials);

/// Moves the line with the mesh's film over the time `elapsed`, lengthens or shortens it, and returns what
/// the mesh has along it. Nothing, if too few cells are left to tell. Collective.
std::optional<OuterFlow> survey_film(const Flow& flow, const MixedViscosity& viscosity,
                                     std::array<int, 2> parties, double elapsed, FilmLine& line);

}  // namespace velia
