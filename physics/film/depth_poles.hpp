#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace velia {

/// 1 / q = sum weight / (q^2 + pole^2) + rest, to 1% from a twentieth of an inverse cell up to the last pole.
/// It is the trapezoid rule, in ln a, for 1 / q = (2 / pi) integral da / (q^2 + a^2).
template <int count>
struct DepthPoles {
  explicit DepthPoles(double cell) {
    constexpr double ratio = 5;
    const double spacing = 2 / std::numbers::pi * std::log(ratio);
    for (int n = 0; n < count; ++n) {
      pole[n] = n == 0 ? 1 / (30 * cell) : ratio * pole[n - 1];
      weight[n] = spacing * pole[n];
    }
    weight[0] *= ratio / (ratio - 1);  // with all those before it
    rest = spacing / pole.back() / (ratio - 1);
  }

  std::array<double, count> pole{};
  std::array<double, count> weight{};
  double rest = 0;
};

}  // namespace velia
