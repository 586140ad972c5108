#include "app/case/resource_check.hpp"

#include <fmt/format.h>

#include <array>

#include "app/system/resources.hpp"
#include "app/text/input_error.hpp"

namespace velia {
namespace {

// How long a run lasts and how well its frames compress are known only so well.
constexpr double disk_uncertainty = 2;

}  // namespace

void require_memory(const Estimate& estimate, Placement placement) {
  const double each = estimate.split_memory / placement.ranks + estimate.repeated_memory;
  const auto refuse_above = [&](double limit, double needed, std::string_view whose) {
    if (needed <= limit) return;
    const char* remedy = "Lower the mesh's levels, or spread the run over more machines";
    if (estimate.cells == 0) remedy = "Raise km.spacing or output.fields_every, or lower km.size";
    throw InputError(fmt::format("the run would need about {} of memory, but {} {}. {}.", bytes_text(needed),
                                 whose, bytes_text(limit), remedy));
  };
  refuse_above(machine_memory(), placement.ranks_on_machine * (Estimate::program_memory + each),
               "this machine or job has");
  refuse_above(process_memory_left(), each, "ulimit leaves this process");
}

std::optional<std::string> require_disk(const Estimate& estimate, const std::filesystem::path& folder) {
  const double free = free_disk(folder);
  if (estimate.disk <= free) return std::nullopt;
  // What the folder holds is replaced, or is part of the results already.
  const double space = free + folder_size(folder);
  if (estimate.disk <= space) return std::nullopt;
  const std::string message = fmt::format(
      "the results would take about {}, but the disk of {} has room for {}; lengthen output.fields_every or "
      "output.series_every, shorten time.end, or write to another disk",
      bytes_text(estimate.disk), folder.string(), bytes_text(space));
  if (estimate.disk > disk_uncertainty * space) throw InputError(message);
  return message;
}

std::string bytes_text(double bytes) {
  constexpr std::array units{"kB", "MB", "GB", "TB"};
  double count = bytes / 1000;
  std::size_t unit = 0;
  for (; count >= 999.5 && unit + 1 < units.size(); ++unit) count /= 1000;
  return fmt::format("{:.{}f} {}", count, count < 9.95 ? 1 : 0, units[unit]);
}

}  // namespace velia
