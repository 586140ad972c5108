#include "app/case/toml/values.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "app/case/toml/limits.hpp"
#include "app/text/angle.hpp"
#include "app/text/input_error.hpp"
#include "app/text/spelling.hpp"
#include "physics/flow/formula.hpp"

namespace velia {
namespace {

/// A word without regard to case, spaces around it, or "-" against "_".
std::string as_word(const std::string& text) {
  std::string word = ascii_lower(trim_spaces(plain_spelling(text)));
  std::replace_if(
      word.begin(), word.end(), [](char c) { return c == '_' || c == ' '; }, '-');
  return word;
}

std::string with_unit(double number, const std::string& unit) {
  return fmt::format("{}{}{}", number, unit.empty() ? "" : " ", unit);
}

void check_plain_text(const std::string& text) {
  if (text.size() > case_limits::text_length) {
    throw InputError(
        fmt::format("is longer than the limit of {} bytes; shorten it", case_limits::text_length));
  }
  // XML, among others, has no way to hold these.
  const auto is_control = [](unsigned char c) { return (c < ' ' && c != '\n' && c != '\t') || c == 0x7F; };
  if (std::any_of(text.begin(), text.end(), is_control)) {
    throw InputError("holds a control character; put text with backslashes in 'single quotes'");
  }
}

void check_range(double value, Sign sign, const std::string& text) {
  if ((sign == Sign::positive && value <= 0) || (sign == Sign::not_negative && value < 0)) {
    throw InputError(fmt::format("\"{}\" is {}; give a value {}", excerpt(text),
                                 value < 0 ? "negative" : "zero",
                                 sign == Sign::positive ? "above zero" : "of zero or more"));
  }
  const double size = std::abs(value);
  if (size > case_limits::magnitude || (size > 0 && size < 1 / case_limits::magnitude)) {
    throw InputError(fmt::format("\"{}\" is outside the range {:g} to {:g}; check its exponent and unit",
                                 excerpt(text), 1 / case_limits::magnitude, case_limits::magnitude));
  }
}

std::size_t place_among(const std::vector<std::string>& names, const std::string& text) {
  if (const auto exact = std::ranges::find(names, text); exact != names.end()) return exact - names.begin();
  if (const auto alike = std::ranges::find(names, as_word(text), as_word); alike != names.end())
    return alike - names.begin();
  const auto nearest = nearest_name(text, names);
  throw InputError(fmt::format("\"{}\" is not a choice here; {}", excerpt(text),
                               nearest ? fmt::format("did you mean \"{}\"?", *nearest)
                                       : fmt::format("write \"{}\"", fmt::join(names, "\" or \""))));
}

Quantity read_angle(const std::string& text) {
  if (const std::optional<Quantity> angle = as_angle(text)) return *angle;
  throw InputError(
      fmt::format(R"("{}" is not an angle; write one like "30 deg" or "0.5 rad")", excerpt(text)));
}

std::string angle_toml(const Quantity& angle) {
  return toml_string(with_unit(angle.number, angle.unit == "rad" ? "rad" : "deg"));
}

/// Lengths go in as centimetres, and the value comes out in metres and kilograms.
std::string cgs_formula_in_si(const std::string& formula, Dimension dimension) {
  std::string converted;
  for (auto at = formula.begin(); at != formula.end();) {
    const auto end = std::max(at + 1, std::find_if_not(at, formula.end(), is_letter));
    const std::string name(at, end);
    converted +=
        name == "x" || name == "y" || name == "r" || name == "z" ? fmt::format("(100*{})", name) : name;
    at = end;
  }
  return fmt::format("({})/{:g}", converted, std::pow(10, 3 * dimension.mass + 2 * dimension.length));
}

}  // namespace

template <class Result, class Convert>
Result Values::read_as_typed(const std::string& key, const Default& otherwise, Result stand_in,
                             const Convert& convert_text) {
  try {
    if (const auto typed = keys_.value(key, otherwise)) return convert_text(*typed);
  } catch (const InputError& error) {
    keys_.fault(key, error.what());
  }
  return stand_in;
}

template <class Result, class Convert>
Result Values::read(const std::string& key, const Default& otherwise, Result stand_in,
                    const Convert& convert_text) {
  return read_as_typed(key, otherwise, stand_in, [&](const std::string& typed) -> Result {
    const std::string text = keys_.typed(key) ? parameters_.resolve(typed) : typed;
    if (text == typed) return convert_text(typed);
    check_plain_text(typed);
    Result value = convert_text(text);
    resolved_.respell_last(toml_string(typed));
    return value;
  });
}

// One may be a formula in others, in any order.
void Values::read_parameters() {
  std::vector<std::string> waiting = keys_.names_below("parameters");
  std::ranges::sort(waiting);
  const auto is_ready = [&](const std::string& name) {
    const std::vector<std::string> needed =
        Parameters::names_in(keys_.value("parameters." + name, "").value_or(""));
    return std::ranges::find_first_of(needed, waiting) == needed.end();
  };
  while (!waiting.empty()) {
    auto next = std::ranges::find_if(waiting, is_ready);
    if (next == waiting.end())
      keys_.fault("parameters." + *(next = waiting.begin()), "depends on itself, or on one that does");
    const std::string key = "parameters." + *next;
    if (const auto fault = Parameters::fault_of_name(*next)) {
      keys_.fault(key, *fault);
    } else {
      parameters_.define(*next, number(key, Sign::any, 1));
    }
    waiting.erase(next);
  }
}

UnitSystem Values::read_unit_system(bool may_be_dimensionless) {
  units_ = static_cast<UnitSystem>(choice("units", {"explicit", "SI", "CGS", "dimensionless"}, "explicit"));
  if (units_ == UnitSystem::dimensionless && !may_be_dimensionless) {
    keys_.fault("units", "an impact case has dimensions; give it units, or use the general form");
  }
  // Whatever was meant, it was meant to allow bare numbers.
  if (!keys_.sound({"units"})) units_ = UnitSystem::si;
  return units_;
}

std::string Values::as_default(double value, Dimension dimension) const {
  return format_in(value, units_ == UnitSystem::dimensionless ? "" : si_unit(dimension));
}

double Values::convert(const std::string& key, const std::string& text, Dimension dimension, Sign sign,
                       std::optional<double> density) {
  const Quantity typed = parse_quantity(text, scales_);
  const bool bare = typed.unit.empty();
  if (units_ == UnitSystem::dimensionless) {
    if (!bare) throw InputError("has a unit, but the case is dimensionless; give a bare number");
    dimension = dimension::none;
  }
  // The value comes from the very text that the resolved case holds, so that it repeats bit for bit.
  std::string unit = typed.unit;
  if (bare && units_ == UnitSystem::si) unit = si_unit(dimension);
  if (bare && units_ == UnitSystem::cgs) unit = cgs_unit(dimension);
  const std::string spelt = with_unit(typed.number, unit);
  if (density && unit.empty() && units_ == UnitSystem::each_value && typed.value != 0) {
    throw InputError(fmt::format(
        R"({0} has no unit; add one, as in "{0} mPa s" (dynamic) or "{0} cSt" (kinematic))", typed.number));
  }
  double value = 0;
  if (density && typed.dimension == dimension::kinematic_viscosity) {
    value = round_to_15_digits(parse_si(spelt, typed.dimension, scales_) * *density);
  } else {
    value = parse_si(spelt, dimension, scales_);
  }
  check_range(value, sign, text);
  resolved_.record(key, bare ? with_unit(typed.number, "") : toml_string(spelt),
                   with_unit(value, si_unit(dimension)));
  return value;
}

double Values::quantity(const std::string& key, Dimension dimension, Sign sign, const Default& otherwise) {
  return read(key, otherwise, 1.0, [&](const auto& text) { return convert(key, text, dimension, sign); });
}

double Values::number(const std::string& key, Sign sign, double otherwise) {
  return quantity(key, dimension::none, sign, with_unit(otherwise, ""));
}

double Values::quantity_or(const std::string& word, double meaning, const std::string& key,
                           Dimension dimension, Sign sign, const Default& otherwise) {
  return read(key, otherwise, meaning, [&](const std::string& text) {
    const std::string typed = as_word(text);
    if (typed == word || (std::isinf(meaning) && (typed == "none" || typed == "never"))) {
      resolved_.record(key, toml_string(word), word);
      return meaning;
    }
    if (!typed.empty() && is_letter(typed.front())) {
      throw InputError(fmt::format(R"("{}" is not understood; give {} or "{}")", excerpt(text),
                                   dimension_name(dimension), word));
    }
    return convert(key, text, dimension, sign);
  });
}

double Values::limit(const std::string& key, Dimension dimension, Sign sign, const std::string& otherwise) {
  return quantity_or(key.ends_with("_every") ? "never" : "none", unlimited, key, dimension, sign, otherwise);
}

std::optional<double> Values::limit_or(const std::string& word, const std::string& key, Dimension dimension,
                                       Sign sign, const std::string& otherwise) {
  const std::string typed = as_word(keys_.value(key, otherwise).value_or(word));
  if (typed == "none" || typed == "never") return limit(key, dimension, sign, otherwise);
  const double value = quantity_or(word, unlimited, key, dimension, sign, otherwise);
  return value < unlimited ? std::optional(value) : std::nullopt;
}

double Values::viscosity(const std::string& key, double density, Sign sign, const Default& otherwise) {
  return read(key, otherwise, 1.0, [&](const std::string& text) {
    return convert(key, text, dimension::dynamic_viscosity, sign, density);
  });
}

double Values::wall_time(const std::string& key, const std::string& otherwise) {
  const UnitSystem units = units_;
  if (units == UnitSystem::dimensionless) units_ = UnitSystem::each_value;
  const Scales scales = std::exchange(scales_, {});
  const double seconds = limit(key, dimension::time, Sign::positive, otherwise);
  units_ = units;
  scales_ = scales;
  return seconds;
}

Vec2 Values::vector(const std::string& key, Dimension dimension, Sign sign, const Default& otherwise) {
  const auto [x, y] = keys_.components(key);
  return {quantity(x, dimension, sign, otherwise), quantity(y, dimension, sign, otherwise)};
}

std::string Values::convert_formula(const std::string& key, const std::string& text, Dimension dimension) {
  const std::string typed(trim_spaces(plain_spelling(text)));
  check_plain_text(typed);
  std::string formula = typed == "0" ? "" : typed;
  try {
    static_cast<void>(Formula(formula));
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("cannot read the formula \"{}\": {}", excerpt(typed), error.what()));
  }
  if (!formula.empty() && units_ == UnitSystem::each_value) {
    throw InputError(fmt::format(
        R"(a formula cannot carry units; put units = "SI"{} or "CGS" at the top of the file)",
        dimension == dimension::none ? "" : fmt::format(" (it is then in {})", si_unit(dimension))));
  }
  if (!formula.empty() && units_ == UnitSystem::cgs) formula = cgs_formula_in_si(formula, dimension);
  resolved_.record(key, toml_string(typed), formula.empty() ? "0" : formula);
  return formula;
}

