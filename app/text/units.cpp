#include "app/text/units.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <vector>

#include "app/text/input_error.hpp"
#include "app/text/spelling.hpp"

namespace velia {
namespace {

constexpr std::size_t longest_quantity = 200;

/// factor * 10^decade in SI. The power of ten joins the number's exponent, so that it adds no rounding error.
struct Unit {
  Dimension dimension;
  int decade = 0;
  double factor = 1;

  void multiply(const Unit& other, int power) {
    dimension.mass += power * other.dimension.mass;
    dimension.length += power * other.dimension.length;
    dimension.time += power * other.dimension.time;
    decade += power * other.decade;
    factor *= std::pow(other.factor, power);
  }
};

struct NamedUnit {
  std::string_view names;  ///< separated by spaces
  Unit unit;
};

constexpr Dimension mass{1, 0, 0};
constexpr Dimension volume{0, 3, 0};
constexpr Dimension force{1, 1, -2};
using dimension::energy;
using dimension::pressure;

constexpr auto named_units = std::to_array<NamedUnit>({
    {"m metre metres meter meters", {dimension::length}},
    {"cm", {dimension::length, -2}},
    {"mm", {dimension::length, -3}},
    {"um micron microns", {dimension::length, -6}},
    {"nm", {dimension::length, -9}},
    {"s sec second seconds", {dimension::time}},
    {"ms msec", {dimension::time, -3}},
    {"us", {dimension::time, -6}},
    {"ns", {dimension::time, -9}},
    {"min minute minutes", {dimension::time, 0, 60}},
    {"h hr hour hours", {dimension::time, 0, 3600}},
    {"d day days", {dimension::time, 0, 86400}},
    {"Hz", {dimension::frequency}},
    {"kHz", {dimension::frequency, 3}},
    {"kg", {mass}},
    {"g", {mass, -3}},
    {"mg", {mass, -6}},
    {"L l", {volume, -3}},
    {"cc mL ml", {volume, -6}},
    {"N", {force}},
    {"mN", {force, -3}},
    {"dyn dyne dynes", {force, -5}},
    {"J", {energy}},
    {"mJ", {energy, -3}},
    {"erg ergs", {energy, -7}},
    {"Pa", {pressure}},
    {"kPa", {pressure, 3}},
    {"mPa", {pressure, -3}},
    {"uPa", {pressure, -6}},
    {"Pas", {dimension::dynamic_viscosity}},
    {"P poise", {dimension::dynamic_viscosity, -1}},
    {"cP cp mPas centipoise", {dimension::dynamic_viscosity, -3}},
    {"St stokes", {dimension::kinematic_viscosity, -4}},
    {"cSt cst centistokes", {dimension::kinematic_viscosity, -6}},
});

struct NamedDimension {
  Dimension dimension;
  std::string_view name;
  std::string_view si;
  std::string_view cgs;
};

constexpr auto named_dimensions = std::to_array<NamedDimension>({
    {dimension::none, "a pure number", "", ""},
    {dimension::length, "a length", "m", "cm"},
    {dimension::time, "a time", "s", "s"},
    {dimension::frequency, "a frequency", "Hz", "Hz"},
    {dimension::speed, "a speed", "m/s", "cm/s"},
    {dimension::acceleration, "an acceleration", "m/s^2", "cm/s^2"},
    {dimension::density, "a density", "kg/m^3", "g/cm^3"},
    {dimension::dynamic_viscosity, "a dynamic viscosity", "Pa s", "P"},
    {dimension::kinematic_viscosity, "a kinematic viscosity", "m^2/s", "St"},
    {dimension::tension, "a surface tension", "N/m", "dyn/cm"},
    {mass, "a mass", "kg", "g"},
    {force, "a force", "N", "dyn"},
    {pressure, "a pressure", "Pa", "dyn/cm^2"},
});

const NamedDimension* find_named(Dimension dimension) {
  for (const NamedDimension& named : named_dimensions) {
    if (named.dimension == dimension) return &named;
  }
  return nullptr;
}

std::string product_of_powers(Dimension dimension, std::string_view mass_unit, std::string_view length_unit) {
  std::vector<std::string> factors;
  for (const auto& [unit, power] :
       {std::pair{mass_unit, dimension.mass}, {length_unit, dimension.length}, {"s", dimension.time}}) {
    if (power != 0) factors.push_back(power == 1 ? std::string(unit) : fmt::format("{}^{}", unit, power));
  }
  return fmt::format("{}", fmt::join(factors, " "));
}

/// The part of a text that is still to be read.
struct Cursor {
  std::string_view rest;

