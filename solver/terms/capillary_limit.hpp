#pragma once

#include <vector>

#include "physics/flow/flow.hpp"

namespace velia {

/// The longest step in which viscosity and pressure can be taken in turn, at an interface.
double diffusive_step(const Problem& problem);

/// What the flow's state says of how far its ripples may be slowed. The defaults allow the most.
struct RippleLeeway {
  double crossing_time = unlimited;  ///< in which the fastest fluid crosses `time.cfl` of a cell
  double stirring = 1;  ///< from 0, where the mesh's own ripples are all the motion there is, to 1
  std::vector<double> contact_lines;  ///< by tracer: 1 if it has any
};

/// For RippleLeeway::contact_lines: on a solid, or on a side that is no mirror. Collective.
std::vector<double> find_contact_lines(const Flow& flow);

/// The longest step that tension allows, over the capillary factor.
double capillary_time(const Problem& problem, const RippleLeeway& leeway = {});

/// The factor by which a tracer's shortest ripples are slowed, so that they bear the coming step.
double ripple_slowing(const Flow& flow, std::size_t tracer);

}  // namespace velia
