#pragma once

#include <optional>
#include <vector>

#include "physics/interface/height_function.hpp"
#include "physics/solid/solid_distance.hpp"

namespace velia {

/// An interface's curvature near a solid, with the contact angle built in.
class SolidContact {
 public:
  struct Estimate {
    Bend bend;
    double weight;  ///< against a height function's: 1 on the solid, falling to 0 a few cells away
  };

  /// `fraction` must be a view of `flow`, which has a solid. Collective.
  SolidContact(const Flow& flow, const FractionView& fraction);

  /// For an owned cell that an interface cuts or runs along. Empty far from the solid.
  std::optional<Estimate> estimate(Cell cell);

  /// See wetting_failure.hpp.
  double film_energy() const { return film_energy_; }

 private:
  double curvature_at(Cell cell, Vec2 point);
  Moments moments_of(const FractionView::Place& place);
  Moments moments_of_leaf(Cell cell) const;

  const Flow& flow_;
  const FractionView& fraction_;
  SolidDistance solid_;
  double film_energy_;
  double solid_sign_;
  double finest_;
  Field<Cell, int> slot_;  // of a cell's moments, or -1
  std::vector<Moments> moments_;
};

}  // namespace velia
