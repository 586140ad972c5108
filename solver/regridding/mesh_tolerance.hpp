#pragma once

#include <vector>

#include "physics/flow/flow.hpp"

namespace velia {

/// How large an error of the velocity a cell may have.
struct MeshTolerance {
  double velocity = unlimited;
  /// The factor by which the ambient fluid, and each tracer, may exceed that and the limit on vorticity.
  /// Tracers that are not listed share the ambient's.
  double ambient_leeway = 1;
  std::vector<double> leeways;

  double leeway(const Flow& flow, Cell cell) const;
  double greatest_leeway() const;
};

/// The velocity is the case's own, or else the flow's speed over the finest cells across the domain. Updates
/// flow.peak_speed. Collective.
MeshTolerance mesh_tolerance(Flow& flow, double longest_step);

}  // namespace velia
