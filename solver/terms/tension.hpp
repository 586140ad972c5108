#pragma once

#include <span>

#include "physics/flow/flow.hpp"
#include "physics/interface/curvature.hpp"
#include "solver/bodies/free_bodies.hpp"
#include "solver/boundaries/open_pressure.hpp"
#include "solver/mixture/mixture.hpp"
#include "solver/terms/ripples.hpp"

namespace velia {

/// Surface tension and gravity, as forces on the interfaces that the pressure can balance exactly.
class Tension {
 public:
  Tension(const Problem& problem, Scratch& scratch) : scratch_(scratch), open_pressure_(problem) {}

  /// Call before the fractions move,
  void note_fractions(const Flow& flow);
  /// and this once they have.
  void note_rises(const Flow& flow);
  /// Sets `acceleration` on the owned faces, and in the owned cells the `pressure_gain` that their
  /// interfaces' motion has brought. Both come as 0. `free` has each tracer's bodies.
  void compute(const Flow& flow, const Mixture& mixture, std::span<const FreeBodies> free,
               FaceField& acceleration, CellField& pressure_gain);
  /// This rank's part of the force along y that tension then put on a solid.
  double pull_on_solid() const { return pull_on_solid_; }
  /// And of twice the energy that slowed ripples held for lack of it.
  double in_slowed_ripples() const { return in_slowed_ripples_; }

 private:
  /// The surface around a tracer, or around a pair that touch.
  struct Outline {
    const CellField& fraction;
    const FreeBodies& free;
    double tension;
    const CellField* local_tension = nullptr;  ///< in its place
    double weight = 0;                         ///< of what it encloses, less its buoyancy, per unit volume
    double slowing = 1;                        ///< of its ripples
  };

  /// Of a cell's fraction, in this step.
  struct Rise {
    Cell cell;
    double amount;
  };

  void pull(const Flow& flow, const Outline& outline, FaceField& force);
  bool crosses_open_side(const Flow& flow, const Outline& outline) const;
  void find_potential(const Flow& flow, const Outline& outline, FaceField& force);
  void add_force(const Flow& flow, const CellField& fraction, FaceField& force);
  void carry_jump(const Mesh& mesh, std::span<const Rise> rises, CellField& gain) const;

  Scratch& scratch_;
  OpenPressure open_pressure_;
  Curvature curvature_;
  double pull_on_solid_ = 0;
  double in_slowed_ripples_ = 0;
  Ripples ripples_;
  std::vector<CellField> earlier_;
  std::vector<Loan> earlier_loans_;
  std::vector<std::vector<Rise>> rises_;  // by tracer; none before the first step
  CellField potential_;
  CellField known_;
  FaceField push_;  // one tracer's force, on the faces of its free bodies
};

}  // namespace velia
