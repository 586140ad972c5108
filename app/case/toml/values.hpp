#pragma once

#include <map>
#include <string>
#include <vector>

#include "app/case/toml/keys.hpp"
#include "app/case/toml/parameters.hpp"
#include "app/case/toml/resolved_case.hpp"
#include "app/text/units.hpp"
#include "physics/flow/problem.hpp"

namespace velia {

/// What a case says about bare numbers.
enum class UnitSystem { each_value, si, cgs, dimensionless };

enum class Sign { any, not_negative, positive };

/// Reads keys as typed, checked values, and keeps what it read as the resolved case.
/// A key with a fault yields a harmless stand-in, so that reading goes on and all faults are found.
class Values {
 public:
  explicit Values(Keys& keys) : keys_(keys) {}

  Keys& keys() { return keys_; }
  /// Reads the key "units", on which the quantities that follow depend.
  UnitSystem read_unit_system(bool may_be_dimensionless);
  /// Reads [parameters], which the numbers and formulas that follow may use.
  void read_parameters();
  UnitSystem unit_system() const { return units_; }
  const Parameters& parameters() const { return parameters_; }
  /// Gives a meaning to the units R and V from now on.
  void set_scales(const Scales& scales) { scales_ = scales; }
  /// A value in SI as the text of a default.
  std::string as_default(double value, Dimension dimension) const;

  double quantity(const std::string& key, Dimension dimension, Sign sign, const Default& otherwise);
  double number(const std::string& key, Sign sign, double otherwise);
  /// A quantity, or `unlimited` for "none" or "never".
  double limit(const std::string& key, Dimension dimension, Sign sign, const std::string& otherwise);
  /// A limit, or nothing for this word.
  std::optional<double> limit_or(const std::string& word, const std::string& key, Dimension dimension,
                                 Sign sign, const std::string& otherwise);
  /// A quantity, or `meaning` for this word.
  double quantity_or(const std::string& word, double meaning, const std::string& key, Dimension dimension,
                     Sign sign, const Default& otherwise);
  /// A dynamic viscosity, which may be typed as a kinematic one.
  double viscosity(const std::string& key, double density, Sign sign, const Default& otherwise);
  /// Real time, which has a unit even in a dimensionless case.
  double wall_time(const std::string& key, const std::string& otherwise);
  Vec2 vector(const std::string& key, Dimension dimension, Sign sign, const Default& otherwise);
  /// In SI, whatever units the case declares. Zero is the empty text.
  VectorFormula formulas(const std::string& key, Dimension dimension);
  /// Likewise, but either may be a quantity with its unit.
  VectorFormula quantities_or_formulas(const std::string& key, Dimension dimension);
  /// One such value, or nothing for this word.
  std::optional<std::string> quantity_or_formula_or(const std::string& word, const std::string& key,
                                                    Dimension dimension);
  /// A quantity, or a formula in SI that depends on the place or the time.
  struct Varying {
    double value = 1;
    std::string formula;
  };
  Varying varying(const std::string& key, Dimension dimension, Sign sign, const Default& otherwise);
  /// A value that has no unit, as a formula in SI.
  std::string number_or_formula(const std::string& key, const Default& otherwise);
  /// A quantity of any dimension. A bare number is in SI, whatever the case declares.
  double value_in_si(const std::string& key);
  /// A formula in names that the caller checks.
  std::string expression(const std::string& key);
  /// A formula of which only the sign matters, in SI.
  std::string condition(const std::string& key);
  /// From 0 to 180 degrees, typed in them or with "rad". Returns radians.
  double angle(const std::string& key, const Default& otherwise = required);
  /// Likewise, of any size and sign.
  double phase(const std::string& key);
  /// Whether a key was typed. If not, it is known all the same, but stays out of the resolved case.
  bool given(const std::string& key);
  /// Likewise, and notes the TOML of the default that holds without it.
  bool given(const std::string& key, const std::string& otherwise);
  /// Likewise for a key that takes a section, or "none" to do without.
  bool section_given(const std::string& key);

  /// A word of `words` stands for its number.
  int whole(const std::string& key, int least, int most, int otherwise,
            const std::map<std::string, int>& words = {});
  bool flag(const std::string& key, bool otherwise);
  /// The place among the names of the one that was typed.
  std::size_t choice(const std::string& key, const std::vector<std::string>& names, const Default& otherwise);
  /// Likewise for a list, in the order of the names.
  std::vector<std::size_t> choices(const std::string& key, const std::vector<std::string>& names);
  std::string text(const std::string& key, const std::string& otherwise);

  /// All that was read so far.
  const ResolvedCase& resolved() const { return resolved_; }

 private:
  /// Throws InputError. `density` lets a kinematic viscosity stand for a dynamic one.
  double convert(const std::string& key, const std::string& text, Dimension dimension, Sign sign,
                 std::optional<double> density = std::nullopt);
  /// Throws InputError.
  std::string convert_formula(const std::string& key, const std::string& text, Dimension dimension);
  std::string convert_either(const std::string& key, const std::string& text, Dimension dimension);
  template <class Result, class Convert>
  Result read_as_typed(const std::string& key, const Default& otherwise, Result stand_in,
                       const Convert& convert_text);
  /// With the parameters put in. The resolved case keeps their names.
  template <class Result, class Convert>
  Result read(const std::string& key, const Default& otherwise, Result stand_in, const Convert& convert_text);

  Keys& keys_;
  UnitSystem units_ = UnitSystem::each_value;
  Scales scales_;
  Parameters parameters_;
  ResolvedCase resolved_;
};

}  // namespace velia
