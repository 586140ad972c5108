// Modes are named as by Gilet and Bush 2009. Contacts are told from the force, as a film of air always parts
// a drop from the bath, and its thickness depends on the mesh.
#include "postprocess/metrics/bouncing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "postprocess/metrics/sphere_force.hpp"

namespace velia {
namespace {

// In weights. The air's drag in flight is a few hundredths. A push counts once it has borne half the weight.
constexpr double least_push = 0.1;
constexpr double sure_push = 0.5;
constexpr int longest_cycle = 8;  // in periods
/// The part of its stroke within which the height must repeat.
constexpr double repeat_tolerance = 0.05;

std::vector<Push> find_pushes(const Impact& impact, Samples trajectory) {
  const double weight =
      4 * std::numbers::pi / 3 * std::pow(impact.radius, 3) * impact.density * impact.gravity;
  std::vector<Push> pushes;
  double start = 0, peak = 0, last_time = 0, last_load = 0;
  for (std::size_t n = 2; n <= trajectory.size(); ++n) {
    const double load = latest_force(impact, trajectory.first(n)).value_or(0) / weight;
    const double time = (trajectory[n - 2].time + trajectory[n - 1].time) / 2;
    if ((load > least_push) != (last_load > least_push)) {
      const double crossing = std::lerp(last_time, time, (least_push - last_load) / (load - last_load));
      if (load <= least_push && peak > sure_push) pushes.push_back({start, crossing});
      start = crossing, peak = 0;
    }
    peak = std::max(peak, load), last_time = time, last_load = load;
  }
  return pushes;
}

double height_at(Samples trajectory, double time) {
  const std::size_t next = std::clamp<std::size_t>(trajectory.find_time(time), 1, trajectory.size() - 1);
  const ImpactSample before = trajectory[next - 1];
  const ImpactSample after = trajectory[next];
  return std::lerp(before.centre, after.centre, (time - before.time) / (after.time - before.time));
}

/// Whether the last two cycles, and at least four periods, each repeat the one before.
bool repeats(Samples trajectory, double cycle, double period) {
  const double from = trajectory.back().time - std::max(2 * cycle, 4 * period);
  if (from < cycle + period) return false;
  const std::size_t start = trajectory.find_time(from);
  const auto [lowest, highest] = trajectory.range_of(&ImpactSample::centre, start);
  const auto strays = [&, stroke = highest - lowest](const ImpactSample& at) {
    return std::abs(at.centre - height_at(trajectory, at.time - cycle)) > repeat_tolerance * stroke;
  };
  return trajectory.find(strays, start) == trajectory.size();
}

}  // namespace

Bouncing find_bouncing(const Impact& impact, Samples trajectory) {
  if (!impact.shaking || impact.gravity == 0 || trajectory.size() < 3) return {};
  Bouncing found{.pushes = find_pushes(impact, trajectory)};
  if (trajectory.back().covered) return found;
  const double period = 1 / impact.shaking->frequency;
  const double end = trajectory.back().time;
  const double last_lift = found.pushes.empty() ? 0 : found.pushes.back().end;
  const bool has_settled = end >= periods_to_settle * period * (1 - 1e-9);
  const bool is_down = trajectory.back().touching || trajectory.back().centre < impact.radius;
  if (is_down && end - last_lift > longest_cycle * period) found.mode = "resting";
  for (int periods = 1; periods <= longest_cycle && found.mode.empty(); ++periods) {
    if (!repeats(trajectory, periods * period, period)) continue;
    // The count starts half a push after the last one's twin ended, where no other push ends.
    int contacts = 0;
    double length = 0;
    for (const auto [start, stop] : found.pushes) {
      const Push& last = found.pushes.back();
      if (stop > last.end - periods * period + std::min(last.end - last.start, period) / 2)
        ++contacts, length += stop - start;
    }
    if (contacts == 0 || end - last_lift > 1.5 * periods * period) return found;
    found.mode = fmt::format("({},{})", periods, contacts);
    found.periods = periods;
    found.contacts_a_cycle = contacts;
    found.contact_periods = length / contacts / period;
  }
  if (found.mode.empty() && has_settled) found.mode = "irregular";
  return found;
}

}  // namespace velia
