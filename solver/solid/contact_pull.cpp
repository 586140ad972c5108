// Take a window w that is 1 around the solid and fades to 0 a few cells away. Tension pulls on all that lies
// in it with the force -tension (integral along the interface of t_y dw), where t is the tangent. What the
// fluids do not get of that is the solid's. So momentum is conserved however the contact line is resolved.
#include "solver/solid/contact_pull.hpp"

#include <algorithm>

#include "physics/solid/solid_distance.hpp"

namespace velia {
namespace {

// Where the window starts and ends to fade, in cells from the solid.
constexpr double inner = 3;
constexpr double outer = 7;

}  // namespace

double contact_pull(const FractionView& fraction, const Curvature& curvature) {
  const Flow& flow = fraction.flow();
  const Mesh& mesh = flow.mesh;
  const SolidDistance solid(flow.problem, flow.solid.shift);
  const double finest = flow.problem.finest_cell();
  const auto window = [&](Vec2 point) {
    const double s = std::clamp((outer - solid(point) / finest) / (outer - inner), 0.0, 1.0);
    return s * s * (3 - 2 * s);
  };
  const auto has_curvature = [&](Cell cell) {
    return mesh.cells.leaves.contains(cell) && curvature.has(cell);
  };

  double pull = 0;
  const auto take_fluids_share = [&](Cell cell) {
    for (const Side side : {south, north}) {
      const Face face = mesh.cells.face[side][cell];
      const Cell minus = mesh.faces.minus[face];
      const Cell plus = mesh.faces.plus[face];
      const double share = has_curvature(minus) && has_curvature(plus) ? 0.5 : 1;
      pull -= window(mesh.centre(face)) * flow.open_area(face) * share * curvature.curvature(cell) *
              (fraction[plus] - fraction[minus]);
    }
  };
  for (const Cell cell : curvature.uncovering()) {
    if (mesh.cells.owned.contains(cell)) take_fluids_share(cell);
  }
  for (const Cell cell : curvature.cells()) {
    if (!mesh.cells.owned.contains(cell)) break;
    if (solid(mesh.centre(cell)) > outer * finest + mesh.cells.size[cell]) continue;
    take_fluids_share(cell);
    if (!fraction.has_piece(cell) || std::ranges::binary_search(curvature.specks(), cell)) continue;
    const auto [start, end] = fraction.segment(cell);
    if (start == end) continue;
    pull -= (end.y - start.y) / length(end - start) * (window(end) - window(start)) *
            mesh.grid().metric((start.x + end.x) / 2);
  }
  return flow.problem.tracers[fraction.tracer()].tension * pull;
}

}  // namespace velia
