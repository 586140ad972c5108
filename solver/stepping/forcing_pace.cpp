#include "solver/stepping/forcing_pace.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/stepping/time_error.hpp"

namespace velia {
namespace {

/// A step's forcing acts until the middle of the next one.
constexpr double reach = 1.5;

/// Points that fill a square evenly and never fall in step with a wave (Roberts's sequence).
Vec2 scattered(int n) {
  constexpr double plastic = 1.324717957244746;
  return {std::fmod(0.5 + (n + 1) / plastic, 1.0), std::fmod(0.5 + (n + 1) / (plastic * plastic), 1.0)};
}

/// Likewise one within each unit interval. It keeps to the middle half, so that no gap exceeds 1.5.
double jittered(int n) { return n + 0.25 + std::fmod(n * std::numbers::phi, 1.0) / 2; }

}  // namespace

ForcingPace::ForcingPace(const Problem& problem) {
  const auto add = [&](const std::string& text, bool condition, Vec2 lower, Vec2 upper) {
    Formula formula(text);
    if (!formula.uses_time()) return;
    Signal signal(std::move(formula), condition, lower, upper, problem.end_time);
    if (signal.varies()) signals_.push_back(std::move(signal));
  };
  const Vec2 lower = problem.domain.origin;
  const Vec2 upper = lower + problem.domain.size;
  const auto add_on_side = [&](const std::string& text, bool condition, int side) {
    std::array corners{lower, upper};
    corners[1 - side % 2][side / 2] = corners[side % 2][side / 2];
    add(text, condition, corners[0], corners[1]);
  };
  for (const std::string& text : problem.body_force) add(text, false, lower, upper);
  for (int side = 0; side < 4; ++side) {
    for (const std::string& text : problem.boundaries[side].velocity) add_on_side(text, false, side);
  }
  for (const Tracer& tracer : problem.tracers) {
    for (const Inlet& inlet : tracer.inlets) add_on_side(inlet.inside, true, inlet.side);
  }
  if (problem.solid && problem.solid->motion == Solid::Motion::driven)
    add(problem.solid->velocity, false, {}, {});
}

double ForcingPace::longest_step(double time, double most) const {
  for (const Signal& signal : signals_) most = signal.longest_step(time, most);
  return most;
}

ForcingPace::Signal::Signal(Formula formula, bool condition, Vec2 lower, Vec2 upper, double end_time)
    : formula_(std::move(formula)), condition_(condition), probes_{lower} {
  if (formula_.uses_position() && lower != upper) choose_probes(lower, upper, end_time);
  survey(end_time);
}

double ForcingPace::Signal::at(Vec2 point, double time) const {
  const double value = formula_(point, time);
  return condition_ ? (value > 0 ? 1 : 0) : std::isfinite(value) ? value : 0;
}

// Half of them lie anywhere. The others are those of many more that swing most, which finds a small source.
void ForcingPace::Signal::choose_probes(Vec2 lower, Vec2 upper, double end_time) {
  constexpr int probes = 32;
  constexpr int candidates = 2048;
  constexpr int instants = 64;
  std::vector<std::pair<double, Vec2>> swings;
  for (int n = 0; n < candidates; ++n) {
    const Vec2 part = scattered(n);
    const Vec2 point{std::lerp(lower.x, upper.x, part.x), std::lerp(lower.y, upper.y, part.y)};
    std::array<double, instants> values;
    for (int k = 0; k < instants; ++k) values[k] = at(point, jittered(k) * end_time / instants);
    swings.emplace_back(std::ranges::max(values) - std::ranges::min(values), point);
  }
  std::stable_sort(swings.begin() + probes / 2, swings.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  probes_.resize(probes);
  for (int n = 0; n < probes; ++n) probes_[n] = swings[n].second;
}

void ForcingPace::Signal::survey(double end_time) {
  // A few hundredths of a second's worth.
  constexpr int evaluations = 1 << 19;
  std::vector<double> values(evaluations / probes_.size());
  interval_ = end_time / static_cast<double>(values.size());
  double impulse = 0;
  double variation = 0;
  for (const Vec2 probe : probes_) {
    double mean = 0;
    for (int n = 0; n < std::ssize(values); ++n) {
      values[n] = at(probe, jittered(n) * interval_);
      mean += values[n] * interval_ / end_time;
      if (n > 0) variation += std::abs(values[n] - values[n - 1]);
    }
    for (const double value : values) impulse += std::abs(value - mean) * interval_;
    swing_ += std::ranges::max(values) - std::ranges::min(values);
  }
  // No step is linear across a jump. One this short misplaces a few thousandths of the impulse between jumps.
  if (varies()) shortest_step_ = phase_per_step * phase_per_step / 4 * impulse / variation;
}

// A sine that turns through a phase rises by up to swing phase / 2, and departs from its chord by up to
// swing phase^2 / 16. No pulse that the survey could see falls between the samples.
double ForcingPace::Signal::phase_over(double time, double span) const {
  constexpr int least_samples = 4;
  const int samples = std::max(least_samples, static_cast<int>(std::ceil(span / interval_)));
  double rise = 0;
  double bend = 0;
  for (const Vec2 probe : probes_) {
    const double first = at(probe, time);
    const double last = at(probe, time + span);
    double most = 0;
    for (int n = 0; n < samples; ++n) {
      const double part = jittered(n) / samples;
      most = std::max(most, std::abs(at(probe, time + part * span) - std::lerp(first, last, part)));
    }
    bend += most;
    rise += std::abs(last - first);
  }
  return std::max(2 * rise / swing_, 4 * std::sqrt(bend / swing_));
}

double ForcingPace::Signal::longest_step(double time, double most) const {
  double step = most;
  while (step > shortest_step_) {
    const double excess = phase_over(time, reach * step) / (reach * phase_per_step);
    if (excess <= 1) return step;
    step *= std::clamp(1 / excess, 0.5, 0.98);
  }
  return std::min(most, shortest_step_);
}

}  // namespace velia
