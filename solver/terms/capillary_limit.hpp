#pragma once

#include "physics/flow/problem.hpp"

namespace velia {

/// The classical limit on the step, for a tracer's shortest capillary waves (Brackbill et al. 1992).
double ripple_time(const Problem& problem, const Tracer& tracer);

/// The longest step in which viscosity and pressure can be taken in turn.
double diffusive_step(const Problem& problem);

/// The factor by which a tracer's shortest ripples are slowed, so that they need not set the step. It is 1
/// unless there is a stiff body: a free solid, or a viscous, well resolved tracer with a shorter limit than
/// the others have, as the pseudo-solid is.
double ripple_slowing(const Problem& problem, const Tracer& tracer);

/// ripple_time() times the slowing that the tracer has at the default capillary factor.
double softened_ripple_time(const Problem& problem, const Tracer& tracer);

}  // namespace velia
