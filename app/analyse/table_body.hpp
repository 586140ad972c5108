#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/analyse/table_header.hpp"

namespace velia {

/// A row, in its columns' own units.
struct TablePoint {
  double time = 0;  ///< 0 if there is no such column
  double height = 0;
  double velocity = 0;
  int line = 0;
  int track = 0;  ///< its place in TableBody::track_names
};

/// Rows that are not numbers, between two that are.
struct TableBreak {
  std::size_t next_point = 0;
  std::string title;
  bool starts_track = false;  ///< whatever the times do
};

struct TableBody {
  std::vector<TablePoint> points;
  std::vector<std::string> track_names;  ///< from the column that names each row's track, if there is one
  std::vector<TableBreak> breaks;
  std::string time_unit;  ///< if the cells have one
  std::string height_unit;
  bool has_velocities = false;
  std::vector<std::string> warnings;
};

/// The rows as they are written. If they count as frames, a gap is a point whose height is NaN.
/// Throws InputError, naming the line, for text among the numbers.
TableBody read_body(const TableHeader& header, bool rows_are_frames,
                    std::optional<std::size_t> velocity_column);

}  // namespace velia
