#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "app/analyse/table_options.hpp"
#include "app/text/units.hpp"

// What the cells of one header row say, in the words of people and of tracking programs.

namespace velia {

/// A column, as its header describes it.
struct Heading {
  std::size_t column = 0;
  std::string text;  ///< as written, or the column's number
  std::string unit;  ///< empty if it has none
  SpherePoint point = SpherePoint::unstated;
  std::string track;       ///< "Wrist" in "Y Wrist (m)"
  std::string data_set;    ///< "Run 1" in "Run 1: Y (m)"
  std::string usual_unit;  ///< that of the program which wrote it, unless the header or a flag has another
};

using HeaderCells = std::span<const std::string_view>;

/// The columns that suit best: several if they suit equally. `chosen` is a flag's value, or empty.
std::vector<Heading> time_columns(HeaderCells cells, std::string_view chosen);
std::vector<Heading> height_columns(HeaderCells cells, std::string_view chosen, SpherePoint point);
std::vector<Heading> frame_columns(HeaderCells cells);

/// The column that says to which track a row belongs.
std::optional<std::size_t> track_column(HeaderCells cells);

bool is_trackmate_header(HeaderCells cells);
bool is_dltdv_header(HeaderCells cells);

/// The column that a flag gives by its number.
std::optional<std::size_t> numbered_column(std::string_view chosen);

bool is_frame_unit(std::string_view unit);
bool is_pixel_unit(std::string_view unit);
bool is_unit(std::string_view unit, Dimension wanted);

/// The unit in a cell such as "[ms]"; empty if it holds anything else.
std::string lone_unit(std::string_view cell, Dimension wanted);

}  // namespace velia
