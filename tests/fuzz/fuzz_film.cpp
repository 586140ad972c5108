// A film is read, or else refused with a FilmError. The first byte says what the rest is: an image in a
// folder (I), the header of a .mraw (H), a film to track as well (T), or any other film.
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "postprocess/film/read/formats.hpp"
#include "postprocess/film/track/track.hpp"

namespace {

namespace fs = std::filesystem;
using namespace velia::film;

void read_and_track(const fs::path& path, bool tracks) {
  const std::unique_ptr<Film> film = open_film(path);
  Image image;
  for (int frame = 0; frame < 8 && film->read(frame, image); ++frame) {
    if (image.pixels.empty() || std::ssize(image.pixels) != std::int64_t{image.width} * image.height)
      std::abort();
    if (image.pixels.size() > 4096) return;
  }
  if (!tracks) return;
  Clip clip(*film, {.last = 7}, [](int) {});
  const Survey survey = survey_film(clip, {});
  track_sphere(clip, survey, {.radius = survey.look.radius, .gravity = 0.01});
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const fs::path folder = fs::temp_directory_path() / ("velia-fuzz-" + std::to_string(getpid()));
  const char* name = data[0] == 'I' ? "1.png" : data[0] == 'H' ? "film.cih" : "film";
  fs::create_directory(folder);
  std::ofstream(folder / name)
      .write(reinterpret_cast<const char*>(data + 1), static_cast<std::streamsize>(size - 1));
  if (data[0] == 'H') std::ofstream(folder / "film.mraw") << std::string(1536, 'x');
  try {
    read_and_track(data[0] == 'I' ? folder : folder / name, data[0] == 'T');
  } catch (const FilmError& refusal) {
    if (*refusal.what() == '\0') std::abort();
  }
  fs::remove_all(folder);
  return 0;
}
