#pragma once

#include <functional>
#include <limits>
#include <optional>

#include "postprocess/film/film.hpp"

namespace velia::film {

/// The part of a film that the user chose. Places are counted from the corner of the crop.
class Clip {
 public:
  struct Choice {
    std::optional<Box> crop;
    int first = 0;
    int last = std::numeric_limits<int>::max();
  };

  /// `on_read` hears each frame's number. Throws FilmError if the choice lies outside the film.
  Clip(Film& film, const Choice& choice, std::function<void(int)> on_read);

  /// Returns false past the last frame.
  bool read(int frame, Image& image);

  int first() const { return choice_.first; }
  double tick(int frame) const { return film_.tick(frame); }
  Point corner() const {
    return choice_.crop ? Point{1.0 * choice_.crop->left, 1.0 * choice_.crop->top} : Point{};
  }

 private:
  Film& film_;
  Choice choice_;
  std::function<void(int)> on_read_;
  Image whole_;
  int width_ = 0;
  int height_ = 0;
};

}  // namespace velia::film
