// The module's one exported name.
#include "postprocess/film/read/codec.hpp"
#include "postprocess/film/read/formats.hpp"

extern "C" [[gnu::visibility("default")]] const velia::film::Codecs velia_film_codecs{
    velia::film::open_film, velia::film::encode_png};
