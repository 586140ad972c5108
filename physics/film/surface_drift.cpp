#include "physics/film/surface_drift.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "physics/film/depth_poles.hpp"

namespace velia {
namespace {

// A drift v in the surface's flow U also obeys v_t + v U_s - z div(U) v_z = ...: a surface that spreads
// brings deep liquid up, and so thins the drift's layers. Each then passes its speed on to the next thinner
// one. At the rate div(U) that gives the steady drift near a stagnation point to a few per cent; without
// it, 1.8 times.
void strain_layers(const FilmGrid& grid, const OuterFlow& outer, const Along& speed, double step,
                   DepthLayers::Layers& layers) {
  const int last = grid.size() - 1;
  for (int n = 0; n <= last; ++n) {
    const int next = std::min(n + 1, last);
    const double stretch =
        n > 0 ? (speed[next] - speed[n - 1]) / (grid.ends[next] - grid.ends[n - 1]) : speed[1] / grid.ends[1];
    const double widening = (outer.centre_radius[next] - outer.centre_radius[n]) / grid.span(n);
    const double spreading = stretch + speed[n] * widening / outer.radius[n];
    const double passed = -std::expm1(-step * std::abs(spreading));
    const double kept = std::exp(-step * stretch);
    double arriving = 0;
    for (int count = 0; count < DepthLayers::depths; ++count) {
      double& own = layers[spreading > 0 ? count : DepthLayers::depths - 1 - count][n];
      const double leaving = count + 1 < DepthLayers::depths ? passed * own : 0;
      own = kept * (own - leaving + std::exchange(arriving, leaving));
    }
  }
}

}  // namespace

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
  strain_layers(grid, outer, outer.speed[bank], step, memory_.layers);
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
