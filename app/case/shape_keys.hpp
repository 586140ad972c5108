#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "app/case/toml/values.hpp"

namespace velia {

/// The shapes of every kind below a section. Those that cross a periodic seam come with their images.
std::vector<Shape> read_shapes(Values& values, const std::string& section, const Domain& domain);

/// A body's name also names an array in the fields and columns in the time series. `kind` is "tracer" or
/// "solid".
std::optional<std::string> fault_of_name(const std::string& name, std::string_view kind);

}  // namespace velia
