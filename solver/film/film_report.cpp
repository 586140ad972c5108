#include "solver/film/film_report.hpp"

#include <algorithm>

namespace velia {

void report_film(const Lubrication& film, const FilmLine& line, double elapsed, Flow& flow) {
  const FilmGrid& grid = film.grid();
  const Along& thickness = film.thickness();
  GasFilm& report = flow.film;
  report.profile.clear();
  double load = 0;
  for (int n = 0; n < grid.size(); ++n) {
    if (grid.centres[n] > film.length()) break;
    const double cells = grid.centres[n] / film.materials().cell;
    const Vec2 place{spline_at(line.x, cells, Parity::odd), spline_at(line.y, cells, Parity::even)};
    // The film's gap is flatter than the true one where it opens steeply.
    const double steeper = spline_at(line.offset[1], cells, Parity::even) -
                           spline_at(line.offset[0], cells, Parity::even) -
                           spline_at(film.gap(), cells, Parity::even);
    report.profile.push_back({place,
                              thickness[n] + steeper * fade(thickness[n] / film.materials().cell, 1, 0.5),
                              film.pressure()[n]});
    load += (film.pressure()[n] - film.pressure().back()) * place.x * grid.width(n);
  }
  report.on_axis = Resampling(grid.centres, Along{0}, Parity::even)(thickness).front();
  report.least = film.least();
  report.least_ever = std::min(report.least_ever, report.least);
  report.impulse += std::max(load, 0.0) * elapsed;
  report.axis_moment += std::max(load, 0.0) * elapsed * report.on_axis;
}

}  // namespace velia
