#include "app/text/angle.hpp"

#include <algorithm>
#include <numbers>

#include "app/text/input_error.hpp"
#include "app/text/spelling.hpp"

namespace velia {
namespace {

constexpr double degrees_of(double radians) { return radians / std::numbers::pi * 180; }

}  // namespace

std::optional<Quantity> as_angle(std::string_view text) {
  std::string number = ascii_lower(trim_spaces(plain_spelling(text)));
  const auto strip = [&](std::initializer_list<std::string_view> units) {
    const auto* unit = std::ranges::find_if(units, [&](std::string_view u) { return number.ends_with(u); });
    if (unit != units.end()) number.resize(number.size() - unit->size());
    return unit != units.end();
  };
  const bool radians = strip({"rad", "radian", "radians"});
  const bool degrees = !radians && strip({"deg", "degree", "degrees", "\u00B0", "\u00BA"});
  try {
    Quantity angle = parse_quantity(number);
    if (!angle.unit.empty()) return std::nullopt;
    angle.unit = radians ? "rad" : degrees ? "deg" : "";
    if (radians) angle.value = degrees_of(angle.value);
    return angle;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

double degrees_in(std::string_view unit) { return unit == "rad" ? degrees_of(1) : 1; }

}  // namespace velia
