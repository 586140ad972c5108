#include "app/case/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "app/case/estimate.hpp"
#include "app/case/outline.hpp"

namespace velia {
namespace {

using Warnings = std::vector<std::string>;

/// Height functions span several cells, so they fail on a body that is not many cells across.
constexpr double fewest_cells_a_radius = 8;

void warn_of_coarse_mesh(const Problem& problem, const Tracer& tracer, Warnings& warnings) {
  double radius = unlimited;
  for (const Shape& shape : tracer.shapes) {
    if (const auto* spheroid = std::get_if<Spheroid>(&shape)) {
      radius = std::min({radius, spheroid->semi_axes.x, spheroid->semi_axes.y});
    }
  }
  const double cells = radius / problem.finest_cell();
  if (cells >= fewest_cells_a_radius) return;
  warnings.push_back(fmt::format(
      "\"{}\" has only {:.2g} cells a radius, so results will be rough; raise mesh.max_level to {} or more",
      tracer.name, cells,
      problem.refinement.max_level + std::ceil(std::log2(fewest_cells_a_radius / cells))));
}

/// Waves as long as the sphere's diameter carry most of what it radiates. They travel at the group velocity
/// of omega^2 = g k + (tension / density) k^3. Returns the nearest wall from which they take `time` to
/// return.
double safe_wall(const Impact& impact, double time) {
  const double k = std::numbers::pi / impact.radius;
  const double capillary = impact.surface_tension / impact.bath.density * k * k;
  const double group_velocity =
      (impact.gravity + 3 * capillary) / (2 * std::sqrt((impact.gravity + capillary) * k));
  return impact.radius + group_velocity * time / 2;
}

void warn_of_returning_waves(const Case& simulated, const Impact& impact, Warnings& warnings) {
  const bool dns = simulated.model == Model::dns;
  const double wall = dns ? impact.size : simulated.km.size * impact.radius;
  const auto warn_if_back_by = [&](double time, const char* when) {
    const double safe = safe_wall(impact, time);
    if (wall >= safe) return;
    warnings.push_back(fmt::format("waves will return from the wall {}; raise {} to \"{} R\" or more", when,
                                   dns ? "domain.size" : "km.size", std::ceil(safe / impact.radius)));
  };
  warn_if_back_by(rough_contact_time(impact), "before the contact ends");
  // The kinematic match judges its later contacts once it has them.
  if (dns && !simulated.stop_when_decided) {
    warn_if_back_by(simulated.problem.end_time, "before time.end, and disturb any later bounce");
  }
}

void warn_of_overlap(const Problem& problem, Warnings& warnings) {
  const double cell_size = problem.finest_cell();
  for (const Tracer& tracer : problem.tracers) {
    for (const Shape& shape : tracer.shapes) {
      const std::vector<OutlinePiece> pieces = outline(shape, problem.domain);
      const auto cuts = [&](const Shape& other) {
        return std::any_of(pieces.begin(), pieces.end(), [&](const OutlinePiece& piece) {
          return is_inside(other, piece.middle, cell_size);
        });
      };
      for (const Tracer& other : problem.tracers) {
        if (&other == &tracer || std::none_of(other.shapes.begin(), other.shapes.end(), cuts)) continue;
        warnings.push_back(fmt::format(
            R"(tracers "{}" and "{}" overlap at the start; move them apart, or make them shapes of one tracer)",
            tracer.name, other.name));
        return;
      }
    }
  }
}

void warn_of_rings(const Tracer& tracer, Warnings& warnings) {
  const bool off_axis = std::any_of(tracer.shapes.begin(), tracer.shapes.end(), [](const Shape& shape) {
    const auto* spheroid = std::get_if<Spheroid>(&shape);
    return spheroid != nullptr && spheroid->centre.x != 0;
  });
  if (!off_axis) return;
  warnings.push_back(fmt::format(
      "\"{}\" has a centre off the axis, which makes a ring; for a drop write centre = [0, height]",
      tracer.name));
}

/// Cyrillic or Chinese that was read as Windows-1252 comes out as runs of U+0080 to U+00FF.
void warn_of_garbled_title(const std::string& title, Warnings& warnings) {
  int run = 0;
  for (const char byte : title) {
    if ((byte & 0xC0) != 0x80) run = byte == '\xC2' || byte == '\xC3' ? run + 1 : 0;
    if (run < 4) continue;
    warnings.emplace_back(
        "the title looks garbled, as if its code page were not Western; save the file as UTF-8");
    return;
  }
}

}  // namespace

std::vector<std::string> find_warnings(const Case& simulated) {
  Warnings warnings;
  warn_of_garbled_title(simulated.title, warnings);
  const auto& impact = simulated.impact;
  if (impact && simulated.model != Model::spring) warn_of_returning_waves(simulated, *impact, warnings);
  if (simulated.model != Model::dns) return warnings;

  const Problem& problem = simulated.problem;
  for (const Tracer& tracer : problem.tracers) {
    warn_of_coarse_mesh(problem, tracer, warnings);
    if (problem.domain.geometry == Geometry::axisymmetric) warn_of_rings(tracer, warnings);
  }
  warn_of_overlap(problem, warnings);
  return warnings;
}

}  // namespace velia
