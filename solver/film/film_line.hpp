#pragma once

#include <array>
#include <vector>

#include "mesh/grid.hpp"
#include "physics/film/film_grid.hpp"

namespace velia {

/// A smooth line in a film, from the axis outwards. Its stations are a cell apart, and half a cell from the
/// axis.
struct FilmLine {
  Along x;
  Along y;
  std::array<Along, 2> offset;  ///< of the lower and the upper bank's surface, along the normal

  int size() const { return static_cast<int>(x.size()); }
  Vec2 point(int n) const { return n < 0 ? Vec2{-x[0], y[0]} : Vec2{x[n], y[n]}; }
  Vec2 tangent(int n) const {
    const Vec2 along =
        n + 1 < size() ? point(n + 1) - point(n - 1) : 3 * point(n) - 4 * point(n - 1) + point(n - 2);
    return 1 / length(along) * along;
  }
  /// Towards the upper bank.
  Vec2 normal(int n) const {
    const Vec2 along = tangent(n);
    return {-along.y, along.x};
  }
};

}  // namespace velia
