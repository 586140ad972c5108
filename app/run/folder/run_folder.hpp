#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "app/case/case.hpp"

namespace velia {

/// The files of a run's folder.
namespace file_names {
inline constexpr const char* resolved_case = "case.toml";
inline constexpr const char* summary = "summary.json";
inline constexpr const char* trajectory = "trajectory.csv";
inline constexpr const char* series = "series.csv";
inline constexpr const char* checkpoint = "checkpoint.h5";
inline constexpr const char* film = "film.csv";
inline constexpr const char* drops = "drops.csv";
inline constexpr const char* contacts = "contacts.csv";
inline std::string of_line(const SampledLine& line) { return "lines/" + line.name + ".csv"; }
}  // namespace file_names

/// The files that only some cases write. In other runs' folders, files of these names are the user's.
std::vector<std::string> optional_results(const Case& simulated);
/// Those of the run that the folder holds.
std::vector<std::string> optional_results_in(const std::filesystem::path& folder);

/// The name of a file in the folder that a run would replace, if there is one.
std::optional<std::string> find_result(const std::filesystem::path& folder);

/// Whether the folder has a case.toml that a run wrote, which marks the results beside it as Velia's own.
bool holds_resolved_case(const std::filesystem::path& folder);

/// Whether its summary is that of a run that neither stopped nor failed.
bool holds_complete_run(const std::filesystem::path& folder);

/// Removes the files that runs write, and no others, then records the new case.
void start_results(const std::filesystem::path& folder, const Case& simulated);

/// Records the case with which a run goes on, and removes the summary that it outdates.
void continue_results(const std::filesystem::path& folder, const Case& simulated);

}  // namespace velia
