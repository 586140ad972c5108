#include "app/run/tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "app/case/columns.hpp"
#include "postprocess/metrics/sphere_force.hpp"

namespace velia {
namespace {

std::string trajectory_cells(const ImpactSample& s) {
  return fmt::format("{},{},{},{},{},{},{},{},{:d},{:d}", s.time, s.centre, s.velocity, s.south_pole,
                     s.north_pole, s.equator, s.surface_centre, s.film ? fmt::to_string(*s.film) : "",
                     s.touching, s.covered);
}

constexpr std::string_view wetted_column = ",wetted_angle_deg";

std::string optional_cell(std::optional<double> value) { return value ? fmt::format(",{}", *value) : ","; }

/// The force on the sphere and what follows it, for the last of the samples.
std::string force_cell(const Impact& impact, Samples samples) {
  return optional_cell(latest_force(impact, samples)) +
         (impact.rigid ? optional_cell(samples.back().wetted_angle) : "") + '\n';
}

/// Takes a cell and its separator off the front of the text.
std::optional<double> take_cell(std::string_view& text, char separator = ',') {
  double value = 0;
  const std::size_t length = std::from_chars(text.data(), text.data() + text.size(), value).ptr - text.data();
  if (length == text.size() || text[length] != separator)
    throw std::runtime_error("the trajectory is malformed");
  text.remove_prefix(length + 1);
  return length > 0 ? std::optional(value) : std::nullopt;
}

template <class Row>
TextSource table_of(std::string header, std::size_t rows, Row row) {
  return [header = std::move(header), rows, row](const TextSink& sink) {
    std::string piece = header;
    for (std::size_t n = 0; n < rows; ++n) {
      if (piece.size() > text_piece_bytes) sink(std::exchange(piece, {}));
      piece += row(n);
    }
    sink(piece);
  };
}

std::string sample_header(bool rigid) {
  return fmt::format("{}{}\n", trajectory_columns, rigid ? wetted_column : "");
}

ImpactSample parse_sample(std::string_view line, bool rigid) {
  ImpactSample s;
  for (double* value :
       {&s.time, &s.centre, &s.velocity, &s.south_pole, &s.north_pole, &s.equator, &s.surface_centre}) {
    *value = take_cell(line).value_or(0);
  }
  s.film = take_cell(line);
  s.touching = take_cell(line) == 1;
  s.covered = take_cell(line, rigid ? ',' : '\n') == 1;
  if (rigid) s.wetted_angle = take_cell(line, '\n');
  return s;
}

}  // namespace

TextSource trajectory_table(const Impact& impact, Samples samples, std::span<const ModelColumn> columns) {
  std::string header(trajectory_columns);
  for (const ModelColumn& column : columns) header += fmt::format(",{}", column.name);
  const bool has_force = std::ranges::count(columns, "force_N", &ModelColumn::name) > 0;
  if (!has_force) header += fmt::format(",force_N{}", impact.rigid ? wetted_column : "");
  return table_of(header + '\n', samples.size(), [=](std::size_t row) {
    std::string text = trajectory_cells(samples[row]);
    for (const ModelColumn& column : columns) text += fmt::format(",{}", column.values.at(row));
    return text + (has_force ? "\n" : force_cell(impact, samples.first(row + 1)));
  });
}

std::string trajectory_row(const Impact& impact, Samples samples) {
  return trajectory_cells(samples.back()) + force_cell(impact, samples);
}

TextSource sample_table(Samples samples) {
  const bool rigid = !samples.empty() && samples[0].wetted_angle;
  return table_of(sample_header(rigid), samples.size(), [=](std::size_t row) {
    return trajectory_cells(samples[row]) + (rigid ? optional_cell(samples[row].wetted_angle) : "") + '\n';
  });
}

Trajectory parse_sample_table(const TextSource& table) {
  Trajectory samples;
  std::string header;
  bool rigid = false;
  for_each_line(table, [&](std::string_view line) {
    if (!header.empty()) return samples.push_back(parse_sample(line, rigid));
    header = line;
    rigid = header == sample_header(true);
  });
  if (header != sample_header(rigid)) throw std::runtime_error("the trajectory has other columns");
  return samples;
}

std::string series_header(const Case& simulated, const Flow& flow) {
  std::vector<std::string> fields;
  for (const DeclaredCellField& field : flow.cell_fields) {
    if (!field.output_name.empty()) fields.push_back(field.output_name);
  }
  return fmt::format("{}\n", fmt::join(series_columns(simulated, fields), ","));
}

std::string series_cells(const Flow& flow, const FlowMeasures& measures, std::int64_t cells,
                         std::optional<double> dissipated) {
  const Problem& problem = flow.problem;
  std::string text =
      fmt::format("{},{},{},{},{},{}", measures.time, measures.kinetic_energy, measures.potential_energy,
                  measures.surface_energy, measures.max_speed, cells);
  for (const TracerMeasures& t : measures.tracers) {
    for (const double value : {t.volume, t.area, t.centroid.x, t.centroid.y, t.velocity.x, t.velocity.y,
                               t.lower.x, t.upper.x, t.lower.y, t.upper.y}) {
      text += std::isfinite(value) ? fmt::format(",{}", value) : ",";
    }
  }
  if (const auto& solid = measures.solid)
    text += fmt::format(",{},{},{}", solid->centre, solid->velocity, solid->force);
  for (const auto [mean, least, most] : measures.fields) text += fmt::format(",{},{},{}", mean, least, most);
  for (const Account account : accounts_of(problem)) text += fmt::format(",{}", measures.accounts[account]);
  for (const double value : {flow.film.on_axis, flow.film.least}) {
    if (problem.film) text += std::isfinite(value) ? fmt::format(",{}", value) : ",";
  }
  if (dissipated) text += fmt::format(",{}", *dissipated);
  return text;
}

double largest_kinetic_energy(const TextSource& series_table) {
  double largest = 0;
  for_each_line(series_table, [&](std::string_view line) {
    line.remove_prefix(line.find(',') + 1);
    double energy = 0;
    std::from_chars(line.data(), line.data() + line.size(), energy);
    largest = std::max(largest, energy);
  });
  return largest;
}

}  // namespace velia
