#include "app/system/resources.hpp"

#include <unistd.h>

#include <fstream>
#include <map>
#include <string>

#include "tests/unit/catch.hpp"

namespace {

namespace fs = std::filesystem;

/// In KiB, on a machine with 1000 of memory and 500 of swap. The limits' paths are from sys/fs/cgroup.
double memory_with(const char* groups, const std::map<std::string, int>& limits) {
  const fs::path root = fs::temp_directory_path() / ("velia-resources-" + std::to_string(getpid()));
  fs::create_directories(root / "proc/self");
  std::ofstream(root / "proc/meminfo") << "MemTotal: 1000 kB\nMemFree: 7 kB\nSwapTotal: 500 kB\n";
  std::ofstream(root / "proc/self/cgroup") << groups;
  for (const auto& [name, kibibytes] : limits) {
    const fs::path file = root / "sys/fs/cgroup" / name;
    fs::create_directories(file.parent_path());
    std::ofstream(file) << (kibibytes < 0 ? "max" : std::to_string(1024 * kibibytes)) << '\n';
  }
  const double bytes = velia::machine_memory(root);
  fs::remove_all(root);
  return bytes / 1024;
}

}  // namespace

TEST_CASE("a control group of version 2 limits memory and swap apart, at any level") {
  const char* groups = "0::/job/step\n";
  CHECK(memory_with(groups, {}) == 1500);
  CHECK(memory_with(groups, {{"job/memory.max", 200}, {"job/memory.swap.max", -1}}) == 700);
  CHECK(memory_with(groups, {{"job/step/memory.max", 200}, {"job/memory.swap.max", 0}}) == 200);
  CHECK(memory_with(groups, {{"job/memory.max", -1}, {"job/step/memory.swap.max", 30}}) == 1030);
  CHECK(memory_with(groups, {{"memory.max", 200}, {"memory.swap.max", 9000}}) == 700);
}

TEST_CASE("a control group of version 1 limits their sum") {
  const char* groups = "5:cpu,cpuacct:/other\n4:memory:/job\n0::/\n";
  const std::pair memory{"memory/job/memory.limit_in_bytes", 200};
  CHECK(memory_with(groups, {memory}) == 700);
  CHECK(memory_with(groups, {memory, {"memory/job/memory.memsw.limit_in_bytes", 250}}) == 250);
  CHECK(memory_with(groups, {memory, {"memory/memory.memsw.limit_in_bytes", 9000}}) == 700);
}
