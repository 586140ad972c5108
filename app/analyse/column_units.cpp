#include "app/analyse/column_units.hpp"

#include <fmt/core.h>

#include <cmath>

#include "app/text/input_error.hpp"
#include "app/text/spelling.hpp"

namespace velia {
namespace {

double positive(double value) {
  if (!(value > 0)) throw InputError("it must be positive");
  return value;
}

double positive_length(std::string_view flag, std::string_view text) {
  return reading(flag, [&] { return positive(parse_si(text, dimension::length)); });
}

/// A bare number, or one in fps, Hz or kHz.
double frames_per_second(std::string_view text) {
  const std::string lower = ascii_lower(trim_spaces(text));
  for (const auto& [suffix, factor] :
       {std::pair{std::string_view("khz"), 1000}, {"hz", 1}, {"fps", 1}, {"frames/s", 1}, {"/s", 1}}) {
    if (lower.ends_with(suffix))
      return factor * parse_si(lower.substr(0, lower.size() - suffix.size()), dimension::none);
  }
  return parse_si(lower, dimension::none);
}

}  // namespace

ColumnUnits::ColumnUnits(const TableOptions& options) : options_(options) {
  if (!options.radius.empty()) scales_.radius = positive_length("--radius", options.radius);
}

double ColumnUnits::of(const Heading& heading, Dimension wanted) const {
  const bool is_time = wanted == dimension::time;
  const std::string& stated = is_time ? options_.time_unit : options_.height_unit;
  const char* const flag = is_time ? "--time-unit" : "--height-unit";
  const std::string column = fmt::format("column \"{}\"", excerpt(heading.text));
  if (stated.empty() && heading.unit.empty()) {
    if (!heading.usual_unit.empty()) return size_of(heading.usual_unit, wanted);
    throw InputError(fmt::format("{} has no unit; add one to its header, or give {} {}", column, flag,
                                 is_time ? "s, ms or frame" : "m, mm or px"));
  }
  if (stated.empty()) return reading(column, [&] { return size_of(heading.unit, wanted); });
  const double size = reading(flag, [&] { return size_of(stated, wanted); });
  if (contradicts(heading.unit, wanted, size)) {
    throw InputError(fmt::format("{} contradicts {} {}", column, flag, excerpt(stated)));
  }
  return size;
}

bool ColumnUnits::differ(std::string_view in_header, std::string_view in_cells, Dimension wanted) const {
  return contradicts(in_header, wanted, size_of(in_cells, wanted));
}

double ColumnUnits::surface(double height_unit) const {
  if (options_.surface.empty()) return 0;
  return reading("--surface", [&] {
    const std::size_t space = options_.surface.find_last_not_of("pixels ");
    const std::string number = options_.surface.substr(0, space + 1);
    if (is_pixel_unit(trim_spaces(options_.surface.substr(space + 1)))) {
      return parse_si(number, dimension::none) * size_of("px", dimension::length);
    }
    const Quantity quantity = parse_quantity(options_.surface, scales_);
    return quantity.unit.empty() ? quantity.value * height_unit
                                 : parse_si(options_.surface, dimension::length, scales_);
  });
}

bool ColumnUnits::contradicts(std::string_view unit, Dimension wanted, double size) const {
  try {
    return !unit.empty() && std::abs(size_of(unit, wanted) / size - 1) > 1e-9;
  } catch (const InputError&) {  // a flag may stand in for a unit that is unknown
    return is_frame_unit(unit) || is_pixel_unit(unit);
  }
}

double ColumnUnits::size_of(std::string_view unit, Dimension wanted) const {
  if (wanted == dimension::time && is_frame_unit(unit)) {
    if (options_.frame_rate.empty()) throw InputError("it counts frames; give --frame-rate, such as 10000");
    return 1 / reading("--frame-rate", [&] { return positive(frames_per_second(options_.frame_rate)); });
  }
  if (wanted == dimension::length && is_pixel_unit(unit)) {
    if (options_.pixel_size.empty()) throw InputError("it counts pixels; give --pixel-size, such as '12 um'");
    return positive_length("--pixel-size", options_.pixel_size);
  }
  if (is_digit(unit.front())) return positive(parse_si(unit, wanted, scales_));
  if (unit == "R" && !scales_.radius) throw InputError("it is in radii; give --radius");
  const Quantity one = parse_unit(unit == "R" ? "R" : ascii_lower(unit), scales_);
  if (one.dimension != wanted) {
    throw InputError(fmt::format("\"{}\" is not the unit of {}", excerpt(unit), dimension_name(wanted)));
  }
  return one.value;
}

}  // namespace velia
