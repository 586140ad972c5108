#include "app/simulation/film_results.hpp"

#include <algorithm>

#include "app/case/impact_limits.hpp"

namespace velia {
namespace {

std::optional<double> if_finite(double value) {
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

/// The last that had begun by then. A film may break before the first impact has touched down.
ImpactMetrics& contact_at(double time, std::vector<ImpactMetrics>& contacts) {
  const auto begun = [&](const ImpactMetrics& own) {
    return own.touch_down_time.value_or(unlimited) <= time;
  };
  return *std::find_if(contacts.rbegin(), contacts.rend() - 1, begun);
}

}  // namespace

void add_film_results(const Case& simulated, const GasFilm& film, Summary& summary) {
  summary.film = {if_finite(film.least_ever), if_finite(film.mean_on_axis()), if_finite(film.broke_at)};
  if (!std::isfinite(film.least_ever)) {
    summary.warnings.emplace_back(
        "film.model found no film. One forms where two tracers, or a tracer and a dry no-slip floor, lid or "
        "solid, start at least a cell apart on the axis and come within 7 cells. Each must be 3 cells deep "
        "there");
  }
  if (!simulated.impact || summary.contacts.empty()) return;
  // The trajectory's rows may miss the thinnest moment.
  if (summary.contacts.size() == 1) summary.contacts.front().min_film = summary.film->least;
  if (!std::isfinite(film.broke_at)) return;
  ImpactMetrics& contact = contact_at(film.broke_at, summary.contacts);
  contact.min_film = 0;
  if (simulated.impact->rigid || is_pseudo_solid(*simulated.impact)) return;
  contact.outcome = Outcome::merge;
  contact.decided = true;
}

}  // namespace velia
