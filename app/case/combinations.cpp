#include "app/case/combinations.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "app/case/columns.hpp"

namespace velia {
namespace {

/// One that the case uses.
struct Feature {
  std::string key;
  std::string_view name;
};

std::string section_of_tracer(const Case& read, const Tracer& tracer) {
  return read.impact ? tracer.name : "tracer." + tracer.name;
}

/// The key that makes a tracer touch another, which may be that other's.
std::string touching_key(Keys& keys, const Problem& problem, std::size_t tracer) {
  const auto key_of = [&](std::size_t k) { return "tracer." + problem.tracers[k].name + ".tension_with"; };
  const Touch& pair =
      *std::ranges::find_if(problem.touches, [&](const Touch& own) { return own.has(tracer); });
  return keys.typed(key_of(pair.first)) ? key_of(pair.first) : key_of(pair.second);
}

std::vector<Feature> liquid_features(Keys& keys, const Case& read) {
  const Problem& problem = read.problem;
  std::vector<Feature> features;
  const auto add_fluid = [&](const std::string& section, const Fluid& fluid) {
    if (fluid.curve) features.push_back({section + ".viscosity", "a viscosity that depends on the shear"});
    if (fluid.polymer) features.push_back({section + ".polymer", "a polymer"});
  };
  add_fluid("ambient", problem.ambient);
  for (const Tracer& tracer : problem.tracers) {
    const std::string section = section_of_tracer(read, tracer);
    add_fluid(section, tracer.fluid);
    if (tracer.surfactant) features.push_back({section + ".surfactant", "a surfactant"});
    if (!tracer.tension_formula.empty())
      features.push_back({section + ".surface_tension", "a tension that varies"});
  }
  if (!problem.touches.empty())
    features.push_back(
        {touching_key(keys, problem, problem.touches.front().first), "a tension between tracers"});
  return features;
}

void refuse(Keys& keys, const Feature& feature, std::string_view other) {
  keys.fault(feature.key,
             fmt::format("{} cannot be combined with {}; remove one of them", feature.name, other));
}

void refuse_in_reduced_models(Keys& keys, const Case& read, std::vector<Feature> features) {
  if (!read.impact) return;
  if (read.impact->shaking) features.push_back({"domain.shaking", "a shaken bath"});
  if (read.problem.film) features.push_back({"film.model", "a gas film"});
  if (read.impact->absorber > 0) features.push_back({"domain.absorber", "an absorber"});
  for (const auto& [key, name] : features)
    keys.fault(key, fmt::format(R"(the reduced models cannot have {}; use the model "dns")", name));
}

void refuse_with_touching(Keys& keys, const Problem& problem, std::size_t k) {
  const Tracer& tracer = problem.tracers[k];
  const Feature touching{touching_key(keys, problem, k), "a tension between tracers"};
  if (tracer.surfactant) refuse(keys, touching, "a surfactant on one of them");
  if (!tracer.tension_formula.empty()) refuse(keys, touching, "a formula for the tension of one of them");
  if (!tracer.inlets.empty()) refuse(keys, touching, "an inflow of one of them");
  for (const Side side : {west, east, south, north}) {
    if (problem.has_contact_angle(k, side)) refuse(keys, touching, "a contact angle other than 90 degrees");
  }
}

void refuse_with_surfactant(Keys& keys, const Case& read, const Tracer& tracer) {
  const Feature surfactant{section_of_tracer(read, tracer) + ".surfactant", "a surfactant"};
  const Refinement& refinement = read.problem.refinement;
  if (!tracer.inlets.empty()) refuse(keys, surfactant, "an inflow of its tracer");
  if (std::ranges::any_of(refinement.regions,
                          [&](const Region& own) { return own.max_level < refinement.max_level; }))
    refuse(keys, surfactant, "a mesh.region that lowers the level");
}

void refuse_with_film(Keys& keys, const Problem& problem, const std::vector<Feature>& liquids) {
  const Feature film{"film.model", "the lubrication model of the film"};
  for (const Feature& liquid : liquids) refuse(keys, film, liquid.name);
  if (problem.domain.geometry == Geometry::planar) refuse(keys, film, "a planar flow");
  if (problem.domain.periodic[1]) refuse(keys, film, "periodic sides");
  if (problem.ambient.viscosity == 0) refuse(keys, film, "an inviscid ambient fluid");
  if (problem.boundaries[south].hysteresis || problem.boundaries[north].hysteresis ||
      (problem.solid && problem.solid->hysteresis))
    refuse(keys, film, "advancing and receding angles");
}

void refuse_shared_names(Keys& keys, const Problem& problem) {
  for (const std::string& field : liquid_fields(problem)) {
    for (const std::string& key : {"tracer." + field, "scalar." + field}) {
      if (keys.typed(key)) keys.fault(key, "is the name of an output array in this case; choose another");
    }
  }
}

}  // namespace

void refuse_combinations(Keys& keys, const Case& read) {
  const Problem& problem = read.problem;
  const std::vector<Feature> features = liquid_features(keys, read);
  if (read.model != Model::dns) return refuse_in_reduced_models(keys, read, features);
  for (const Feature& feature : features) {
    if (problem.solid) refuse(keys, feature, "a rigid solid");
  }
  for (std::size_t k = 0; k < problem.tracers.size(); ++k) {
    if (problem.touches_any(k)) refuse_with_touching(keys, problem, k);
    if (problem.tracers[k].surfactant) refuse_with_surfactant(keys, read, problem.tracers[k]);
  }
  if (problem.film) refuse_with_film(keys, problem, features);
  refuse_shared_names(keys, problem);
}

}  // namespace velia
