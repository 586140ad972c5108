#include "physics/flow/flow_scale.hpp"

#include <array>
#include <cmath>

namespace velia {

// With <> for the integral, speed^2 = <density u^4> / <density u^2> and density = <density u^2> / <u^2>.
FlowScale flow_scale(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const auto mass = [&](Cell cell) { return flow.density(cell) * flow.fluid_volume(cell); };
  std::array<double, 3> momentum{};
  for (const Cell cell : mesh.cells.owned) {
    for (const int axis : {0, 1}) momentum[axis] += mass(cell) * flow.velocity_now(cell)[axis];
    momentum[2] += mass(cell);
  }
  mesh.communicator().sum(momentum);
  const Vec2 mean = 1 / momentum[2] * Vec2{mesh.grid().axisymmetric() ? 0 : momentum[0], momentum[1]};

  std::array<double, 3> moments{};
  auto& [energy, weighted_energy, motion] = moments;
  for (const Cell cell : mesh.cells.owned) {
    const Vec2 velocity = flow.velocity_now(cell) - mean;
    const double squared = dot(velocity, velocity);
    energy += mass(cell) * squared;
    weighted_energy += mass(cell) * squared * squared;
    motion += flow.fluid_volume(cell) * squared;
  }
  mesh.communicator().sum(moments);
  return weighted_energy > 0 ? FlowScale{std::sqrt(weighted_energy / energy), energy / motion} : FlowScale{};
}

}  // namespace velia