VectorFormula Values::formulas(const std::string& key, Dimension dimension) {
  const auto read_one = [&](const std::string& part) {
    return read(part, "0", std::string(),
                [&](const std::string& text) { return convert_formula(part, text, dimension); });
  };
  const auto [x, y] = keys_.components(key);
  return {read_one(x), read_one(y)};
}

std::string Values::convert_either(const std::string& key, const std::string& text, Dimension dimension) {
  return is_quantity(text) ? fmt::to_string(convert(key, text, dimension, Sign::any))
                           : convert_formula(key, text, dimension);
}

std::optional<std::string> Values::quantity_or_formula_or(const std::string& word, const std::string& key,
                                                          Dimension dimension) {
  using Result = std::optional<std::string>;
  return read(key, required, Result(), [&](const std::string& text) -> Result {
    if (as_word(text) == word) {
      resolved_.record(key, toml_string(word), word);
      return std::nullopt;
    }
    try {
      return convert_either(key, text, dimension);
    } catch (const InputError& error) {
      throw InputError(fmt::format(R"({}. It may also be "{}")", error.what(), word));
    }
  });
}

VectorFormula Values::quantities_or_formulas(const std::string& key, Dimension dimension) {
  const auto read_one = [&](const std::string& part) {
    return read(part, required, std::string(),
                [&](const std::string& text) { return convert_either(part, text, dimension); });
  };
  const auto [x, y] = keys_.components(key);
  return {read_one(x), read_one(y)};
}

