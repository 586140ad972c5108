#pragma once

#include <string>
#include <vector>

#include "app/analyse/table_body.hpp"

// Tables in which tracks lie below one another, or are mixed.

namespace velia {

struct TableTrack {
  std::string name;  ///< empty if the table holds no other, and does not name it
  std::vector<TablePoint> points;
};

/// The tracks that are `wanted`, joined, or else the only one; in order of time, and without gaps or repeated
/// rows. If rows are frames, their times count those. Throws InputError if there is a choice to make.
TableTrack choose_track(const TableBody& body, const std::vector<std::string>& wanted, bool rows_are_frames,
                        std::vector<std::string>& warnings);

}  // namespace velia
