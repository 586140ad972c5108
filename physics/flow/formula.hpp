#pragma once

#include <memory>
#include <string>

#include "mesh/grid.hpp"

namespace velia {

/// A user's formula in x, y and t, such as "sin(pi*x) * exp(-t)". r and z are other names for x and y.
/// It knows pi, the usual functions, the Bessel functions j0 and j1, and "condition ? a : b".
/// One formula must not be evaluated by two threads at once.
class Formula {
 public:
  /// Throws std::invalid_argument with the cause. Empty text is 0.
  explicit Formula(const std::string& text);
  Formula(Formula&&) noexcept;
  Formula& operator=(Formula&&) noexcept;
  ~Formula();

  double operator()(Vec2 position, double time) const;
  bool uses_time() const;
  bool uses_position() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace velia
