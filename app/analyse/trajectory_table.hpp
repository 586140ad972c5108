#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "app/analyse/table_options.hpp"
#include "postprocess/metrics/flight_fit.hpp"

namespace velia {

/// A trajectory, with how it was read. A name is empty where the file has no such thing.
struct TrajectoryTable : MeasuredTrajectory {
  std::string sheet;
  std::string track;
  std::string time_column;
  std::string height_column;
  std::vector<int> lines;  ///< of each point, in the file
  std::vector<std::string> warnings;
};

/// Reads a table of time and height from UTF-8 text. Throws InputError with the cause and the remedy.
TrajectoryTable parse_trajectory(std::string_view text, const TableOptions& options = {}, int first_line = 1);

}  // namespace velia