  bool take(std::string_view start) {
    if (!rest.starts_with(start)) return false;
    rest.remove_prefix(start.size());
    return true;
  }
  std::string_view take_while(bool (*wanted)(char)) {
    const std::string_view taken(rest.begin(), std::find_if_not(rest.begin(), rest.end(), wanted));
    rest.remove_prefix(taken.size());
    return taken;
  }
  void skip_spaces() { rest = trim_spaces(rest); }

  /// Takes a signed whole number if one of the markers leads to it. Huge ones are held at 9999.
  std::optional<int> take_exponent(std::initializer_list<std::string_view> markers) {
    for (const std::string_view marker : markers) {
      Cursor ahead = *this;
      if (!ahead.take(marker)) continue;
      const std::string_view closer = ahead.take("{") ? "}" : ahead.take("(") ? ")" : "";
      const bool negative = !ahead.take("+") && ahead.take("-");
      const std::string_view digits = ahead.take_while(is_digit);
      if (digits.empty() || !ahead.take(closer)) continue;
      int size = 0;
      for (const char digit : digits) size = std::min(10 * size + (digit - '0'), 9999);
      *this = ahead;
      return negative ? -size : size;
    }
    return std::nullopt;
  }
};

Unit unit_named(std::string_view name, const Scales& scales) {
  if (name == "R" && scales.radius) return {dimension::length, 0, *scales.radius};
  if (name == "V" && scales.speed) return {dimension::speed, 0, *scales.speed};
  if (name == "R" || name == "V") {
    throw InputError(
        "R and V, the sphere's radius and speed, cannot be used here; use a unit like mm or cm/s");
  }
  std::vector<std::string> known;
  if (scales.radius) known = {"R", "V"};
  for (const NamedUnit& row : named_units) {
    for (Cursor names{row.names}; !names.rest.empty(); names.skip_spaces()) {
      if (known.emplace_back(names.take_while(is_letter)) == name) return row.unit;
    }
  }
  const auto nearest = nearest_name(name, known);
  throw InputError(fmt::format("the unit \"{}\" is not known; {}", excerpt(name),
                               nearest ? fmt::format("did you mean \"{}\"?", *nearest)
                                       : "use SI or CGS units, like mm, cm/s or g/cm^3"));
}

/// Factors up to the end or a closing bracket. All that follow a slash divide: "g/cm s" is "g/(cm s)".
std::optional<Unit> take_unit(Cursor& cursor, const Scales& scales) {
  Unit product;
  int sign = cursor.take("/") ? -1 : 1;
  while (true) {
    cursor.skip_spaces();
    std::optional<Unit> factor;
    if (cursor.take("(")) {
      factor = take_unit(cursor, scales);
      if (!cursor.take(")")) return std::nullopt;
    } else if (const std::string_view name = cursor.take_while(is_letter); !name.empty()) {
      factor = unit_named(name, scales);
    }
    const int power = cursor.take_exponent({"^", "**", ""}).value_or(1);
    if (!factor || power == 0 || std::abs(power) > 9) return std::nullopt;
    product.multiply(*factor, sign * power);
    const auto [m, l, t] = product.dimension;
    if (std::max({std::abs(m), std::abs(l), std::abs(t), std::abs(product.decade)}) > 99) return std::nullopt;

    cursor.skip_spaces();
    if (cursor.rest.empty() || cursor.rest.starts_with(')')) return product;
    if (cursor.take("/")) {
      sign = -1;
    } else if (cursor.rest.find_first_of("*.-") == 0) {
      cursor.rest.remove_prefix(1);
    }
  }
}

/// digits * 10^exponent
struct Decimal {
  std::string digits;
  int exponent = 0;

