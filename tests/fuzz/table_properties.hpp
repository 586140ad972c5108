#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <string_view>

#include "app/analyse/trajectory_table.hpp"
#include "app/text/input_error.hpp"
#include "app/text/text_file.hpp"
#include "tests/fuzz/promise.hpp"

namespace velia {

/// The flags that one byte stands for.
inline TableOptions table_flags(unsigned char bits) {
  constexpr std::array times{"", "none", "1", "Time"};
  TableOptions options{.time_column = times[bits & 3], .pixel_size = "10 um", .radius = "0.83 mm"};
  if (bits & 4) options.height_column = "2";
  if (bits & 8) options.time_unit = "ms";
  if (bits & 16) options.height_unit = "mm";
  if (bits & 32) options.frame_rate = "10000";
  if (bits & 64) options.tracks.emplace_back("1");
  if (bits & 128) options.tracks.emplace_back("2");
  return options;
}

/// The last byte gives the flags. A table that is accepted is also fitted.
inline bool try_table(std::string_view bytes) {
  if (bytes.empty()) return false;
  TrajectoryTable table;
  try {
    table = parse_trajectory(decode_text(bytes.substr(0, bytes.size() - 1)), table_flags(bytes.back()));
  } catch (const InputError& error) {
    promise(decode_text(error.what()) == error.what(), "a message is valid text");
    return false;
  }
  const std::size_t size = table.time.size();
  promise(size > 0 && table.height.size() == size && table.lines.size() == size, "every point is whole");
  promise(std::ranges::adjacent_find(table.time, std::greater_equal{}) == table.time.end(), "time advances");
  promise(std::ranges::all_of(table.height, [](double z) { return std::isfinite(z); }), "heights are finite");
  MeasuredRebound rebound;
  try {
    rebound = fit_rebound(table);
  } catch (const std::domain_error&) {
    return true;
  }
  for (const std::optional<Estimate>& metric :
       {{rebound.impact_speed}, rebound.contact_time, rebound.restitution, rebound.max_depth}) {
    promise(!metric || std::isfinite(metric->value + metric->uncertainty.value_or(0)), "a metric is finite");
  }
  for (const int i : rebound.left_out) promise(i >= 0 && i < std::ssize(table.time), "a stray is a point");
  return true;
}

}  // namespace velia
