#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "app/case/case.hpp"

// What a run may do with the results that its folder already holds.

namespace velia {

enum class EarlierResults { keep, resume, replace };

/// Throws InputError unless this run may go into the folder. Changes nothing.
void admit(const Case& simulated, const std::filesystem::path& folder, EarlierResults wish);

/// Whether the folder's run began with mesh.velocity_error = "none", which was once the general form's
/// default, and the case still leaves that key to the default.
bool began_with_earlier_default(const Case& simulated, const std::filesystem::path& folder);

/// Throws InputError, naming the keys, if the physics differ.
void require_same_physics(const Case& earlier, const Case& now);

/// A phrase for each key of the mesh, the step or the solver that differs.
std::vector<std::string> changes_of_method(const Case& earlier, const Case& now);

}  // namespace velia
