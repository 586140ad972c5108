#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "app/text/spelling.hpp"

// Asking the user to choose among a file's tracks or sheets.

namespace velia {

/// The first dozen, each in quotes.
inline std::string quoted_list(const std::vector<std::string>& names) {
  constexpr std::size_t most_named = 12;
  std::string list;
  for (std::size_t k = 0; k < std::min(names.size(), most_named); ++k)
    list += (k == 0 ? "\"" : ", \"") + excerpt(names[k]) + '"';
  return names.size() > most_named ? list + " and more" : list;
}

/// The name as it was typed, or failing that in another case.
inline std::optional<std::size_t> find_name(const std::vector<std::string>& names, std::string_view typed) {
  auto found = std::ranges::find(names, typed);
  if (found == names.end()) found = std::ranges::find(names, ascii_lower(typed), ascii_lower);
  if (found == names.end()) return {};
  return found - names.begin();
}

}  // namespace velia
