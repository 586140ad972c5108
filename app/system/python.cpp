#include "app/system/python.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdlib>
#include <stdexcept>
#include <system_error>

#include "app/system/process.hpp"
#include "app/system/shipped_files.hpp"
#include "app/text/spelling.hpp"

namespace velia {
namespace {

// Run with -c. It takes the current folder off the import path, so that no file there passes for a module.
constexpr int lacks_library = 42;
constexpr const char* starter = R"(import sys
sys.path[:] = [sys.argv.pop(1)] + [place for place in sys.path if place]
import importlib.util
if sys.version_info < (3, 9) or not importlib.util.find_spec("{}"):
    sys.exit({})
from {}.command import main
sys.exit(main(sys.argv[1:])))";

/// The system's Python comes first: it is the one that the distribution's libraries belong to.
std::vector<std::string> pythons() {
  const char* named = std::getenv("VELIA_PYTHON");
  if (named != nullptr && *named != '\0') return {named};
  return {"/usr/bin/python3", "python3"};
}

}  // namespace

int run_python(const PythonJob& job, const std::vector<std::string>& arguments) {
  const std::string module = ascii_lower(job.library);
  for (const std::string& python : pythons()) {
    std::vector<std::string> command{python, "-B", "-c",
                                     fmt::format(starter, module, lacks_library, job.package),
                                     (shipped_folder() / "postprocess").string()};
    command.insert(command.end(), arguments.begin(), arguments.end());
    try {
      const int status = Process({command}).wait();
      if (status != lacks_library) return status;
    } catch (const std::system_error&) {
      continue;  // there is no such Python
    }
  }
  throw std::runtime_error(
      fmt::format("{0} need {1}, which was not found in {2}. Install python3-{3}, or name another Python in "
                  "VELIA_PYTHON; then try again",
                  job.purpose, job.library, fmt::join(pythons(), " or "), module));
}

}  // namespace velia
