#include "app/case/formula_survey.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace velia {
namespace {

class Raster {
 public:
  Raster(const Formula& inside, const Domain& domain) : grid_(domain) {
    constexpr double pixels = 160'000;
    const double side = std::sqrt(domain.size.x * domain.size.y / pixels);
    columns_ = static_cast<int>(std::ceil(domain.size.x / side));
    rows_ = static_cast<int>(std::ceil(domain.size.y / side));
    pixel_ = {domain.size.x / columns_, domain.size.y / rows_};
    for (int n = 0; n < columns_ * rows_; ++n) {
      const double value = inside(centre(n), 0);
      if (std::isnan(value) && !undefined_at) undefined_at = centre(n);
      state_.push_back(value > 0 ? State::unvisited : State::outside);
    }
  }

  double least_radius() {
    double least = unlimited;
    for (int n = 0; n < std::ssize(state_); ++n) {
      if (state_[n] != State::unvisited) continue;
      const double radius = flood(n);
      if (radius > 3 * pixel_.x) least = std::min(least, radius);
    }
    return least;
  }

  std::optional<Vec2> undefined_at;

 private:
  enum class State : char { outside, unvisited, visited };

  Vec2 centre(int n) const {
    const int row = n / columns_;
    return grid_.domain().origin + Vec2{(n % columns_ + 0.5) * pixel_.x, (row + 0.5) * pixel_.y};
  }

  /// The pixel beside another, or that one itself at the domain's edge.
  int beside(int n, int side) const {
    const int axis = side / 2;
    const int count = axis == 0 ? columns_ : rows_;
    const int index = axis == 0 ? n % columns_ : n / columns_;
    const int next = grid_.domain().periodic[axis] ? (index + outward(side) + count) % count
                                                   : std::clamp(index + outward(side), 0, count - 1);
    return n + (next - index) * (axis == 0 ? 1 : columns_);
  }

  /// Returns the radius of the part that holds this pixel.
  double flood(int first) {
    double volume = 0;
    double steps = 0;  // the area of its stepped surface
    std::vector<int> waiting{first};
    state_[first] = State::visited;
    while (!waiting.empty()) {
      const int n = waiting.back();
      waiting.pop_back();
      const double metric = grid_.metric(centre(n).x);
      volume += metric * pixel_.x * pixel_.y;
      for (int side = 0; side < 4; ++side) {
        const int next = beside(n, side);
        if (state_[next] == State::outside) steps += metric * pixel_[1 - side / 2];
        if (state_[next] != State::unvisited) continue;
        state_[next] = State::visited;
        waiting.push_back(next);
      }
    }
    // The steps of a circle are 4 / pi of its length, and those of a sphere 1/2 + pi / 4 of its area.
    using std::numbers::pi;
    if (steps == 0) return unlimited;
    return grid_.axisymmetric() ? 3 * volume / steps * (0.5 + pi / 4) : 2 * volume / steps * 4 / pi;
  }

  Grid grid_;
  int columns_ = 0;
  int rows_ = 0;
  Vec2 pixel_;
  std::vector<State> state_;
};

}  // namespace

FormulaSurvey survey_formula(const Formula& inside, const Domain& domain) {
  Raster raster(inside, domain);
  return {raster.undefined_at, raster.least_radius()};
}

}  // namespace velia
