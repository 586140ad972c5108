#pragma once

#include <array>

#include "solver/terms/diffusing_component.hpp"
#include "solver/terms/projection.hpp"

namespace velia {

/// A value for each unknown, or each equation, of creeping flow.
struct StokesVector {
  FaceField faces;
  CellField cells;
  double solid = 0;
};

/// Whether there is a solid that yields to forces.
inline bool is_free(const RigidMotion* solid) { return solid != nullptr && solid->mobility() > 0; }

/// Adds `factor` times the volume that leaves each owned cell in unit time. `solid` may be null.
void add_outflow(const Flow& flow, const RigidMotion* solid, const FaceField& velocity, double solid_velocity,
                 double factor, CellField& outflow);

/// Nearly inverts the system of stokes.cpp on one mesh, at a cost in proportion to the cells. All calls are
/// collective.
class StokesPreconditioner {
 public:
  StokesPreconditioner(const Flow& flow, const Mixture& mixture, Projection& projection,
                       const RigidMotion* solid, const WallShear& wall_shear, Scratch& scratch)
      : flow_(flow),
        mixture_(mixture),
        projection_(projection),
        solid_(solid),
        wall_shear_(wall_shear),
        scratch_(scratch),
        components_{{{0, flow, mixture, wall_shear, scratch}, {1, flow, mixture, wall_shear, scratch}}} {}

  /// For viscosity that acts over `time`, with ViscousForce's `hoop` and `stiffness`, which is spoilt. The
  /// rest may be used while the loan lasts.
  Loan prepare(double time, FaceField& stiffness, const FaceField& hoop);
  /// Finds the change, on what this rank owns, that nearly makes up the `lack`. That is spoilt.
  void apply(StokesVector& lack, StokesVector& change);

  CellField yielding;  ///< the acceleration of a cell's faces for a unit of its pressure alone

 private:
  void find_firmness(const FaceField& stiffness);
  void weigh_solid();

  const Flow& flow_;
  const Mixture& mixture_;
  Projection& projection_;
  const RigidMotion* solid_;
  const WallShear& wall_shear_;
  Scratch& scratch_;
  std::array<DiffusingComponent, 2> components_;
  double time_ = 0;

  FaceField share_;     // of each face's control volume that is fluid, and free to move
  CellField firmness_;  // the pressure with which viscosity resists a unit of outflow
  CellField wake_;      // that with which inertia resists a unit of a free solid's acceleration
  FaceField dragged_;   // the acceleration that friction gives the fluid for that unit
  // The solid's mass, with what resists it in each half of the step.
  double with_friction_ = 0;
  double with_added_mass_ = 0;
};

}  // namespace velia
