#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "app/analyse/column_names.hpp"
#include "app/analyse/table_options.hpp"
#include "app/text/delimited_text.hpp"
#include "app/text/input_error.hpp"

namespace velia {

/// A program whose tables cannot be read by their headers alone.
enum class Exporter { other, kinovea, trackmate, dltdv };

struct TableHeader {
  Rows rows;                       ///< on the first row of the body
  std::vector<std::string> cells;  ///< empty for a table of numbers alone
  std::size_t width = 0;           ///< counts columns without a name too
  std::optional<Heading> time;
  Heading height;
  std::optional<std::size_t> track_column;
  std::string title;  ///< the row above the header, which may name the first track
  std::string track;  ///< the one that --track chose, of those side by side
  Exporter exporter = Exporter::other;
};

/// Nothing in the text looks like a trajectory, so another sheet of the file may hold it.
struct NoTrajectory : InputError {
  using InputError::InputError;
};

bool is_kinovea_export(std::string_view text);

/// A row's cells as one text, without a comment's mark.
std::string row_text(const Rows& rows);

/// Finds the delimiter, the header below any titles, and the columns of time and height.
/// Throws InputError if there are none, or more than one could be meant.
TableHeader find_header(std::string_view text, const TableOptions& options, int first_line = 1);

}  // namespace velia
