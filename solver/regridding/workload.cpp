#include "solver/regridding/workload.hpp"

#include "physics/interface/fraction_view.hpp"

namespace velia {
namespace {

// Costs in the profile of an impact, over that of the work which every cell needs.
constexpr double cost_of_interface = 3;
constexpr double cost_of_stiffness = 0.75;

/// Viscosity is implicit about where nu dt / dx^2 exceeds this.
constexpr double stiff_diffusion = 0.075;

Workload workload_of(const Flow& flow, Cell cell, double step) {
  const auto is_stiff = [&](const Fluid& fluid) {
    const double size = flow.mesh.cells.size[cell];
    return fluid.viscosity * step > stiff_diffusion * fluid.density * size * size;
  };
  if (flow.cut.is_buried(cell)) return {1, 0, 0};
  int interfaces = flow.cut.is_whole(cell) ? 0 : 1;
  bool stiff = false;
  double ambient = 1;
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const double fraction = flow.fractions[k][cell];
    interfaces += is_mixed(fraction) ? 1 : 0;
    stiff = stiff || (fraction > wisp && is_stiff(flow.problem.tracers[k].fluid));
    ambient -= fraction;
  }
  stiff = stiff || (ambient > wisp && is_stiff(flow.problem.ambient));
  return {1, cost_of_interface * interfaces, stiff ? cost_of_stiffness : 0};
}

}  // namespace

Territories fair_territories(const Flow& flow, double step) {
  const Mesh& mesh = flow.mesh;
  if (mesh.communicator().size() == 1) return Territories();
  std::vector<Workload> loads;
  loads.reserve(mesh.cells.owned.size());
  for (const Cell cell : mesh.cells.owned) loads.push_back(workload_of(flow, cell, step));
  return {mesh.communicator(), std::span(mesh.cells.square.data(), loads.size()), loads};
}

}  // namespace velia
