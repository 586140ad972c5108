#include "postprocess/metrics/parabola.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace velia {

Parabola::Parabola(std::span<const double> time, std::span<const double> height)
    : middle_((time.front() + time.back()) / 2), half_span_((time.back() - time.front()) / 2) {
  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
  Eigen::Vector3d moments = Eigen::Vector3d::Zero();
  for (std::size_t i = 0; i < time.size(); ++i) {
    const double x = scaled(time[i]);
    const Eigen::Vector3d powers(1, x, x * x);
    normal += powers * powers.transpose();
    moments += powers * height[i];
  }
  const Eigen::Matrix3d inverse = normal.inverse();
  const Eigen::Vector3d solution = inverse * moments;
  std::copy_n(inverse.data(), inverse.size(), inverse_normal_.begin());
  std::ranges::copy(solution, coefficients_.begin());

  double squares = 0;
  double products = 0;
  double last = 0;
  for (std::size_t i = 0; i < time.size(); ++i) {
    const double residual = height[i] - this->height(time[i]);
    squares += residual * residual;
    products += residual * last;
    last = residual;
  }
  scatter_ = std::sqrt(squares / (time.size() - 3));
  // With a correlation r between neighbours, n points count as n (1 - r) / (1 + r), and at least as one.
  if (products > 0 && squares > products) {
    understatement_ = std::sqrt(std::min<double>((squares + products) / (squares - products), time.size()));
  }
}

double Parabola::height(double time) const {
  const double x = scaled(time);
  return coefficients_[0] + x * (coefficients_[1] + x * coefficients_[2]);
}

double Parabola::velocity(double time) const {
  return (coefficients_[1] + 2 * scaled(time) * coefficients_[2]) / half_span_;
}

double Parabola::acceleration() const { return 2 * coefficients_[2] / (half_span_ * half_span_); }

std::optional<double> Parabola::crossing(int direction) const {
  const auto [c, b, a] = coefficients_;
  const double discriminant = b * b - 4 * a * c;
  if (!(discriminant > 0)) return {};
  // Of the two forms of the root, take the one without cancellation.
  const double slope = direction * std::sqrt(discriminant);
  if (b * slope > 0) return middle_ - half_span_ * 2 * c / (b + slope);
  if (a == 0) return {};
  return middle_ + half_span_ * (slope - b) / (2 * a);
}

double Parabola::error(double time, double a, double b, double c) const {
  const double x = scaled(time);
  const Eigen::Vector3d gradient(a, a * x + b / half_span_,
                                 a * x * x + 2 * (b * x + c / half_span_) / half_span_);
  const Eigen::Map<const Eigen::Matrix3d> inverse(inverse_normal_.data());
  return scatter_ * std::sqrt(std::max(0.0, gradient.dot(inverse * gradient)));
}

}  // namespace velia
