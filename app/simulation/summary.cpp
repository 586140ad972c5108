#include "app/simulation/summary.hpp"

#include "app/text/json.hpp"
#include "physics/reduced/spring_model.hpp"
#include "support/output_file.hpp"

namespace velia {
namespace {

constexpr int format_version = 1;

Json contact_json(const ImpactMetrics& contact) {
  Json json;
  json["outcome"] = outcome_name(contact.outcome);
  json["touch_down_time_s"] = or_null(contact.touch_down_time);
  json["impact_speed_m_s"] = or_null(contact.impact_speed);
  json["contact_time_s"] = or_null(contact.contact_time);
  json["restitution"] = or_null(contact.restitution);
  json["max_depth_m"] = or_null(contact.max_depth);
  json["pressing_time_s"] = or_null(contact.pressing_time);
  json["restitution_squared"] = or_null(contact.restitution_squared);
  json["max_deformation"] = or_null(contact.max_deformation);
  json["min_film_m"] = or_null(contact.min_film);
  json["max_pole_depth_m"] = or_null(contact.max_pole_depth);
  return json;
}

Json scales_json(const Impact& impact) {
  Json json;
  json["reynolds"] = impact.reynolds();
  json["weber"] = impact.weber();
  json["bond"] = impact.bond();
  json["froude"] = impact.froude();
  json["density_ratio"] = impact.density_ratio();
  json["radius_m"] = impact.radius;
  json["time_unit_s"] = impact.time_unit();
  json["capillary_length_m"] = or_null(capillary_length(impact));
  const auto spring = static_spring(impact);
  json["spring_period_s"] = spring ? Json(spring->period) : Json();
  json["static_deflection_m"] = spring ? Json(spring->static_deflection) : Json();
  return json;
}

/// The keys of an impact. Other cases have them too, as nulls.
Json impact_json(const Case& simulated, const Summary& summary) {
  Json json = contact_json(summary.contacts.empty() ? ImpactMetrics{} : summary.contacts.front());
  json["bounces"] = Json::array();
  for (std::size_t k = 1; k < summary.contacts.size(); ++k) {
    json["bounces"].push_back(contact_json(summary.contacts[k]));
  }
  json.update(scales_json(simulated.impact.value_or(Impact{})));
  if (simulated.impact) return json;
  for (Json& value : json) value = nullptr;
  return json;
}

Json bouncing_json(const Shaking& shaking, const Bouncing& bouncing) {
  Json json;
  json["shaking_frequency_Hz"] = shaking.frequency;
  json["shaking_amplitude"] = shaking.amplitude;
  json["shaking_phase_deg"] = shaking.phase / right_angle * 90;
  json["bouncing_mode"] = bouncing.mode.empty() ? Json() : Json(bouncing.mode);
  json["mode_periods"] = or_null(bouncing.periods);
  json["mode_contacts"] = or_null(bouncing.contacts_a_cycle);
  json["contact_periods"] = or_null(bouncing.contact_periods);
  json["pushes"] = Json::array();
  for (const auto [start, end] : bouncing.pushes)
    json["pushes"].push_back({{"start_s", start}, {"end_s", end}});
  return json;
}

/// A shortcut that did not act is left out.
Json shortcuts_json(const Case& simulated, const NumericsRecord& record) {
  Json json = Json::object();
  for (std::size_t k = 0; k < record.slowing.size(); ++k) {
    const NumericsRecord::Slowing& slowing = record.slowing[k];
    if (slowing.steps == 0) continue;
    json["slowed_ripples"][simulated.problem.tracers[k].name] = {
        {"share_of_steps", slowing.steps / record.steps},
        {"mean_factor", slowing.sum / slowing.steps},
        {"max_factor", slowing.most}};
  }
  if (record.loosely_solved > 0)
    json["loose_solves"] = {{"share_of_steps", record.loosely_solved / record.steps}};
  if (record.without_dissipation > 0)
    json["held_dissipation"] = {{"share_of_steps", record.without_dissipation / record.steps}};
  if (record.gas_leeway > 1) json["coarse_gas"] = {{"max_factor", record.gas_leeway}};
  if (simulated.far_field_levels > 0) json["coarse_far_field"] = {{"levels", simulated.far_field_levels}};
  return json;
}

Json numerics_json(const Case& simulated, const NumericsRecord& record) {
  Json json{{"shortcuts", shortcuts_json(simulated, record)}, {"step_limits", Json::object()}};
  for (std::size_t n = 0; n < limit_names.size(); ++n) {
    if (record.set_by[n] > 0)
      json["step_limits"][std::string(limit_names[n])] = record.set_by[n] / record.steps;
  }
  json["creeping_share"] = record.steps > 0 ? record.creeping / record.steps : 0;
  return json;
}

Json profile_json(const RunProfile& profile) {
  const Profile& spent = profile.spent;
  Json json;
  for (const auto& [task, seconds] : spent.timers.seconds()) json["seconds"][task] = seconds;
  if (!profile.of_dns()) return json;
  json["steps"] = spent.steps;
  json["regrids"] = spent.regrids;
  json["pressure_iterations_per_step"] = profile.per_step(spent.pressure_iterations);
  json["viscous_iterations_per_step"] = profile.per_step(spent.viscous_iterations);
  json["messages_per_step"] = profile.per_step(spent.traffic.messages);
  json["bytes_per_step"] = profile.per_step(spent.traffic.bytes);
  json["reductions_per_step"] = profile.per_step(spent.traffic.reductions);
  json["peak_cells"] = profile.peak_cells;
  json["start_up_memory_bytes"] = static_cast<std::int64_t>(profile.start_up_memory);
  json["peak_memory_bytes"] = static_cast<std::int64_t>(profile.peak_memory);
  json["busiest_rank_memory_bytes"] = static_cast<std::int64_t>(profile.busiest_memory);
  return json;
}

}  // namespace

Json summary_json(const Case& simulated, const Summary& summary) {
  Json json;
  json["format_version"] = format_version;
  json["velia_version"] = VELIA_VERSION;
  json["title"] = simulated.title;
  json["model"] = model_name(simulated.model);
  json["geometry"] = simulated.problem.domain.geometry == Geometry::planar ? "planar" : "axisymmetric";
  json["dimensionless"] = simulated.dimensionless;
  json["ended"] = ending_names.at(static_cast<std::size_t>(summary.ending));
  json["cause"] = summary.cause.empty() ? Json() : Json(summary.cause);
  json["time_s"] = or_null(summary.time);
  json.update(impact_json(simulated, summary));
  if (const auto& impact = simulated.impact; impact && impact->shaking)
    json.update(bouncing_json(*impact->shaking, summary.bouncing.value_or(Bouncing{})));
  if (simulated.problem.film) {
    const FilmSummary film = summary.film.value_or(FilmSummary{});
    if (!simulated.impact) json["min_film_m"] = or_null(film.least);
    json["film_axis_m"] = or_null(film.on_axis);
    json["film_broke_s"] = or_null(film.broke_at);
  }
  json["max_slope"] = or_null(summary.max_slope);
  for (const auto& [key, value] : summary.model_values) json[key] = or_null(value);
  json["metrics"] = Json::object();
  for (const ColumnMetric& metric : simulated.metrics) json["metrics"][metric.name] = nullptr;
  for (const auto& [name, value] : summary.metrics) json["metrics"][name] = or_null(value);
  json["volume_drift"] = or_null(summary.volume_drift);
  json["energy_gain"] = or_null(summary.energy_gain);
  json["finest_cell_m"] = or_null(summary.finest_cell);
  json["steps"] = or_null(summary.steps);
  json["cell_steps"] = or_null(summary.cell_steps);
  json["numerics"] = summary.numerics ? numerics_json(simulated, *summary.numerics) : Json();
  json["wall_time_s"] = summary.wall_time;
  json["ranks"] = summary.ranks;
  json["warnings"] = simulated.warnings;
  for (const std::string& warning : summary.warnings) json["warnings"].push_back(warning);
  if (summary.profile) json["profile"] = profile_json(*summary.profile);
  return json;
}

void write_summary(const std::filesystem::path& path, const Case& simulated, const Summary& summary) {
  replace_file(path, json_text(summary_json(simulated, summary)));
}

}  // namespace velia
