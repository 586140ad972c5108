#include "app/run/instrument_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "app/case/boundary_keys.hpp"
#include "app/case/columns.hpp"
#include "app/case/shape_warnings.hpp"
#include "postprocess/measure/sampling.hpp"
#include "postprocess/measure/wall_force.hpp"

namespace velia {
namespace {

/// Each after its comma. One that is undefined is empty.
std::string cells_of(const std::vector<double>& values) {
  std::string text;
  for (const double value : values) text += std::isfinite(value) ? fmt::format(",{}", value) : ",";
  return text;
}

/// From names with their units, or with none.
std::string header_of(const Case& simulated,
                      const std::vector<std::pair<std::string, std::string>>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const auto& [name, unit] : columns)
    names.push_back(unit.empty() ? name : column_name(simulated, name, unit));
  return fmt::format("{}\n", fmt::join(names, ","));
}

}  // namespace

std::string instrument_cells(const Instruments& instruments, const Flow& flow, const BodyLedger& ledger) {
  std::string text;
  std::vector<Vec2> points(instruments.probes.size());
  std::ranges::transform(instruments.probes, points.begin(), &Probe::point);
  for (const Sample& sample : sample_flow(flow, points))
    text += cells_of({sample.velocity.x, sample.velocity.y, sample.pressure}) + cells_of(sample.fields);
  for (const Gauge& gauge : instruments.gauges)
    text += cells_of({farthest_crossing(flow, gauge.tracer, gauge.axis, gauge.place)});
  for (const Side side : instruments.walls) {
    const Vec2 force = wall_force(flow, side);
    text += cells_of({force.x, force.y});
  }
  for (int k = 0; instruments.pieces && k < std::ssize(flow.fractions); ++k) {
    const auto is_piece = [&](const Body& body) { return !body.is_ambient && body.tracer == k; };
    text += fmt::format(",{}", std::ranges::count_if(ledger.bodies, is_piece));
  }
  return text;
}

std::string line_header(const Case& simulated, const Flow& flow) {
  std::vector<std::pair<std::string, std::string>> columns{
      {"time", "s"}, {"x", "m"},         {"y", "m"},          {"u", "m_s"},
      {"v", "m_s"},  {"pressure", "Pa"}, {"vorticity", "1_s"}};
  for (const std::string& name : sampled_names(flow)) {
    // In a dimensionless case a tracer may be called as one of the above.
    const bool is_taken =
        std::ranges::count(columns, name, [](const auto& column) { return column.first; }) > 0;
    columns.emplace_back(is_taken ? name + "_field" : name, "");
  }
  return header_of(simulated, columns);
}

std::string line_rows(const SampledLine& line, const Flow& flow) {
  std::vector<Vec2> points(line.points);
  for (int n = 0; n < line.points; ++n) {
    for (const int axis : {0, 1})
      points[n][axis] = std::lerp(line.from[axis], line.to[axis], n / (line.points - 1.0));
  }
  std::string text;
  auto point = points.begin();
  for (const Sample& s : sample_flow(flow, points)) {
    text += fmt::to_string(flow.time) +
            cells_of({point->x, point->y, s.velocity.x, s.velocity.y, s.pressure, s.vorticity}) +
            cells_of(s.shares) + cells_of(s.fields) + '\n';
    ++point;
  }
  return text;
}

std::string film_header(const Case& simulated) {
  return header_of(simulated,
                   {{"time", "s"}, {"x", "m"}, {"y", "m"}, {"thickness", "m"}, {"pressure", "Pa"}});
}

std::string film_rows(const Flow& flow) {
  std::string text;
  for (const auto& [place, thickness, pressure] : flow.film.profile)
    text += fmt::to_string(flow.time) + cells_of({place.x, place.y, thickness, pressure}) + '\n';
  return text;
}

std::string drops_header(const Case& simulated) {
  const bool planar = simulated.problem.domain.geometry == Geometry::planar;
  return header_of(simulated, {{"time", "s"},
                               {"id", ""},
                               {"tracer", ""},
                               {"kind", ""},
                               {"volume", planar ? "m2" : "m3"},
                               {"x", "m"},
                               {"y", "m"},
                               {"u", "m_s"},
                               {"v", "m_s"},
                               {"cells_per_radius", ""},
                               {"resolved", ""}});
}

std::string drops_rows(const Problem& problem, const BodyLedger& ledger, double time) {
  std::vector<Body> bodies = ledger.bodies;
  std::ranges::sort(bodies, {}, &Body::id);
  std::string text;
  for (const Body& body : bodies) {
    if (body.spans) continue;
    const bool is_lighter = (body.is_ambient ? -1 : 1) * problem.excess_density(body.tracer) < 0;
    const double cells = body.radius / body.cell_size;
    text += fmt::format(
        "{},{},{},{}{},{:d}\n", time, body.id, problem.tracers[body.tracer].name,
        is_lighter ? "bubble" : "drop",
        cells_of({body.volume, body.centroid.x, body.centroid.y, body.velocity.x, body.velocity.y, cells}),
        cells >= fewest_cells_a_radius);
  }
  return text;
}

std::string contacts_table(const Case& simulated, const BodyLedger& ledger) {
  const Problem& problem = simulated.problem;
  const auto name_of = [&](int party) {
    if (party == Contact::solid) return problem.solid ? problem.solid->name : "";
    return party < 0 ? side_names()[Contact::wall(party)] : problem.tracers[party].name;
  };
  std::string text = header_of(
      simulated,
      {{"first", ""}, {"second", ""}, {"start", "s"}, {"end", "s"}, {"first_id", ""}, {"second_id", ""}});
  for (const Contact& contact : ledger.contacts) {
    text += fmt::format("{},{}{},{},{}\n", name_of(contact.first), name_of(contact.second),
                        cells_of({contact.start, contact.end}), contact.first_id,
                        contact.second_id > 0 ? fmt::to_string(contact.second_id) : "");
  }
  return text;
}

}  // namespace velia
