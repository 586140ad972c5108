#pragma once

#include <vector>

#include "solver/bodies/free_bodies.hpp"

namespace velia {

/// The momentum of the free bodies, to be kept through a regrid.
///
/// A level jump holds a little momentum of its own, which a regrid moves. A drop that flies through the mesh
/// would pump that out of itself.
class BodyMomentum {
 public:
  /// Collective. Notes it on the old mesh.
  explicit BodyMomentum(const Flow& flow);
  /// Collective. Gives each body back what it lacks on the new one, as a rigid motion.
  void restore(Flow& flow) const;

 private:
  struct Noted {
    std::vector<FreeBodies::Body> bodies;
    std::vector<FreeBodies::Motion> motions;
  };
  std::vector<Noted> before_;  // by tracer
};

}  // namespace velia
