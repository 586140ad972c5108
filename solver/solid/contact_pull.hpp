#pragma once

#include "physics/flow/flow.hpp"
#include "physics/interface/curvature.hpp"

namespace velia {

/// This rank's part of the force along y with which a tracer's tension pulls on the solid; per radian when
/// axisymmetric.
double contact_pull(const Flow& flow, std::size_t tracer, const Curvature& curvature);

}  // namespace velia
