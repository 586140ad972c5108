#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "physics/flow/measures.hpp"
#include "physics/flow/problem.hpp"
#include "support/paged_list.hpp"

namespace velia {

/// An impact's trajectory, which may be too long to hold.
using Trajectory = PagedList<ImpactSample>;

/// The first samples of a trajectory or of a vector, like a span. It hands out copies.
class Samples {
 public:
  Samples() = default;
  Samples(const Trajectory& paged) : paged_(&paged), size_(paged.size()) {}
  Samples(const std::vector<ImpactSample>& held) : held_(held.data()), size_(held.size()) {}

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  ImpactSample operator[](std::size_t index) const {
    return paged_ != nullptr ? (*paged_)[index] : held_[index];
  }
  ImpactSample back() const { return (*this)[size_ - 1]; }
  Samples first(std::size_t count) const {
    Samples part = *this;
    part.size_ = count;
    return part;
  }

  /// The index of the first sample from `start` on that passes a test, or the size.
  template <class Test>
  std::size_t find(Test test, std::size_t start = 0) const {
    while (start < size_ && !test((*this)[start])) ++start;
    return start;
  }
  /// Likewise of the first at or after a time.
  std::size_t find_time(double time) const {
    std::size_t low = 0;
    for (std::size_t high = size_; low < high;) {
      const std::size_t middle = (low + high) / 2;
      (*this)[middle].time < time ? low = middle + 1 : high = middle;
    }
    return low;
  }
  /// The least and the greatest of a quantity, from `start` on.
  std::array<double, 2> range_of(double ImpactSample::*quantity, std::size_t start = 0) const {
    std::array range{unlimited, -unlimited};
    for (std::size_t n = start; n < size_; ++n) {
      const double value = (*this)[n].*quantity;
      range = {std::min(range[0], value), std::max(range[1], value)};
    }
    return range;
  }

 private:
  const Trajectory* paged_ = nullptr;
  const ImpactSample* held_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace velia
