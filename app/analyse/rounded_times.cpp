#include "app/analyse/rounded_times.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "postprocess/metrics/stray_points.hpp"

namespace velia {
namespace {

/// Fewer times could be even, or end in a zero, by chance.
constexpr std::size_t fewest_times = 16;

/// The mean of the steps that skip no frame.
double mean_step(std::span<const double> steps) {
  const double usual = median({steps.begin(), steps.end()});
  double sum = 0;
  int count = 0;
  for (const double step : steps) {
    if (step < 0.6 * usual || step > 1.6 * usual) continue;
    sum += step;
    ++count;
  }
  return sum / count;
}

/// The value of the last digit that is written, if that is between a half and a hundredth of a step; else 0.
/// With a fixed number of significant digits it is coarsest at an end.
double last_digit(std::span<const double> time, double step) {
  const double coarsest = std::pow(10, std::floor(std::log10(step / 2)));
  for (const double digit : {coarsest, coarsest / 10}) {
    const auto is_multiple = [&](double t) { return std::abs(std::remainder(t, digit)) < 1e-4 * digit; };
    if (digit >= step / 100 && (std::ranges::all_of(time.first(fewest_times), is_multiple) ||
                                std::ranges::all_of(time.last(fewest_times), is_multiple)))
      return digit;
  }
  return 0;
}

}  // namespace

std::optional<double> restore_even_times(std::vector<double>& time) {
  const std::size_t size = time.size();
  if (size < fewest_times) return {};
  std::vector<double> steps(size - 1);
  for (std::size_t i = 1; i < size; ++i) steps[i - 1] = time[i] - time[i - 1];
  const double step = mean_step(steps);
  const double digit = last_digit(time, step);
  if (digit == 0) return {};

  // The least-squares line of time against the frame's number.
  std::vector<double> frame(size);
  for (std::size_t i = 1; i < size; ++i)
    frame[i] = frame[i - 1] + std::max(1.0, std::round(steps[i - 1] / step));
  const double mean_frame = std::reduce(frame.begin(), frame.end()) / size;
  const double mean_time = std::reduce(time.begin(), time.end()) / size;
  double products = 0;
  double squares = 0;
  for (std::size_t i = 0; i < size; ++i) {
    products += (frame[i] - mean_frame) * (time[i] - mean_time);
    squares += (frame[i] - mean_frame) * (frame[i] - mean_frame);
  }
  const double interval = products / squares;
  std::vector<double> even(size);
  double furthest = 0;
  for (std::size_t i = 0; i < size; ++i) {
    even[i] = mean_time + interval * (frame[i] - mean_frame);
    furthest = std::max(furthest, std::abs(even[i] - time[i]));
  }
  // Rounding moves a time by up to half a digit, and the line is not exact either.
  if (!(furthest > 0.1 * digit && furthest < 0.75 * digit)) return {};
  time = std::move(even);
  return interval;
}

}  // namespace velia