// Only a text that names a variable is a formula, so that a mistyped unit is reported as such.
Values::Varying Values::varying(const std::string& key, Dimension dimension, Sign sign,
                                const Default& otherwise) {
  return read(key, otherwise, Varying{}, [&](const std::string& text) -> Varying {
    const auto is_variable = [](const std::string& name) {
      return name.size() == 1 && is_name_in_formulas(name);
    };
    if (is_quantity(text) || std::ranges::none_of(Parameters::names_in(text), is_variable))
      return {.value = convert(key, text, dimension, sign)};
    return {.formula = convert_formula(key, text, dimension)};
  });
}

std::string Values::number_or_formula(const std::string& key, const Default& otherwise) {
  return read(key, otherwise, std::string(),
              [&](const std::string& text) { return convert_either(key, text, dimension::none); });
}

double Values::value_in_si(const std::string& key) {
  return read(key, required, 0.0, [&](const std::string& text) {
    return convert(key, text, parse_quantity(text, scales_).dimension, Sign::any);
  });
}

std::string Values::expression(const std::string& key) {
  return read(key, required, std::string(), [&](const std::string& text) {
    std::string formula(trim_spaces(plain_spelling(text)));
    check_plain_text(formula);
    resolved_.record(key, toml_string(formula), formula);
    return formula;
  });
}

