#include "app/system/progress_line.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace velia {
namespace {

constexpr const char* erase_line = "\r\033[K";

/// A line that wrapped could not be redrawn.
std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col - 1 : 79;
}

}  // namespace

ProgressLine::ProgressLine() : terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (terminal_) std::fputs(erase_line, stderr);
}

bool ProgressLine::is_due() const {
  const double now = seconds();
  return now >= last_shown_ + (terminal_ ? 0.2 : std::clamp(now / 4, 2.0, 60.0));
}

void ProgressLine::show(const std::string& line) {
  const std::string text = terminal_ ? erase_line + line.substr(0, terminal_width()) : line + '\n';
  std::fputs(text.c_str(), stderr);
  last_shown_ = seconds();
}

}  // namespace velia
