#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace velia {

struct ScannedLine {
  std::string text;
  bool stands_alone = true;  ///< not part of a list or a string that spans lines
};

struct ScannedToml {
  std::vector<ScannedLine> lines;
  std::optional<int> too_deep;  ///< the line, from 1, at which the limit on nesting was passed
};

/// Prepares TOML for its parser, which is strict and recursive. Outside strings, typographic spaces, dashes
/// and quotes become plain ones, other foreign characters become "?", and comments go.
ScannedToml scan_toml(std::string_view text);

}  // namespace velia
