#pragma once

#include <string>
#include <vector>

#include "app/case/case.hpp"

namespace velia {

/// What makes a valid case likely to give a poor answer, each with its remedy.
std::vector<std::string> find_warnings(const Case& simulated);

}  // namespace velia
