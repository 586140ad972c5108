#pragma once

#include "physics/film/lubrication.hpp"
#include "physics/flow/flow.hpp"
#include "solver/film/film_line.hpp"

namespace velia {

/// Tells the flow of its film as it is now. The film has just advanced by `elapsed`.
void report_film(const Lubrication& film, const FilmLine& line, double elapsed, Flow& flow);

}  // namespace velia