std::string Values::condition(const std::string& key) {
  return read(key, required, std::string(),
              [&](const std::string& text) { return convert_formula(key, text, dimension::length); });
}

double Values::angle(const std::string& key, const Default& otherwise) {
  return read(key, otherwise, right_angle, [&](const std::string& text) {
    const Quantity angle = read_angle(text);
    // Pi may have been rounded up, as in "3.1416 rad".
    const bool straight = angle.unit == "rad" && angle.value > 180 && angle.value < 180.001;
    const double degrees = straight ? 180 : angle.value;
    if (degrees < 0 || degrees > 180)
      throw InputError(
          fmt::format(R"("{}" is outside the limits; give from 0 to 180 degrees)", excerpt(text)));
    resolved_.record(key, angle_toml(angle), with_unit(degrees, ""));
    return degrees / 90 * right_angle;
  });
}

double Values::phase(const std::string& key) {
  return read(key, "0 deg", 0.0, [&](const std::string& text) {
    const Quantity angle = read_angle(text);
    check_range(angle.value, Sign::any, text);
    resolved_.record(key, angle_toml(angle), with_unit(angle.value, ""));
    return std::fmod(angle.value, 360) / 90 * right_angle;
  });
}

bool Values::given(const std::string& key) {
  if (!keys_.typed(key)) keys_.value(key, "");
  return keys_.typed(key);
}

bool Values::given(const std::string& key, const std::string& otherwise) {
  if (!keys_.typed(key)) resolved_.note_unwritten(key, otherwise);
  return given(key);
}

bool Values::section_given(const std::string& key) {
  if (keys_.is_section(key)) return true;
  if (as_word(keys_.value(key, "none").value_or("none")) != "none")
    keys_.fault(key, R"(takes keys of its own, as in { KEY = VALUE }, or "none")");
  return false;
}

int Values::whole(const std::string& key, int least, int most, int otherwise,
                  const std::map<std::string, int>& words) {
  return read(key, std::to_string(otherwise), otherwise, [&](const std::string& text) {
    if (const auto word = words.find(as_word(text)); word != words.end()) {
      resolved_.record(key, toml_string(word->first), std::to_string(word->second));
      return word->second;
    }
    const double value = parse_si(text, dimension::none);
    if (value != std::floor(value) || value < least || value > most) {
      throw InputError(fmt::format("{} is outside the limits; give a whole number from {} to {}",
                                   excerpt(text), least, most));
    }
    resolved_.record(key, with_unit(value, ""), with_unit(value, ""));
    return static_cast<int>(value);
  });
}

bool Values::flag(const std::string& key, bool otherwise) {
  return read_as_typed(key, otherwise ? "true" : "false", otherwise, [&](const std::string& text) {
    const std::string word = as_word(text);
    if (word != "true" && word != "false") {
      throw InputError(fmt::format("\"{}\" is not understood; write true or false", excerpt(text)));
    }
    resolved_.record(key, word, word);
    return word == "true";
  });
}

std::size_t Values::choice(const std::string& key, const std::vector<std::string>& names,
                           const Default& otherwise) {
  return read_as_typed(key, otherwise, std::size_t{0}, [&](const std::string& text) {
    const std::size_t place = place_among(names, text);
    resolved_.record(key, toml_string(names[place]), names[place]);
    return place;
  });
}

std::vector<std::size_t> Values::choices(const std::string& key, const std::vector<std::string>& names) {
  std::set<std::size_t> chosen;
  try {
    for (const std::string& item : keys_.items(key)) chosen.insert(place_among(names, item));
  } catch (const InputError& error) {
    keys_.fault(key, error.what());
  }
  std::string list;
  for (const std::size_t place : chosen) list += (list.empty() ? "" : ", ") + toml_string(names[place]);
  resolved_.record(key, '[' + list + ']', '[' + list + ']');
  return {chosen.begin(), chosen.end()};
}

std::string Values::text(const std::string& key, const std::string& otherwise) {
  return read_as_typed(key, otherwise, otherwise, [&](const std::string& typed) {
    check_plain_text(typed);
    resolved_.record(key, toml_string(typed), typed);
    return typed;
  });
}

}  // namespace velia
