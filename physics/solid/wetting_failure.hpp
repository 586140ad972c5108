#pragma once

#include "physics/flow/flow.hpp"

// A liquid can wet a solid only so fast. Beyond that a film of gas parts them, and the liquid leaves the
// solid wherever it does not press on it. A mesh shows this by itself while tension outweighs inertia within
// a cell. On a coarser one the gas cannot enter the gap, and the liquid would cling at any speed.

namespace velia {

/// A tracer and the ambient fluid as they pass a solid. The denser of the two is the liquid.
struct Passage {
  Passage(const Problem& problem, std::size_t tracer, double speed);

  double cell_weber;  ///< density speed^2 cell / tension
  double over_limit;  ///< the speed over the greatest at which the liquid wets the solid

  /// Whether the model of the film, rather than the mesh, decides where the liquid leaves the solid.
  bool is_unresolved() const { return cell_weber > most_resolved_weber && over_limit >= 0.5; }
  static constexpr double most_resolved_weber = 2;

  /// What the unresolved film adds to the solid's energy against the liquid, over the tension.
  double film_energy() const;
};

/// The solid's speed against the liquid's mean. Collective.
double passing_speed(const Flow& flow, std::size_t tracer);

/// The film's energy in a flow, with the sign that it has against the tracer. Collective.
double film_energy(const Flow& flow, std::size_t tracer);

}  // namespace velia
