#pragma once

#include <filesystem>

#include "app/analyse/table_options.hpp"
#include "app/analyse/trajectory_table.hpp"

namespace velia {

/// The trajectory in a text file of any usual encoding, an Excel workbook or a MAT-file; the content tells
/// which. Throws InputError, starting with the path.
TrajectoryTable read_trajectory(const std::filesystem::path& path, const TableOptions& options = {});

}  // namespace velia
