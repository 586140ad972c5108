#include "physics/film/smoothing.hpp"

#include <algorithm>
#include <cmath>

namespace velia {

Smoothing::Smoothing(const Along& weights, double reach) : weights_(weights), factor_(weights.size()) {
  const double stiffness = std::pow(reach, 6);
  const int size = static_cast<int>(weights.size());
  for (int n = 0; n < size; ++n) factor_[n][0] = weights_[n] *= n + 0.5;
  for (int n = 0; n + 2 < size; ++n) {
    // The Laplacian at n + 1 less that at n, from the stations n - 1 to n + 2.
    const double here = n + 0.5, next = n + 1.5;
    const std::array row{-n / here, 2 + (n + 1) / next, -2 - (n + 1) / here, (n + 2) / next};
    for (int i = n > 0 ? 0 : 1; i < 4; ++i) {
      for (int j = n > 0 ? 0 : 1; j <= i; ++j)
        factor_[n - 1 + i][i - j] += stiffness * (n + 1) * row[i] * row[j];
    }
  }
  for (int n = 0; n < size; ++n) {
    for (int left = std::min(n, 3); left >= 0; --left) {
      double& entry = factor_[n][left];
      for (int k = left + 1; k <= std::min(n, 3); ++k) entry -= factor_[n][k] * factor_[n - left][k - left];
      entry = left > 0 ? entry / factor_[n - left][0] : std::sqrt(entry);
    }
  }
}

// An odd quantity over the distance from the axis is an even one.
Along Smoothing::operator()(Along values, Parity parity) const {
  const int size = static_cast<int>(weights_.size());
  const auto scale = [&](int n) { return parity == Parity::odd ? n + 0.5 : 1; };
  values.resize(size);
  for (int n = 0; n < size; ++n) {
    values[n] = weights_[n] > 0 ? values[n] * weights_[n] / scale(n) : 0;
    for (int k = 1; k <= std::min(n, 3); ++k) values[n] -= factor_[n][k] * values[n - k];
    values[n] /= factor_[n][0];
  }
  for (int n = size - 1; n >= 0; --n) {
    for (int k = 1; k <= 3 && n + k < size; ++k) values[n] -= factor_[n + k][k] * values[n + k];
    values[n] /= factor_[n][0];
  }
  for (int n = 0; n < size; ++n) values[n] *= scale(n);
  return values;
}

}  // namespace velia
