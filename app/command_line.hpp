#pragma once

namespace velia {

/// Parses the arguments, carries out the command that they name, and returns the exit status.
int run_command_line(int argc, const char* const* argv);

}  // namespace velia
