#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "app/text/delimited_text.hpp"
#include "app/text/units.hpp"

namespace velia {

/// A time or a height in a table's body.
struct Reading {
  CellNumber number;
  std::string unit;  ///< if the cell has one, as in MATLAB's "0.1 sec"; "s" for a clock
  bool is_clock = false;
  bool fraction_after_colon = false;  ///< which other programs than Kinovea use to count frames
};

/// A number, with or without a unit of this dimension; or a time as [date] [h:]m:s, or h:m:s:fraction.
/// Kinovea may also leave out the hours and minutes before such a fraction.
std::optional<Reading> cell_reading(std::string_view cell, Dimension wanted, bool is_kinovea = false);

}  // namespace velia
