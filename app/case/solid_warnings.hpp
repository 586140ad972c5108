#pragma once

#include <string>
#include <vector>

#include "physics/flow/problem.hpp"

namespace velia {

/// What can be foreseen to spoil a simulation with the problem's solid, which it must have.
std::vector<std::string> solid_warnings(const Problem& problem);

}  // namespace velia
