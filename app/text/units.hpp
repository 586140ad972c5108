#pragma once

#include <optional>
#include <string>
#include <string_view>

// Quantities as people write them: "0.83 mm", "2.2 g/cm³", "1.81 × 10⁻⁵ Pa·s". Nothing here depends on the
// locale. Faults are thrown as InputError with the cause and the remedy; the caller adds the place.

namespace velia {

/// The powers of mass, length and time.
struct Dimension {
  int mass = 0;
  int length = 0;
  int time = 0;
  bool operator==(const Dimension&) const = default;
};

namespace dimension {
inline constexpr Dimension none{0, 0, 0};
inline constexpr Dimension length{0, 1, 0};
inline constexpr Dimension time{0, 0, 1};
inline constexpr Dimension frequency{0, 0, -1};
inline constexpr Dimension speed{0, 1, -1};
inline constexpr Dimension acceleration{0, 1, -2};
inline constexpr Dimension density{1, -3, 0};
inline constexpr Dimension dynamic_viscosity{1, -1, -1};
inline constexpr Dimension kinematic_viscosity{0, 2, -1};
inline constexpr Dimension tension{1, 0, -2};
inline constexpr Dimension pressure{1, -1, -2};
inline constexpr Dimension energy{1, 2, -2};
}  // namespace dimension

/// The values in SI of the units R and V, where there is a sphere to give them.
struct Scales {
  std::optional<double> radius;
  std::optional<double> speed;
};

/// Whether a unit holds R or V, whose sizes differ from case to case.
inline bool is_relative_unit(std::string_view unit) {
  return unit.find_first_of("RV") != std::string_view::npos;
}

struct Quantity {
  double value = 0;  ///< in SI; finite
  Dimension dimension;
  double number = 0;  ///< as written
  std::string unit;   ///< as written, in ASCII; empty for a bare number
};

/// A number with or without a unit. Spellings that differ only by powers of ten give the very same double.
/// A decimal comma is read unless it could separate thousands.
Quantity parse_quantity(std::string_view text, const Scales& scales = {});

/// Whether that would succeed, with any unit but R and V.
bool is_quantity(std::string_view text);

/// The value in SI of a quantity that must have this dimension. Only zero may go without its unit.
double parse_si(std::string_view text, Dimension wanted, const Scales& scales = {});

/// A unit alone, such as "cm/s", as the quantity one of it.
Quantity parse_unit(std::string_view text, const Scales& scales = {});

/// A value in SI as text in the given unit, to 15 digits: format_in(0.5667, "cm/s") is "56.67 cm/s".
std::string format_in(double value, std::string_view unit, const Scales& scales = {});

/// Such as "m/s" or "Pa s"; empty for a pure number.
std::string si_unit(Dimension dimension);

/// Such as "cm/s" or "g/cm^3"; empty for a pure number.
std::string cgs_unit(Dimension dimension);

/// Such as "a speed", for messages.
std::string dimension_name(Dimension dimension);

/// Rounds away the last bits of a product, so that 20 times 0.83 mm is the same double as 16.6 mm.
double round_to_15_digits(double value);

}  // namespace velia
