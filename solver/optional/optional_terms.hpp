#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "solver/optional/term.hpp"
#include "solver/terms/core_terms.hpp"
#include "support/timers.hpp"

namespace velia {

using TermList = std::vector<std::unique_ptr<Term>>;

// Each adds the terms of its kind that the flow's problem asks for.
void add_varying_gravity(Flow& flow, CoreTerms& core, TermList& terms);
void add_boundary_terms(Flow& flow, CoreTerms& core, TermList& terms);
void add_body_force(Flow& flow, CoreTerms& core, TermList& terms);
void add_solid(Flow& flow, CoreTerms& core, TermList& terms);
void add_passive_scalars(Flow& flow, CoreTerms& core, TermList& terms);
void add_absorbers(Flow& flow, CoreTerms& core, TermList& terms);
void add_varying_tensions(Flow& flow, CoreTerms& core, TermList& terms);
void add_flow_curves(Flow& flow, CoreTerms& core, TermList& terms);
void add_polymers(Flow& flow, CoreTerms& core, TermList& terms);
void add_gas_film(Flow& flow, CoreTerms& core, TermList& terms);

/// A flow's optional physics.
class OptionalTerms {
 public:
  OptionalTerms(Flow& flow, CoreTerms& core, Timers& timers) : timers_(timers) {
    for (const auto add :
         {add_varying_gravity, add_boundary_terms, add_body_force, add_solid, add_passive_scalars,
          add_absorbers, add_varying_tensions, add_flow_curves, add_polymers, add_gas_film})
      add(flow, core, terms_);
  }

  /// Calls one stage of every term.
  template <class Stage, class... Arguments>
  void at(Stage stage, Arguments&&... arguments) const {
    for (const auto& term : terms_) timers_.time(term->task(), [&] { (*term.*stage)(arguments...); });
  }

  bool feel_pressure() const { return std::ranges::any_of(terms_, &Term::feels_pressure); }
  bool read_fine_pressure() const { return std::ranges::any_of(terms_, &Term::reads_fine_pressure); }
  StepBound stable_step() const {
    StepBound bound;
    for (const auto& term : terms_) {
      const StepBound own = term->stable_step();
      bound.lower(own.step, own.limit);
    }
    return bound;
  }
  double longest_step() const {
    double step = unlimited;
    for (const auto& term : terms_) step = std::min(step, term->longest_step());
    return step;
  }

 private:
  Timers& timers_;
  TermList terms_;
};

}  // namespace velia
