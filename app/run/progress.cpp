#include "app/run/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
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

void tell(const RunOptions& options, Communicator communicator, const std::string& line) {
  if (communicator.is_root() && !options.quiet) std::fprintf(stderr, "%s\n", line.c_str());
}

std::string duration_text(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.1f} s", seconds);
  const long long whole = std::llround(std::min(seconds, 1e15));
  if (whole < 120) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole % 3600 / 60);
}

std::string time_text(const Case& simulated, double time) {
  if (simulated.impact) return fmt::format("{:.2f} R/V", time / simulated.impact->time_unit());
  return fmt::format("{:.4g}{}", time, simulated.dimensionless ? "" : " s");
}

Progress::Progress(const Case& simulated, double time, std::int64_t steps)
    : case_(simulated), terminal_(isatty(STDERR_FILENO) != 0), first_{0, time, steps}, last_(first_) {}

Progress::~Progress() {
  if (terminal_) std::fputs(erase_line, stderr);
}

void Progress::update(double time, std::int64_t steps, std::int64_t cells) {
  const Mark now{clock_.seconds(), time, steps};
  const double pause = terminal_ ? 0.2 : std::clamp(now.wall_time / 4, 2.0, 60.0);
  if (now.wall_time < last_.wall_time + pause || time <= first_.time) return;

  const double end = case_.problem.end_time;
  const double speed = static_cast<double>(steps - last_.steps) / (now.wall_time - last_.wall_time);
  const double remaining = now.wall_time * (end - time) / (time - first_.time);
  const std::string line =
      fmt::format("t = {} ({:.0f}%), {} cells, {:.{}f} steps/s, {} {} left", time_text(case_, time),
                  100 * time / end, cells, speed, speed < 10 ? 2 : 0,
                  case_.impact && case_.stop_when_decided ? "up to" : "about", duration_text(remaining));
  const std::string text = terminal_ ? erase_line + line.substr(0, terminal_width()) : line + '\n';
  std::fputs(text.c_str(), stderr);
  last_ = now;
}

}  // namespace velia
