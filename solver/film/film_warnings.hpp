#pragma once

#include "physics/film/lubrication.hpp"
#include "physics/flow/flow.hpp"
#include "solver/film/film_line.hpp"

// Warnings of what is outside the assumptions of the film's model.

namespace velia {

void warn_of_new_film(const FilmMaterials& materials, const FilmLine& line, Flow& flow);
/// Before the film advances to `next`.
void warn_of_speed(const Lubrication& film, const OuterFlow& next, Flow& flow);
/// These two come before the flow is told of the film's new state.
void warn_of_sharp_edge(const Lubrication& film, Flow& flow);
void warn_of_near_break(const Lubrication& film, Flow& flow);
void warn_of_compression(const Lubrication& film, Flow& flow);
void warn_of_dry_solid(Flow& flow);
void warn_of_other_film(Flow& flow);
/// For tracers that press on each other where the model has no film. Collective.
void look_for_other_films(Flow& flow);

}  // namespace velia
