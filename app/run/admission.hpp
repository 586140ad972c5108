#pragma once

#include <string>
#include <vector>

#include "app/case/case.hpp"
#include "app/run/run_case.hpp"

// What a run may do with the results that its folder already holds.

namespace velia {

/// Throws InputError unless the options allow this run in its folder. Changes nothing.
void admit(const Case& simulated, const RunOptions& options);

/// Throws InputError, naming the keys, if the physics differ.
void require_same_physics(const Case& earlier, const Case& now);

/// A phrase for each key of the mesh, the step or the solver that differs.
std::vector<std::string> changes_of_method(const Case& earlier, const Case& now);

}  // namespace velia
