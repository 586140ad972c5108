#include "solver/stepping/time_error.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace velia {
namespace {

// An interface's shape of rest is uncertain by about this slope, and by this part of a cell. The mesh sheds
// ripples of that size, which no step need follow.
constexpr double roughness = 1e-3;
/// The part of gravity and of the pressure's acceleration that a fluid at rest may be left with.
constexpr double imbalance = 1e-6;

/// The energy of such ripples on this rank's part of all interfaces.
double ripple_energy(const Flow& flow) {
  const auto& cells = flow.mesh.cells;
  const double cell = flow.problem.finest_cell();
  double energy = 0;
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const CellField& fraction = flow.fractions[k];
    const double area = total(cells.owned, [&](Cell c) {
      return (fraction[c] * (1 - fraction[c]) > 1e-9 ? 1.0 : 0.0) * cells.size[c] * cells.metric[c];
    });
    energy += area * (flow.problem.tracers[k].tension + std::abs(flow.excess_weight(k)) * cell * cell);
  }
  return roughness * roughness * energy;
}

/// Sums over faces, weighted by mass. Each square follows its own quantity.
struct Sum {
  enum : std::uint8_t {
    mass,
    velocity,
    velocity_squared,
    gain,
    gain_squared,
    surprise,
    surprise_squared,
    forcing_squared,
    count
  };
};

template <class Mass>
std::array<double, Sum::count> sum_moments(const Flow& flow, const FaceField& next, double step,
                                           Range<Face> faces, Mass mass) {
  constexpr int batch = 4;  // each sum is then one vector register
  std::array<std::array<double, batch>, Sum::count> lanes{};
  const auto add = [&](Face f, int lane) {
    const double own = mass(f);
    const double gained = next[f] - flow.velocity[f];
    const double unforeseen = gained - step * flow.acceleration[f];
    lanes[Sum::mass][lane] += own;
    lanes[Sum::velocity][lane] += own * next[f],
        lanes[Sum::velocity_squared][lane] += own * next[f] * next[f];
    lanes[Sum::gain][lane] += own * gained, lanes[Sum::gain_squared][lane] += own * gained * gained;
    lanes[Sum::surprise][lane] += own * unforeseen,
        lanes[Sum::surprise_squared][lane] += own * unforeseen * unforeseen;
    lanes[Sum::forcing_squared][lane] += own * flow.forcing[f] * flow.forcing[f];
  };
  int first = faces.first;
  for (; first + batch <= faces.last; first += batch)
    each(Range<int>{0, batch}, [&](int lane) { add(Face{first + lane}, lane); });
  for (; first < faces.last; ++first) add(Face{first}, 0);
  std::array<double, Sum::count> sums;
  std::ranges::transform(lanes, sums.begin(),
                         [](const auto& sum) { return std::reduce(sum.begin(), sum.end()); });
  return sums;
}

}  // namespace

StepChange StepChange::measure(const Flow& flow, const Mixture& mixture, const FaceField& next, double step,
                               double own_slowed) {
  const Mesh& mesh = flow.mesh;
  const double gravity = flow.gravity;
  constexpr std::size_t each_axis = Sum::forcing_squared;  // which is not kept by axis
  std::array<double, 2 * each_axis + 2> sums{};
  const double& slowed = sums[2 * each_axis] = own_slowed;
  double& negligible = sums.back() = ripple_energy(flow);
  for (const int axis : {0, 1}) {
    const std::array own = flow.cut.with_apertures([&](auto open) {
      return sum_moments(flow, next, step, mesh.faces.owned_along[axis],
                         [&](Face f) { return mixture.mass[f] * mixture.free[f] * open(f); });
    });
    std::copy_n(own.begin(), each_axis, &sums[axis * each_axis]);
    negligible += imbalance * imbalance *
                  (own[Sum::velocity_squared] +
                   step * step * (own[Sum::forcing_squared] + own[Sum::mass] * gravity * gravity));
  }
  mesh.communicator().sum(sums);

  // A uniform stream is no motion, as another frame shows.
  const auto about_mean = [&](std::size_t moment) {
    double sum = 0;
    for (const int axis : {0, 1}) {
      const double* own = &sums[axis * each_axis];
      const bool may_stream = own[Sum::mass] > 0 && (axis == 1 || !mesh.grid().axisymmetric());
      sum += own[moment + 1] - (may_stream ? own[moment] * own[moment] / own[Sum::mass] : 0);
    }
    return std::max(sum, 0.0);
  };
  return {about_mean(Sum::velocity), about_mean(Sum::gain), about_mean(Sum::surprise), negligible, slowed};
}

void TimeError::note(const StepChange& last, double step, double step_factor) {
  peak_motion = std::max(peak_motion, last.motion);
  // A wave passes through rest, and a decayed flow is no longer of interest: below a tenth of the peak speed
  // the error counts against that.
  const double scale = last.motion + peak_motion / 100;
  const double allowed = std::pow(phase_per_step, 4) * scale + last.negligible;
  const double fitting = last.surprise > 0 ? step * std::pow(allowed / last.surprise, 0.25) : unlimited;
  // A jolt, as of a regrid, says little of the steps to come, so the limit falls by a fifth at most.
  longest_step = std::max(fitting, 0.8 * step / step_factor);
  stirring = scale > 0 ? scale / (scale + last.negligible) : 0;
  // Slowed ripples are not ironed out, and gather energy over tens of steps. It is kept to a hundredth of the
  // flow's, as the step's own error is, by changes that are as slow.
  const double bearable = peak_motion / 100 + last.negligible;
  if (bearable > 0)
    licence = std::clamp(licence + std::max(1 - last.slowed / bearable, -1.0) / 100, 0.0, 1.0);
  renewal = last.change > 0 ? std::sqrt(last.change / (scale + last.negligible)) : 0;
}

}  // namespace velia
