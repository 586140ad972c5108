#pragma once

#include "physics/interface/curvature.hpp"

namespace velia {

/// This rank's part of the force along y with which a tracer's tension pulls on the solid; per radian when
/// axisymmetric.
double contact_pull(const FractionView& fraction, const Curvature& curvature);

}  // namespace velia
