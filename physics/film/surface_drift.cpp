#include "physics/film/surface_drift.hpp"

#include <utility>

#include "physics/film/depth_poles.hpp"

namespace velia {

// Each layer obeys  inertia (v' - v) - spreading grad div v' + pole^2 v' = weight source.
DepthLayers::DepthLayers(const FilmGrid& grid, const OuterFlow& outer, double cell, double spreading,
                         double inertia)
    : inertia_(inertia), lower_(grid.size()), upper_(grid.size()), inverse_pivot_(grid.size()) {
  const DepthPoles<depths> poles(cell);
  weight_ = poles.weight;
  ByDepth diagonal{};
  for (int d = 0; d < depths; ++d) {
    diagonal[d] = inertia + poles.pole[d] * poles.pole[d];
    response_ += weight_[d] / diagonal[d];
  }
  const int last = grid.size() - 1;
  for (int n = 0; n <= last; ++n) {
    const auto link = [&](int volume) {
      return n < last ? spreading / (outer.centre_radius[volume] * grid.width(volume) * grid.span(n)) : 0;
    };
    const double inner = link(n);
    const double further = link(n + 1);
    lower_[n] = n > 0 ? -inner * outer.radius[n - 1] : 0;
    upper_[n] = n < last ? -further * outer.radius[n + 1] : 0;
    for (int d = 0; d < depths; ++d) {
      const double eliminated = n > 0 ? lower_[n] * upper_[n - 1] * inverse_pivot_[n - 1][d] : 0;
      inverse_pivot_[n][d] = 1 / (diagonal[d] + (inner + further) * outer.radius[n] - eliminated);
    }
  }
}

Along DepthLayers::advance(Layers& layers, const Along& source) const {
  const int size = static_cast<int>(source.size());
  ByDepth carried{};
  for (int n = 0; n < size; ++n) {
    for (int d = 0; d < depths; ++d) {
      const double right = inertia_ * layers[d][n] + weight_[d] * source[n];
      layers[d][n] = carried[d] = (right - lower_[n] * carried[d]) * inverse_pivot_[n][d];
    }
  }
  Along sum(size, 0);
  for (int n = size - 1; n >= 0; --n) {
    for (int d = 0; d < depths; ++d) {
      layers[d][n] = carried[d] = layers[d][n] - upper_[n] * inverse_pivot_[n][d] * carried[d];
      sum[n] += carried[d];
    }
  }
  return sum;
}

SurfaceDrift::SurfaceDrift(const FilmMaterials& materials, int bank, const FilmGrid& grid,
                           const OuterFlow& outer, double step, const Along& rate, Memory memory)
    : viscosity_(materials.banks[bank].viscosity),
      layers_(grid, outer, materials.cell, 4, materials.banks[bank].density / (viscosity_ * step)),
      memory_(std::move(memory)),
      inviscid_speed_(outer.speed[bank]),
      other_shear_(grid.size()) {
  Along gradient(grid.size(), 0);
  for (int n = 0; n + 1 < grid.size(); ++n) gradient[n] = (rate[n + 1] - rate[n]) / grid.span(n);
  DepthLayers::Layers none;
  none.fill(Along(grid.size(), 0));
  const Along inwards = DepthLayers(grid, outer, materials.cell, 1, 0).advance(none, gradient);
  Along upstream = grid.ends;
  for (int n = 0; n < grid.size(); ++n) {
    upstream[n] -= step * inviscid_speed_[n];
    inviscid_speed_[n] -= inwards[n];
    other_shear_[n] = 2 * viscosity_ * gradient[n] - outer.shear[bank][n];
  }
  const Resampling carry(grid.ends, upstream, Parity::odd);
  for (Along& layer : memory_.layers) layer = carry(layer);
}

Along SurfaceDrift::source(Along shear) const {
  for (std::size_t n = 0; n < shear.size(); ++n) shear[n] = (shear[n] + other_shear_[n]) / viscosity_;
  return shear;
}

Along SurfaceDrift::unsheared() const {
  DepthLayers::Layers trial = memory_.layers;
  Along speed = layers_.advance(trial, source(memory_.shear));
  for (std::size_t n = 0; n < speed.size(); ++n)
    speed[n] += inviscid_speed_[n] - mobility() * memory_.shear[n];
  return speed;
}

SurfaceDrift::Memory SurfaceDrift::finish(Along shear) && {
  layers_.advance(memory_.layers, source(shear));
  return {std::move(memory_.layers), std::move(shear)};
}

}  // namespace velia
