#pragma once

#include "solver/optional/optional_terms.hpp"
#include "solver/profile.hpp"
#include "solver/stepping/time_error.hpp"

namespace velia {

/// The implicit part of a step: finds the new velocity with its viscous stress and its pressure.
class VelocitySolve {
 public:
  /// Of the last solve.
  struct Findings {
    StepChange change;          ///< what it did to the velocity
    bool was_stiff = false;     ///< whether it solved for stiff viscosity, in turn with the pressure
    bool was_creeping = false;  ///< or for the two together
    double dissipation = 0;     ///< its rate, at the end of the last that was asked to find it
  };

  VelocitySolve(Flow& flow, CoreTerms& core, const OptionalTerms& optional, Profile& profile)
      : flow_(flow), core_(core), optional_(optional), profile_(profile) {}

  /// Takes the flow's velocity `step` ahead. `midstep` is the loan of the core's midstep velocity.
  void solve(double step, Loan midstep, bool find_dissipation);
  /// Projects the flow's velocity as it is, that many times.
  void remove_divergence(int rounds, double tolerance);
  const Findings& findings() const { return findings_; }

  // What a solve starts from, which the step lends and fills. The accelerations are on the owned faces.
  FaceField rate;                    ///< by advection and optional forces
  FaceField interface_acceleration;  ///< by tension and gravity
  CellField pressure_gain;           ///< by the interfaces' motion, in the owned cells

 private:
  bool solid_is_gripped(double step) const;
  void solve_in_turn(double step);
  void solve_together(double step);
  void project(double step, double looseness, CellField* compression);
  void project_finally(double step);
  Loan renew_forcing(double share = 1);
  void finish(double step);

  Flow& flow_;
  CoreTerms& core_;
  const OptionalTerms& optional_;
  Profile& profile_;
  Findings findings_;
  FaceField revision_;    // of the forcing
  double foresight_ = 0;  // the share of the forcing's change that this step's viscous solve knows
  FaceField predicted_;
  CellField pressure_;
  CellField bulk_stress_;
};

}  // namespace velia
