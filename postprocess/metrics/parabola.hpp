#pragma once

#include <array>
#include <optional>
#include <span>

namespace velia {

/// A least-squares parabola z(t), with standard errors for independent errors of equal size in z.
class Parabola {
 public:
  /// Needs at least four points, at increasing times.
  Parabola(std::span<const double> time, std::span<const double> height);

  double height(double time) const;
  double velocity(double time) const;
  double acceleration() const;
  /// The time at which z = 0 is passed upwards (`direction` 1) or downwards (-1), if it is.
  std::optional<double> crossing(int direction) const;

  /// The standard error of a z(t) + b z'(t) + c z''.
  double error(double time, double a, double b, double c) const;
  /// The standard deviation of the points about the parabola.
  double scatter() const { return scatter_; }
  /// By how much the standard errors are too small, if neighbouring points err alike. At least 1.
  double understatement() const { return understatement_; }

 private:
  double scaled(double time) const { return (time - middle_) / half_span_; }

  double middle_;
  double half_span_;
  std::array<double, 3> coefficients_{};  ///< of the powers of the scaled time, which runs from -1 to 1
  std::array<double, 9> inverse_normal_{};
  double scatter_ = 0;
  double understatement_ = 1;
};

}  // namespace velia
