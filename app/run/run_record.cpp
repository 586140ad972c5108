#include "app/run/run_record.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include "app/run/run_folder.hpp"
#include "app/run/tables.hpp"

namespace velia {
namespace {

template <class Value>
const Value& part(const std::map<std::string, Value>& parts, const std::string& name) {
  const auto entry = parts.find(name);
  if (entry == parts.end()) throw UnreadableCheckpoint(fmt::format("it lacks {}", name));
  return entry->second;
}

double number(const Checkpoint& checkpoint, const std::string& name) {
  const std::vector<double>& values = part(checkpoint.records, name);
  if (values.size() != 1) throw UnreadableCheckpoint(fmt::format("{} is not one number", name));
  return values.front();
}

}  // namespace

Checkpoint make_checkpoint(Snapshot flow, const RunRecord& record) {
  return {.flow = std::move(flow),
          .texts = {{file_names::resolved_case, record.resolved_case},
                    {file_names::series, record.series_table},
                    {file_names::trajectory, trajectory_table(record.measured.trajectory)},
                    {"warnings", fmt::to_string(fmt::join(record.warnings, "\n"))}},
          .records = {{"first_volumes", record.measured.first_volumes},
                      {"volume_drift", {record.measured.volume_drift}},
                      {"last_row_time", {record.measured.last_time}},
                      {"frame_times", record.frames.times},
                      {"frame_ranks", record.frames.ranks},
                      {"wall_time", {record.wall_time}}}};
}

RunRecord record_in(const Checkpoint& checkpoint) {
  RunRecord record{
      .resolved_case = part(checkpoint.texts, file_names::resolved_case),
      .series_table = part(checkpoint.texts, file_names::series),
      .measured = {.first_volumes = part(checkpoint.records, "first_volumes"),
                   .volume_drift = number(checkpoint, "volume_drift"),
                   .last_time = number(checkpoint, "last_row_time")},
      .frames = {part(checkpoint.records, "frame_times"), part(checkpoint.records, "frame_ranks")},
      .wall_time = number(checkpoint, "wall_time")};
  if (record.frames.times.size() != record.frames.ranks.size()) {
    throw UnreadableCheckpoint("frame_times and frame_ranks differ in length");
  }
  try {
    record.measured.trajectory = parse_trajectory_table(part(checkpoint.texts, file_names::trajectory));
  } catch (const std::runtime_error& error) {
    throw UnreadableCheckpoint(error.what());
  }
  std::istringstream lines(part(checkpoint.texts, "warnings"));
  for (std::string line; std::getline(lines, line);) record.warnings.push_back(line);
  return record;
}

}  // namespace velia
