#pragma once

#include <cmath>

#include "app/simulation/summary.hpp"
#include "physics/flow/flow.hpp"

namespace velia {

/// Whether a film has broken and joined two bodies. An impact then has no sphere left to follow.
inline bool has_merged(const Flow& flow) { return std::isfinite(flow.film.joined_at); }

/// Adds what the model of the gas film found, once the summary has its contacts.
void add_film_results(const Case& simulated, const GasFilm& film, Summary& summary);

}  // namespace velia
