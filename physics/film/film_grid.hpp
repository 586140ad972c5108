#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

namespace velia {

/// Values along a film.
using Along = std::vector<double>;

/// Smoothly from 1 at `whole` to 0 at `none`.
inline double fade(double value, double whole, double none) {
  const double t = std::clamp((none - value) / (none - whole), 0.0, 1.0);
  return t * t * (3 - 2 * t);
}

/// How a quantity goes on beyond the axis.
enum class Parity { even = 1, odd = -1 };

/// Cubic interpolation along a film. Beyond its last point a quantity is constant.
class Resampling {
 public:
  /// `from` ascends from above 0, and has at least four points.
  Resampling(std::span<const double> from, std::span<const double> to, Parity parity);
  Along operator()(const Along& values) const;

 private:
  struct Stencil {
    std::array<int, 4> points;
    std::array<double, 4> weights;
  };
  std::vector<Stencil> stencils_;
};

/// Finite volumes along a film, by the distance from the axis along it.
struct FilmGrid {
  FilmGrid() = default;
  explicit FilmGrid(Along outer_ends);
  /// Out to `length`, with about the given widths at the given places.
  static FilmGrid graded(const Along& places, const Along& widths, double length);

  int size() const { return static_cast<int>(ends.size()); }
  double width(int n) const { return ends[n] - (n > 0 ? ends[n - 1] : 0); }
  /// From a centre to the next, or to the film's end.
  double span(int n) const { return (n + 1 < size() ? centres[n + 1] : ends[n]) - centres[n]; }

  /// The widths that resolve a thickness, up to `widest`.
  Along wanted_widths(const Along& thickness, double widest) const;

  Along ends;  ///< each volume's outer one
  Along centres;
};

}  // namespace velia