  /// Correctly rounded; NaN when out of range.
  double times_ten_to(int decade) const {
    const std::string text = fmt::format("{}e{}", digits, exponent + decade);
    double value = NAN;
    std::from_chars(text.data(), text.data() + text.size(), value);
    return value + 0.0;  // no negative zero
  }
};

Decimal take_number(Cursor& cursor) {
  const std::string shown = excerpt(cursor.rest);
  const std::string sign = !cursor.take("+") && cursor.take("-") ? "-" : "";
  cursor.skip_spaces();
  if (const std::string word = ascii_lower(cursor.rest.substr(0, 3));
      word == "inf" || word == "nan" || word == "∞") {
    throw InputError(fmt::format("\"{}\" is not finite; give an ordinary number", shown));
  }
  const std::string_view whole = cursor.take_while(is_digit);
  if (whole == "10") {
    if (const auto exponent = cursor.take_exponent({"^", "**"})) return {sign + "1", *exponent};
  }
  const bool comma = cursor.take(",");
  const std::string_view fraction = comma || cursor.take(".") ? cursor.take_while(is_digit) : "";
  if (whole.empty() && fraction.empty()) {
    throw InputError(fmt::format("\"{}\" is not a number; write one like 0.83 or 8.3e-1", shown));
  }
  if (comma && fraction.size() == 3 && !whole.empty() && whole.size() <= 3 && whole.front() != '0') {
    throw InputError(
        fmt::format("the comma in \"{0}\" could be a decimal comma or separate thousands; "
                    "write {1}{2}.{3} or {1}{2}{3}",
                    shown, sign, whole, fraction));
  }
  const auto exponent = cursor.take_exponent({"e", "E", "*10^", "x10^", " * 10^", " x 10^", "*10**"});
  cursor.skip_spaces();
  if (cursor.rest.find_first_of("0123456789.,'_") == 0 || (comma && fraction.empty())) {
    throw InputError(fmt::format(
        "\"{}\" is not one number; write it with a decimal point and nothing between thousands", shown));
  }
  return {fmt::format("{}0{}.{}0", sign, whole, fraction), exponent.value_or(0)};
}

}  // namespace

Quantity parse_quantity(std::string_view text, const Scales& scales) {
  if (text.size() > longest_quantity) {
    throw InputError(fmt::format("\"{}\" is too long for a number and its unit", excerpt(text)));
  }
  const std::string plain = plain_spelling(text);
  Cursor cursor{trim_spaces(plain)};
  const Decimal number = take_number(cursor);
  cursor.take("*");
  cursor.skip_spaces();
  const std::string unit_text(cursor.rest);
  const std::optional<Unit> unit = unit_text.empty() ? Unit{} : take_unit(cursor, scales);
  if (!unit || !cursor.rest.empty()) {
    throw InputError(
        fmt::format("cannot read \"{}\" as a unit; write one like mm, g/cm^3 or Pa s", excerpt(unit_text)));
  }
  double value = number.times_ten_to(unit->decade);
  if (unit->factor != 1) value = round_to_15_digits(value * unit->factor);
  const double written = number.times_ten_to(0);
  if (!std::isfinite(value) || !std::isfinite(written)) {
    throw InputError(fmt::format("\"{}\" is out of range; check its exponent", excerpt(text)));
  }
  return {value, unit->dimension, written, unit_text};
}

bool is_quantity(std::string_view text) {
  try {
    parse_quantity(text);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

double parse_si(std::string_view text, Dimension wanted, const Scales& scales) {
  const Quantity quantity = parse_quantity(text, scales);
  if (quantity.dimension == wanted || (quantity.unit.empty() && quantity.value == 0)) return quantity.value;
  if (quantity.unit.empty()) {
    const std::string other = wanted == dimension::time        ? "ms"
                              : wanted == dimension::frequency ? "kHz"
                                                               : cgs_unit(wanted);
    throw InputError(fmt::format("{0} has no unit; add one, as in \"{0} {1}\" or \"{0} {2}\"",
                                 quantity.number, si_unit(wanted), other));
  }
  throw InputError(
      fmt::format("\"{}\" is {}, but {} is needed; {}", excerpt(text), dimension_name(quantity.dimension),
                  dimension_name(wanted),
                  wanted == dimension::none ? "leave the unit out" : "use a unit like " + si_unit(wanted)));
}

Quantity parse_unit(std::string_view text, const Scales& scales) {
  return parse_quantity(fmt::format("1 {}", text), scales);
}

std::string format_in(double value, std::string_view unit, const Scales& scales) {
  return fmt::format("{:.15g}{}{}", value / parse_unit(unit, scales).value, unit.empty() ? "" : " ", unit);
}

std::string si_unit(Dimension dimension) {
  const NamedDimension* named = find_named(dimension);
  return named != nullptr ? std::string(named->si) : product_of_powers(dimension, "kg", "m");
}

std::string cgs_unit(Dimension dimension) {
  const NamedDimension* named = find_named(dimension);
  return named != nullptr ? std::string(named->cgs) : product_of_powers(dimension, "g", "cm");
}

std::string dimension_name(Dimension dimension) {
  const NamedDimension* named = find_named(dimension);
  return named != nullptr ? std::string(named->name) : "a quantity in " + si_unit(dimension);
}

double round_to_15_digits(double value) {
  const std::string text = fmt::format("{:.15g}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

}  // namespace velia
