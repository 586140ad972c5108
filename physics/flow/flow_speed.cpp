#include "physics/flow/flow_speed.hpp"

#include <array>
#include <cmath>

namespace velia {

// The root of (integral of density u^4) / (integral of density u^2).
double flow_speed(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const auto mass = [&](Cell cell) { return flow.density(cell) * flow.fluid_volume(cell); };
  std::array<double, 3> momentum{};
  for (const Cell cell : mesh.cells.owned) {
    for (const int axis : {0, 1}) momentum[axis] += mass(cell) * flow.velocity_now(cell)[axis];
    momentum[2] += mass(cell);
  }
  mesh.communicator().sum(momentum);
  const Vec2 mean = 1 / momentum[2] * Vec2{mesh.grid().axisymmetric() ? 0 : momentum[0], momentum[1]};

  std::array<double, 2> moments{};
  for (const Cell cell : mesh.cells.owned) {
    const Vec2 velocity = flow.velocity_now(cell) - mean;
    moments[0] += mass(cell) * dot(velocity, velocity);
    moments[1] += mass(cell) * dot(velocity, velocity) * dot(velocity, velocity);
  }
  mesh.communicator().sum(moments);
  return moments[0] > 0 ? std::sqrt(moments[1] / moments[0]) : 0;
}

}  // namespace velia
