#include "app/system/resources.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace velia {
namespace {

namespace fs = std::filesystem;

constexpr double no_limit = std::numeric_limits<double>::infinity();

/// From a line such as "VmRSS: 1234 kB", or else 0.
double listed_bytes(const fs::path& file, std::string_view key) {
  std::ifstream list(file);
  std::string word;
  while (list >> word && word != key) continue;
  double kibibytes = 0;
  list >> kibibytes;
  return 1024 * kibibytes;
}

/// The folders of this process's control group and those above it, in either version of their interface.
std::vector<fs::path> control_groups(const fs::path& root) {
  std::vector<fs::path> folders;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::/");
    if (!unified && line.find(":memory:/") == std::string::npos) continue;
    const fs::path top = root / (unified ? "sys/fs/cgroup" : "sys/fs/cgroup/memory");
    for (fs::path group = line.substr(line.find('/') + 1);; group = group.parent_path()) {
      folders.push_back(top / group);
      if (!group.has_relative_path()) break;
    }
  }
  return folders;
}

/// A file that is missing, or says "max", sets none.
double least_limit(const std::vector<fs::path>& groups, const char* file) {
  double least = no_limit;
  for (const fs::path& group : groups) {
    if (double limit = 0; std::ifstream(group / file) >> limit) least = std::min(least, limit);
  }
  return least;
}

}  // namespace

double resident_memory() { return listed_bytes("/proc/self/status", "VmRSS:"); }
double peak_resident_memory() { return listed_bytes("/proc/self/status", "VmHWM:"); }

// Version 2 of control groups limits memory and swap apart. Version 1 limits memory, and the sum of the two.
double machine_memory(const fs::path& root) {
  const std::vector<fs::path> groups = control_groups(root);
  const double installed = listed_bytes(root / "proc/meminfo", "MemTotal:");
  const double memory = std::min({installed > 0 ? installed : no_limit, least_limit(groups, "memory.max"),
                                  least_limit(groups, "memory.limit_in_bytes")});
  const double swap =
      std::min(listed_bytes(root / "proc/meminfo", "SwapTotal:"), least_limit(groups, "memory.swap.max"));
  return std::min(memory + swap, least_limit(groups, "memory.memsw.limit_in_bytes"));
}

double process_memory_left() {
  double left = no_limit;
  for (const auto& [resource, taken] : {std::pair{RLIMIT_AS, "VmSize:"}, std::pair{RLIMIT_DATA, "VmData:"}}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    left = std::min(left, static_cast<double>(limit.rlim_cur) - listed_bytes("/proc/self/status", taken));
  }
  return std::max(left, 0.0);
}

double free_disk(const fs::path& folder) {
  std::error_code error;
  for (fs::path place = fs::absolute(folder, error); !place.empty(); place = place.parent_path()) {
    const fs::space_info space = fs::space(place, error);
    // Some network and virtual file systems report no size at all.
    if (!error) return space.capacity > 0 ? static_cast<double>(space.available) : no_limit;
    if (!place.has_relative_path()) break;
  }
  return no_limit;
}

double folder_size(const fs::path& folder) {
  double bytes = 0;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code no_file;
    if (const auto size = entry->file_size(no_file); !no_file) bytes += static_cast<double>(size);
  }
  return bytes;
}

}  // namespace velia
