#include "app/analyse/trajectory_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/analyse/column_units.hpp"
#include "app/analyse/table_header.hpp"
#include "app/text/input_error.hpp"
#include "app/text/spelling.hpp"
#include "app/text/text_file.hpp"
#include "app/text/units.hpp"

namespace velia {
namespace {

constexpr std::size_t largest_file = std::size_t{1} << 30;

std::optional<std::size_t> column_named(const TableHeader& header, std::string_view name) {
  const auto found = std::ranges::find(header.cells, name);
  if (found == header.cells.end()) return {};
  return found - header.cells.begin();
}

/// Velia's own trajectories give the velocity, and their first row the radius. Their metrics are defined by
/// the centre less one radius, which differs from the south pole of a deformed sphere.
struct Simulation {
  std::size_t velocity_column = 0;
  double radius = 0;
};

std::optional<Simulation> recognise_simulation(TableHeader& header, const TableOptions& options) {
  const auto centre = column_named(header, "centre_m");
  const auto velocity = column_named(header, "velocity_m_s");
  const auto south = column_named(header, "south_pole_m");
  const auto north = column_named(header, "north_pole_m");
  if (!centre || !velocity || !south || !north) return {};
  if (!options.height_column.empty() || options.point != SpherePoint::unstated || options.downward) return {};
  const auto bottom = cell_number(header.rows.cell(*south));
  const auto top = cell_number(header.rows.cell(*north));
  if (!bottom || !top) return {};
  header.height = {*centre, "centre_m", "m", SpherePoint::centre};
  return Simulation{*velocity, (top->value - bottom->value) / 2};
}

/// How far the tracked point is above the south pole.
double point_offset(const Heading& height, SpherePoint stated, std::optional<double> radius) {
  if (stated != SpherePoint::unstated && height.point != SpherePoint::unstated && stated != height.point) {
    throw InputError(fmt::format("column \"{}\" contradicts --point", excerpt(height.text)));
  }
  const SpherePoint point = stated == SpherePoint::unstated ? height.point : stated;
  if (point != SpherePoint::centre && point != SpherePoint::top) return 0;
  if (!radius) throw InputError("the height of the sphere's centre or top needs --radius, such as '0.83 mm'");
  return point == SpherePoint::top ? 2 * *radius : *radius;
}

/// A row that has split differently from the header would put its numbers in the wrong columns.
void check_width(const Rows& rows, std::size_t width) {
  const std::size_t count = rows.cells().size();
  if (count == width || (count < width && rows.delimiter() != ' ')) return;
  throw InputError(
      fmt::format("line {} has {} cells where the table has {} columns; {}", rows.line(), count, width,
                  rows.delimiter() == ',' ? "decimal commas need semicolons or tabs between the cells"
                                          : "give each column a header, and write NaN for a gap"));
}

/// Reads the rows as they are written, and returns the line of each.
std::vector<int> read_rows(TableHeader& header, const std::optional<Simulation>& simulation,
                           TrajectoryTable& table) {
  Rows& rows = header.rows;
  // Only commas and spaces can split a row wrongly; a note beside the table is harmless after other
  // delimiters.
  const bool fragile = rows.delimiter() == ',' || rows.delimiter() == ' ';
  const std::size_t width = header.width;
  NumberColumn times;
  NumberColumn heights;
  std::vector<int> lines;
  std::string unread;  // the first row of text since the last numbers
  do {
    const std::string_view time_cell = rows.cell(header.time.column);
    const std::string_view height_cell = rows.cell(header.height.column);
    const auto time = cell_number(time_cell);
    const auto height = cell_number(height_cell);
    if (!time || !height) {
      const bool is_gap = (height || is_missing(height_cell)) && (time || is_missing(time_cell));
      const bool is_note = (rows.cell(0).starts_with('#') && !height) || time_cell == header.time.text;
      if (is_gap || is_note || !unread.empty()) continue;
      unread = fmt::format("line {}: the {} \"{}\" is not a number", rows.line(), time ? "height" : "time",
                           excerpt(time ? height_cell : time_cell));
      continue;
    }
    if (!unread.empty()) throw InputError(fmt::format("{}; for a gap, leave the height empty", unread));
    if (fragile && (rows.cells().size() <= width || cell_number(rows.cell(width)))) check_width(rows, width);
    times.add(*time, time_cell, rows.line());
    heights.add(*height, height_cell, rows.line());
    lines.push_back(rows.line());
    if (!simulation) continue;
    if (const auto velocity = cell_number(rows.cell(simulation->velocity_column)))
      table.velocity.push_back(velocity->value);
  } while (rows.next());
  if (!unread.empty()) table.warnings.push_back(fmt::format("{}, so the table ends there", unread));
  char mark = times.decimal_mark() != 0 ? times.decimal_mark() : heights.decimal_mark();
  if (mark == 0 && (times.only_unclear_commas() || heights.only_unclear_commas())) {
    mark = ',';  // three decimals are ImageJ's default, and semicolons go with decimal commas
    if (rows.delimiter() != ';') table.warnings.emplace_back("commas as in 1,234 were read as decimal marks");
  }
  table.time = times.values(mark);
  table.height = heights.values(mark);
  if (table.velocity.size() != lines.size()) table.velocity.clear();
  return lines;
}

/// Time must run one way. A row that repeats the one before it is dropped.
void put_in_order(TrajectoryTable& table, std::vector<int> lines) {
  const bool backwards = std::ranges::is_sorted(table.time, std::greater{});
  std::size_t kept = 0;
  for (std::size_t i = 1; i < lines.size(); ++i) {
    if (table.time[i] == table.time[kept] && table.height[i] == table.height[kept]) continue;
    if (table.time[i] == table.time[kept] || (!backwards && table.time[i] < table.time[kept])) {
      throw InputError(fmt::format(
          "line {}: the time {} does not advance from {}; a file holds one trajectory, in order, with enough "
          "digits to tell its times apart",
          lines[i], table.time[i], table.time[kept]));
    }
    lines[++kept] = lines[i];
    for (std::vector<double>* column : {&table.time, &table.height, &table.velocity}) {
      if (!column->empty()) (*column)[kept] = (*column)[i];
    }
  }
  for (std::vector<double>* column : {&table.time, &table.height, &table.velocity}) {
    column->resize(std::min(column->size(), kept + 1));
    if (backwards) std::ranges::reverse(*column);
  }
  lines.resize(kept + 1);
  if (backwards) std::ranges::reverse(lines);
  table.lines = lines;
}

}  // namespace

TrajectoryTable parse_trajectory(std::string_view text, const TableOptions& options) {
  const ColumnUnits units(options);
  TableHeader header = find_header(text, options);
  const std::optional<Simulation> simulation = recognise_simulation(header, options);
  const double time_unit = units.of(header.time, dimension::time);
  const double height_unit = units.of(header.height, dimension::length);
  const double surface = units.surface(height_unit);
  const double offset =
      point_offset(header.height, options.point,
                   simulation ? units.radius().value_or(simulation->radius) : units.radius());

  TrajectoryTable table;
  table.time_column = header.time.text;
  table.height_column = header.height.text;
  put_in_order(table, read_rows(header, simulation, table));
  for (double& time : table.time) time *= time_unit;
  for (double& height : table.height)
    height = (options.downward ? -1 : 1) * (height * height_unit - surface) - offset;
  const auto absurd = [](double value) { return !(std::abs(value) < 1e12); };
  if (std::ranges::any_of(table.time, absurd) || std::ranges::any_of(table.height, absurd)) {
    throw InputError("a time or a height is beyond 1e12 in SI units; check the numbers and their units");
  }
  return table;
}

TrajectoryTable read_trajectory(const std::filesystem::path& path, const TableOptions& options) {
  const std::string text = read_text_file(path, largest_file);
  return reading(path.string(), [&] { return parse_trajectory(text, options); });
}

}  // namespace velia
