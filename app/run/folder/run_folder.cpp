#include "app/run/folder/run_folder.hpp"

#include <fmt/format.h>

#include <array>
#include <fstream>

#include "app/run/folder/figures.hpp"
#include "app/run/folder/frame_files.hpp"
#include "app/simulation/ending.hpp"
#include "app/text/input_error.hpp"
#include "app/text/json.hpp"
#include "support/output_file.hpp"

namespace velia {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view case_heading =
    "# Written by Velia, which replaces this file. Running it repeats the run.";

// In the order of removal: whatever a kill leaves of the list, no checkpoint outlives the frames it counts
// on.
constexpr std::array result_names{file_names::summary, file_names::checkpoint, file_names::trajectory,
                                  file_names::series,  "fields.pvd",           "interfaces.pvd",
                                  "surface.csv",       "pressure.csv",         "spring.csv"};

void write_resolved_case(const fs::path& folder, const Case& simulated) {
  replace_file(folder / file_names::resolved_case,
               fmt::format("{}\n{}", case_heading, simulated.resolved_text));
}

}  // namespace

std::vector<std::string> optional_results(const Case& simulated) {
  std::vector<std::string> names;
  for (const SampledLine& line : simulated.instruments.lines) names.push_back(file_names::of_line(line));
  if (simulated.problem.film) names.emplace_back(file_names::film);
  if (simulated.instruments.drops()) names.emplace_back(file_names::drops);
  if (simulated.instruments.contacts) names.emplace_back(file_names::contacts);
  return names;
}

std::vector<std::string> optional_results_in(const fs::path& folder) {
  if (!holds_resolved_case(folder)) return {};
  try {
    return optional_results(load_case({.name = (folder / file_names::resolved_case).string()}));
  } catch (const InputError&) {
    return {};
  }
}

std::optional<std::string> find_result(const fs::path& folder) {
  const auto holds = [&](const fs::path& name) { return fs::exists(fs::symlink_status(folder / name)); };
  if (holds(file_names::resolved_case)) return file_names::resolved_case;
  for (const char* name : result_names) {
    if (holds(name)) return name;
    if (holds(draft_of(name))) return draft_of(name).string();
  }
  const std::vector<fs::path> frames = frame_files(folder, 0);
  if (frames.empty()) return std::nullopt;
  return frames.front().lexically_relative(folder).string();
}

bool holds_resolved_case(const fs::path& folder) {
  std::string start(case_heading.size(), '\0');
  std::ifstream(folder / file_names::resolved_case).read(start.data(), std::ssize(start));
  return start == case_heading;
}

bool holds_complete_run(const fs::path& folder) {
  const Json ended = read_json_object(folder / file_names::summary)["ended"];
  return ended.is_string() && is_complete_ending(ended.get<std::string>());
}

void start_results(const fs::path& folder, const Case& simulated) {
  if (holds_resolved_case(folder)) remove_figures(folder, "run");
  for (const char* name : result_names) {
    fs::remove(folder / name);
    fs::remove(draft_of(folder / name));
  }
  for (const std::string& name : optional_results_in(folder)) {
    fs::remove(folder / name);
    std::error_code not_empty;
    if (fs::path(name).has_parent_path()) fs::remove((folder / name).parent_path(), not_empty);
  }
  remove_frames(folder, 0);
  write_resolved_case(folder, simulated);
}

void continue_results(const fs::path& folder, const Case& simulated) {
  write_resolved_case(folder, simulated);
  fs::remove(folder / file_names::summary);
}

}  // namespace velia
