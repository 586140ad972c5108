#pragma once

#include "physics/film/film_materials.hpp"
#include "physics/film/outer_flow.hpp"

namespace velia {

/// Applies 1 / q, with q^2 = inertia + spreading k^2, to a vector along a film, at the ends of its volumes.
/// As a sum over poles, that is one equation of diffusion for each depth 1 / pole.
class DepthLayers {
 public:
  static constexpr int depths = 6;
  using Layers = std::array<Along, depths>;

  DepthLayers(const FilmGrid& grid, const OuterFlow& outer, double cell, double spreading, double inertia);

  /// For a source that is uniform, and has just come on.
  double response() const { return response_; }
  /// Takes the layers through a step with that source, and returns their sum.
  Along advance(Layers& layers, const Along& source) const;

 private:
  using ByDepth = std::array<double, depths>;

  double inertia_;
  double response_ = 0;
  ByDepth weight_{};
  Along lower_, upper_;
  std::vector<ByDepth> inverse_pivot_;
};

/// What the true film adds to the speed of a liquid's surface, beyond what the mesh has.
///
/// A half-space answers a shear of wavenumber k and rate s with the speed shear / (viscosity q), where
/// q^2 = 4 k^2 + s / nu is exact for both thin and thick layers. A surface that retreats at the rate w also
/// pushes its liquid aside at -grad(w) / k, and the strain of that flow acts as a shear 2 viscosity grad(w).
class SurfaceDrift {
 public:
  /// All that lasts from step to step.
  struct Memory {
    DepthLayers::Layers layers;
    Along shear;
  };

  /// Prepares a step. `rate` is the bank's retreat, at the centres.
  SurfaceDrift(const FilmMaterials& materials, int bank, const FilmGrid& grid, const OuterFlow& outer,
               double step, const Along& rate, Memory memory);

  /// The surface's speed is `unsheared` plus `mobility` times the shear: it drifts as under the last shear,
  /// and yields at once to the change.
  Along unsheared() const;
  double mobility() const { return layers_.response() / viscosity_; }
  /// After a step under that shear.
  Memory finish(Along shear) &&;

 private:
  Along source(Along shear) const;

  double viscosity_;
  DepthLayers layers_;
  Memory memory_;
  Along inviscid_speed_;
  Along other_shear_;
};

}  // namespace velia
