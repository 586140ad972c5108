#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "app/case/columns.hpp"
#include "app/case/forms.hpp"
#include "app/text/spelling.hpp"
#include "physics/flow/formula.hpp"

namespace velia {
namespace {

/// A study lists a metric beside these, under its bare name.
bool is_taken_by_studies(const std::string& name, bool impact) {
  constexpr std::string_view always =
      " status folder folders format_version velia_version title model method refine geometry dimensionless "
      "ended cause "
      "time_s outcome outcomes condition levels step_factors suggested_levels notes steps cell_steps "
      "numerics "
      "wall_time_s ranks warnings warning_text metrics radius_m finest_cell_m volume_drift energy_gain "
      "profile ";
  constexpr std::string_view of_impact =
      " touch_down_time_s impact_speed_m_s contact_time_s restitution max_depth_m pressing_time_s "
      "restitution_squared "
      "max_deformation min_film_m max_pole_depth_m bounces reynolds weber bond froude density_ratio "
      "time_unit_s "
      "capillary_length_m spring_period_s static_deflection_m max_slope ";
  const std::string word = ' ' + name + ' ';
  return always.find(word) != std::string::npos || (impact && of_impact.find(word) != std::string::npos);
}

/// A metric of a tracer's pieces asks for that column.
void check_formula(Keys& keys, const std::string& key, const std::string& text, Case& into) {
  try {
    const NamedFormula formula(text);
    if (formula.variables().empty()) keys.fault(key, "names no column of series.csv or trajectory.csv");
    for (const std::string& name : formula.variables()) {
      for (const Tracer& tracer : into.problem.tracers)
        into.instruments.pieces |= name == tracer.name + "_pieces";
      const std::vector<std::string> columns = all_columns(into);
      if (std::ranges::count(columns, name) > 0 ||
          !keys.sound({"tracer", "solid", "scalar", "probe", "gauge", "output"}))
        continue;
      const auto meant = nearest_name(name, columns);
      keys.fault(key, fmt::format("{} is no column of this run; {}", excerpt(name),
                                  meant ? fmt::format("did you mean {}?", *meant)
                                        : fmt::format("there are {}", fmt::join(columns, ", "))));
    }
  } catch (const std::invalid_argument& error) {
    keys.fault(key, fmt::format("cannot read the formula \"{}\": {}", excerpt(text), error.what()));
  }
}

ColumnMetric read_metric(Values& values, const std::string& key, Case& into) {
  Keys& keys = values.keys();
  ColumnMetric metric{.name = leaf_of(key), .formula = values.expression(key + ".of")};
  if (keys.sound({key + ".of"})) check_formula(keys, key + ".of", metric.formula, into);
  const std::vector<std::string> takes(ColumnMetric::take_names.begin(), ColumnMetric::take_names.end());
  metric.take = static_cast<ColumnMetric::Take>(values.choice(key + ".take", takes, required));
  for (const auto& [end, time] : {std::pair{".after", &metric.after}, {".before", &metric.before}}) {
    if (values.given(key + end))
      *time = values.quantity(key + end, dimension::time, Sign::not_negative, required);
  }
  if (keys.sound({key}) && metric.after >= metric.before)
    keys.fault(key + ".before", "must be later than after");
  const bool crosses = metric.take == ColumnMetric::Take::first_crossing;
  if (crosses || values.given(key + ".value")) metric.value = values.value_in_si(key + ".value");
  if (!crosses && keys.typed(key + ".value") && keys.sound({key + ".take"}))
    keys.fault(key + ".value", "only take = \"first_crossing\" has a value");
  return metric;
}

}  // namespace

void read_metrics(Values& values, Case& into) {
  Keys& keys = values.keys();
  for (const std::string& key : named_sections(keys, "metric")) {
    into.metrics.push_back(read_metric(values, key, into));
    const std::string name = leaf_of(key);
    const bool of_film =
        into.problem.film && (name == "min_film_m" || name == "film_axis_m" || name == "film_broke_s");
    if (of_film || is_taken_by_studies(name, into.impact.has_value()) || is_name_in_formulas(name) ||
        keys.typed("parameters." + name))
      keys.fault(key, "is the name of another result, a parameter or a function; give the metric another");
    if (into.model == Model::spring)
      keys.fault(key, "the spring model has no columns; use \"dns\" or \"km\"");
  }
}

}  // namespace velia
