#include "app/case/solid_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/case/boundary_keys.hpp"
#include "app/case/estimate.hpp"
#include "app/case/outline.hpp"
#include "physics/flow/formula.hpp"
#include "physics/interface/fraction_view.hpp"
#include "physics/solid/cut_mesh.hpp"
#include "physics/solid/solid_distance.hpp"
#include "physics/solid/wetting_failure.hpp"

namespace velia {
namespace {

using Warnings = std::vector<std::string>;

// The mesh sees a solid only at its vertices, so a thinner part has holes, and a thinner gap is shut.
void warn_of_thin_parts(const Problem& problem, Warnings& warnings) {
  const Solid& solid = *problem.solid;
  const Domain& domain = problem.domain;
  const SolidDistance distance(problem, 0);
  const double reach = 1.5 * problem.finest_cell();
  const auto in_domain = [&](Vec2 point) {
    const Vec2 offset = point - domain.origin;
    return offset.x > 0 && offset.y > 0 && offset.x < domain.size.x && offset.y < domain.size.y;
  };
  double whole = 0;
  double thin = 0;
  for (const auto& [middle, length] :
       outline(Tracer{.shapes = solid.shapes, .without = solid.without}, domain)) {
    if (std::abs(distance(middle)) > reach / 2) continue;  // within another of its shapes
    whole += length;
    for (const double sense : {-1, 1}) {
      const Vec2 probe = middle + sense * reach * distance.normal(middle);
      if (in_domain(probe) && sense * distance(probe) < 0) thin += length;
    }
  }
  if (thin <= 0.1 * whole) return;
  warnings.push_back(
      fmt::format(R"(parts of "{}", or gaps in it, are under 1.5 cells thick, so the fluid may pass )"
                  "through it or be shut out; thicken them, or raise mesh.max_level",
                  solid.name));
}

Passage foreseen_passage(const Problem& problem, std::size_t tracer) {
  return {problem, tracer, prescribed_speed(problem) + length(problem.tracers[tracer].velocity)};
}

std::string film_warning(const Problem& problem, std::size_t tracer, bool in_doubt,
                         std::string_view how_far) {
  return fmt::format(
      R"("{}" meets "{}" too fast for this mesh to show where the liquid leaves it. A model of the gas film )"
      "decides that, so {}a cavity's width and drag may be off by half; raise mesh.max_level{}",
      problem.solid->name, problem.tracers[tracer].name,
      in_doubt ? "whether a cavity forms is in doubt, and " : "", how_far);
}

void warn_of_unresolved_film(const Problem& problem, Warnings& warnings) {
  for (std::size_t k = 0; k < problem.tracers.size(); ++k) {
    if (problem.tracers[k].tension == 0) continue;
    const Passage passage = foreseen_passage(problem, k);
    if (!passage.is_unresolved()) continue;
    const double level = problem.refinement.max_level +
                         std::ceil(std::log2(passage.cell_weber / Passage::most_resolved_weber));
    warnings.push_back(
        film_warning(problem, k, passage.over_limit < 1.5, fmt::format(" to {} or more", level)));
    return;
  }
}

}  // namespace

std::optional<std::string> unforeseen_film_warning(const Flow& flow) {
  const Problem& problem = flow.problem;
  for (std::size_t k = 0; k < problem.tracers.size(); ++k) {
    if (problem.tracers[k].tension == 0 || !Passage(problem, k, passing_speed(flow, k)).is_unresolved())
      continue;
    if (foreseen_passage(problem, k).is_unresolved()) continue;
    const auto has_interface = [&](Cell cell) {
      return flow.cut.open[cell] > 0 && flow.cut.open[cell] < 1 && is_mixed(flow.fractions[k][cell], 0.01);
    };
    if (flow.mesh.communicator().any(std::ranges::any_of(flow.cut.band, has_interface)))
      return film_warning(problem, k, true, "");
  }
  return std::nullopt;
}

// A solid that reaches a side, or goes beyond it, leaves no gap there.
std::optional<std::string> narrow_gap_warning(const Flow& flow) {
  constexpr double fewest_cells = 2;
  for (const Side side : {south, north, west, east}) {
    const double cells = gap_to_side(flow, side) / flow.problem.finest_cell();
    const bool is_axis = side == west && flow.mesh.grid().axisymmetric();
    if (cells < 1e-6 || cells >= fewest_cells || is_axis || flow.problem.boundaries[side].is_open()) continue;
    return fmt::format(
        R"(the gap between "{}" and the {} of the domain is at times under {} cells, so the flow in it and )"
        "the force that it causes are not resolved; raise mesh.max_level",
        flow.problem.solid->name, side_names()[side], fewest_cells);
  }
  return std::nullopt;
}

std::string landing_warning(const Flow& flow) {
  return fmt::format(
      R"(the run ended early, when "{}" came within a cell of the {} of the domain. A solid can )"
      "neither strike a side nor leave; move the side away, or raise mesh.max_level to follow it nearer",
      flow.problem.solid->name, side_names()[side_reached(flow).value_or(south)]);
}

std::vector<std::string> solid_warnings(const Problem& problem) {
  Warnings warnings;
  warn_of_thin_parts(problem, warnings);
  warn_of_unresolved_film(problem, warnings);
  return warnings;
}

}  // namespace velia
