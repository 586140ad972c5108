#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace velia {

/// One of the shipped Python packages, and the library that it needs.
struct PythonJob {
  std::string_view package;  ///< in postprocess/, with a function `command.main`
  std::string_view library;  ///< in lower case, Python imports it and Debian has it after "python3-"
  std::string_view purpose;  ///< a plural, such as "figures"
};

/// Runs the package in a Python that has the library, and returns what Process::wait does.
/// Throws std::runtime_error, saying what to install, if there is none.
int run_python(const PythonJob& job, const std::vector<std::string>& arguments);

}  // namespace velia
