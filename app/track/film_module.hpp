#pragma once

#include "postprocess/film/film.hpp"

namespace velia {

/// Loads the readers of films for the rest of the process. Throws InputError if this build has none.
const film::Codecs& load_film_module();

}  // namespace velia
