// A face has one velocity for all its open part. The part that a solid has just covered or uncovered lies on
// its surface, and carries only the flow along that. At a corner the rest may be far faster, and a level
// surface sweeps its whole part at once. With the velocity unchanged the flux would jump, and jolt the
// pressure. Within a boundary layer the advection sees to this, by the slope towards the wall, but only as
// far as the face is swept gradually.
#include "solver/solid/swept_faces.hpp"

#include <algorithm>

#include "physics/solid/solid_distance.hpp"

namespace velia {

void SweptFaces::note_apertures(const Flow& flow) { before_ = flow.cut.aperture; }

void SweptFaces::adjust_velocities(Flow& flow, std::span<const WallFace> faces) const {
  // A face that is about to close must not have to carry what is left.
  constexpr double least_aperture = 0.5;
  const Mesh& mesh = flow.mesh;
  const CutCells& cut = flow.cut;
  const SolidDistance solid(flow.problem, flow.solid.shift);
  for (const WallFace& wall : faces) {
    const Face face = wall.face;
    const double aperture = cut.aperture[face];
    if (mesh.faces.axis(face) == 0 || aperture == before_[face]) continue;
    const double towards_solid =
        cut.distance[mesh.faces.start[face]] > cut.distance[mesh.faces.end[face]] ? 1 : -1;
    const double from_centre = towards_solid * (aperture + before_[face] - 1) / 2 * mesh.faces.length[face];
    const Vec2 normal = solid.normal(mesh.centre(face) + Vec2{from_centre, 0});
    const double swept = aperture - before_[face];
    const double advected = wall.resolved * (1 - swept * swept);
    const double through = (1 - advected) * dot(normal, wall.relative);
    flow.velocity[face] -= swept / std::max(aperture, least_aperture) * through * normal.y;
  }
}

}  // namespace velia
