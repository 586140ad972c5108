#pragma once

#include <optional>

#include "solver/terms/advection.hpp"
#include "solver/terms/projection.hpp"
#include "solver/terms/stokes.hpp"
#include "solver/terms/tension.hpp"
#include "solver/terms/transport.hpp"
#include "solver/terms/viscosity.hpp"

namespace velia {

/// The terms that every flow has.
struct CoreTerms {
  explicit CoreTerms(const Flow& flow)
      : scratch(flow.mesh),
        solid_motion(flow.problem.solid ? std::make_optional<RigidMotion>(flow.problem) : std::nullopt),
        tension(flow.problem, scratch),
        viscosity(flow.problem, flow.mesh.communicator(), wall_shear, scratch),
        projection(flow.problem, flow.mesh.communicator(), solid_motion ? &*solid_motion : nullptr, scratch),
        stokes(flow, mixture, projection, solid_motion ? &*solid_motion : nullptr, wall_shear, scratch) {}

  void remesh(const Flow& flow) {
    mixture.remesh(flow);
    viscosity.remesh(flow, mixture);
    projection.remesh(flow);
    stokes.remesh();
  }

  Scratch scratch;
  // A solid's rows in the linear systems, which its own term fills.
  std::optional<RigidMotion> solid_motion;
  std::vector<WallFace> wall_faces;
  WallShear wall_shear;

  Transport transport{scratch};
  Mixture mixture{scratch};
  Midstep midstep;
  Advection advection{wall_faces, transport.through_cuts(), scratch};
  std::vector<FreeBodies> free_bodies;  ///< by tracer
  Tension tension;
  Viscosity viscosity;
  Projection projection;
  Stokes stokes;
  Dissipation dissipation{scratch};
};

}  // namespace velia
