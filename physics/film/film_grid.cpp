#include "physics/film/film_grid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace velia {

Resampling::Resampling(std::span<const double> from, std::span<const double> to, Parity parity) {
  const int count = static_cast<int>(from.size());
  stencils_.reserve(to.size());
  int above = 0;
  for (const double wanted : to) {
    const double place = std::clamp(wanted, -from.front(), from.back());
    while (above > 0 && from[above - 1] >= place) --above;
    while (from[above] < place) ++above;
    const int first = std::min(above - 2, count - 4);
    Stencil& stencil = stencils_.emplace_back();
    std::array<double, 4> at{};
    for (int k = 0; k < 4; ++k) {
      const bool mirrored = first + k < 0;
      stencil.points[k] = mirrored ? -1 - first - k : first + k;
      at[k] = mirrored ? -from[stencil.points[k]] : from[stencil.points[k]];
      stencil.weights[k] = mirrored ? static_cast<int>(parity) : 1;
    }
    for (int k = 0; k < 4; ++k) {
      const double a = at[(k + 1) % 4], b = at[(k + 2) % 4], c = at[(k + 3) % 4];
      stencil.weights[k] *=
          (place - a) * (place - b) * (place - c) / ((at[k] - a) * (at[k] - b) * (at[k] - c));
    }
  }
}

Along Resampling::operator()(const Along& values) const {
  Along found(stencils_.size(), 0);
  for (std::size_t n = 0; n < found.size(); ++n) {
    for (int k = 0; k < 4; ++k) found[n] += stencils_[n].weights[k] * values[stencils_[n].points[k]];
  }
  return found;
}

FilmGrid::FilmGrid(Along outer_ends) : ends(std::move(outer_ends)), centres(ends.size()) {
  for (int n = 0; n < size(); ++n) centres[n] = ends[n] - width(n) / 2;
}

// Each volume gets an equal part of the integral of 1 / width.
FilmGrid FilmGrid::graded(const Along& places, const Along& widths, double length) {
  Along at{0}, width{widths.front()};
  for (std::size_t n = 0; n < places.size() && places[n] < length; ++n) {
    at.push_back(places[n]);
    width.push_back(widths[n]);
  }
  at.push_back(length);
  width.push_back(width.back());
  Along counted(at.size(), 0);
  for (std::size_t n = 1; n < at.size(); ++n)
    counted[n] = counted[n - 1] + 2 * (at[n] - at[n - 1]) / (width[n] + width[n - 1]);

  Along ends(std::max(static_cast<std::size_t>(counted.back()) + 1, std::size_t{4}), length);
  for (std::size_t n = 1, piece = 1; n < ends.size(); ++n) {
    const double wanted = counted.back() * static_cast<double>(n) / static_cast<double>(ends.size());
    while (counted[piece] < wanted) ++piece;
    const double whole = counted[piece] - counted[piece - 1];
    const double part = wanted - counted[piece - 1];
    ends[n - 1] = at[piece - 1] + part * std::lerp(width[piece - 1], width[piece], part / whole / 2);
  }
  return FilmGrid(std::move(ends));
}

Along FilmGrid::wanted_widths(const Along& thickness, double widest) const {
  constexpr double volumes_a_feature = 4;  // in the length over which the thickness changes by itself
  constexpr double growth = 0.12;          // from one volume to the next, which also lets a feature move
  Along widths(size(), widest);
  for (int n = 0; n + 1 < size(); ++n) {
    const double inner = n > 0 ? (thickness[n] - thickness[n - 1]) / span(n - 1) : 0;
    const double outer = (thickness[n + 1] - thickness[n]) / span(n);
    const double slope = (inner + outer) / 2 / thickness[n];
    const double bend = std::abs(outer - inner) / width(n) / thickness[n];
    // Lubrication has no features narrower than the film is thick.
    const double feature = std::max(1 / std::sqrt(bend + slope * slope / 2 + 1e-300), thickness[n]);
    widths[n] = std::min(feature / volumes_a_feature, widest);
  }
  for (int n = 1; n < size(); ++n) widths[n] = std::min(widths[n], widths[n - 1] + growth * span(n - 1));
  for (int n = size() - 2; n >= 0; --n) widths[n] = std::min(widths[n], widths[n + 1] + growth * span(n));
  return widths;
}

}  // namespace velia
