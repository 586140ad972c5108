#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "mesh/zone.hpp"
#include "physics/flow/flow.hpp"

namespace velia {

/// The derivatives of a staggered velocity, each where it is centred. Both are indexed by the component.
struct VelocityGradient {
  std::array<CellField, 2> strain;   ///< du/dx and dv/dy
  std::array<VertexField, 2> shear;  ///< du/dy and dv/dx

  /// `velocity` must have its halves.
  void compute(const Flow& flow, const FaceField& velocity);
  /// The same in a zone only. Faces of inflow sides that are not in `inflow` have no velocity along them.
  void compute(const Mesh& mesh, const Zone& zone, const std::array<Boundary, 4>& boundaries,
               const FaceField& velocity, std::span<const InflowFace> inflow = {});

  /// The mean over a cell's corners.
  double vorticity(const Mesh& mesh, Cell cell) const;
};

/// The shear at one of a gripping side's vertices, per unit of the velocity beside it less the side's own.
double shear_per_velocity(const Mesh& mesh, const Boundary& boundary, Side side, Vertex vertex);

/// The monotonised central slope: the mean of two, but no more than twice either, and 0 at an extremum.
inline double limited_slope(double a, double b) {
  const double mean = (a + b) / 2;
  return std::max(0.0, std::min(mean, 2 * std::min(a, b))) +
         std::min(0.0, std::max(mean, 2 * std::max(a, b)));
}

}  // namespace velia
