#include "app/case/columns.hpp"

#include <fmt/format.h>

#include "app/case/boundary_keys.hpp"
#include "physics/flow/flow.hpp"

namespace velia {

std::string column_name(const Case& simulated, std::string_view name, std::string_view unit) {
  return simulated.dimensionless ? std::string(name) : fmt::format("{}_{}", name, unit);
}

std::vector<std::string> series_columns(const Case& simulated, const std::vector<std::string>& fields) {
  const Problem& problem = simulated.problem;
  // A planar flow's volumes, areas, forces and energies are per unit of length.
  const bool planar = problem.domain.geometry == Geometry::planar;
  const char* energy = planar ? "J_m" : "J";
  const char* force = planar ? "N_m" : "N";
  std::vector<std::string> names;
  const auto add = [&](const std::string& name, std::string_view unit) {
    names.push_back(column_name(simulated, name, unit));
  };
  add("time", "s");
  for (const char* name : {"kinetic_energy", "potential_energy", "surface_energy"}) add(name, energy);
  add("max_speed", "m_s");
  names.emplace_back("cells");
  for (const Tracer& tracer : problem.tracers) {
    add(tracer.name + "_volume", planar ? "m2" : "m3");
    add(tracer.name + "_area", planar ? "m" : "m2");
    for (const char* name : {"_x", "_y"}) add(tracer.name + name, "m");
    for (const char* name : {"_u", "_v"}) add(tracer.name + name, "m_s");
    for (const char* name : {"_x_min", "_x_max", "_y_min", "_y_max"}) add(tracer.name + name, "m");
  }
  if (const auto& solid = problem.solid) {
    add(solid->name + "_y", "m");
    add(solid->name + "_v", "m_s");
    add(solid->name + "_force_y", force);
  }
  for (const std::string& field : fields) {
    for (const char* name : {"_mean", "_min", "_max"}) names.push_back(field + name);
  }
  for (const Account account : accounts_of(problem)) add(std::string(name_of(account)), energy);
  if (problem.film) {
    for (const char* name : {"film_axis", "film_least"}) add(name, "m");
  }
  add("dissipated_energy", energy);

  const Instruments& instruments = simulated.instruments;
  for (const Probe& probe : instruments.probes) {
    for (const char* name : {"_u", "_v"}) add(probe.name + name, "m_s");
    add(probe.name + "_pressure", "Pa");
    for (const std::string& field : fields) names.push_back(probe.name + '_' + field);
  }
  for (const Gauge& gauge : instruments.gauges) add(gauge.name + (gauge.axis == 0 ? "_y" : "_x"), "m");
  for (const Side side : instruments.walls) {
    for (const char* name : {"_force_x", "_force_y"}) add(side_names()[side] + name, force);
  }
  for (const Tracer& tracer : problem.tracers) {
    if (instruments.pieces) names.push_back(tracer.name + "_pieces");
  }
  return names;
}

std::vector<std::string> liquid_fields(const Problem& problem) {
  std::vector<std::string> names;
  for (const Tracer& tracer : problem.tracers) {
    if (tracer.has_varying_tension()) names.push_back(tracer.name + "_tension");
    if (tracer.surfactant)
      names.insert(names.end(), {tracer.name + "_coverage", tracer.name + "_surfactant"});
  }
  if (problem.has_flow_curves()) names.emplace_back("viscosity");
  if (problem.has_polymers())
    names.insert(names.end(), polymer_stress_names.begin(), polymer_stress_names.end());
  return names;
}

std::vector<std::string> series_columns(const Case& simulated) {
  std::vector<std::string> fields;
  for (const Scalar& scalar : simulated.problem.scalars) fields.push_back(scalar.name);
  for (std::string& name : liquid_fields(simulated.problem)) fields.push_back(std::move(name));
  return series_columns(simulated, fields);
}

std::vector<std::string> all_columns(const Case& simulated) {
  std::vector<std::string> names =
      simulated.model == Model::dns ? series_columns(simulated) : std::vector<std::string>();
  if (!simulated.impact) return names;
  for (const std::string& name : Parameters::names_in(std::string(trajectory_columns))) names.push_back(name);
  names.emplace_back("force_N");
  if (simulated.impact->rigid && simulated.model == Model::dns) names.emplace_back("wetted_angle_deg");
  return names;
}

}  // namespace velia
