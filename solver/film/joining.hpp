#pragma once

#include <array>

#include "physics/flow/flow.hpp"

namespace velia {

/// Whether two tracers are the same liquid.
bool are_one_liquid(const Tracer& first, const Tracer& second);

/// Gives the smaller of two tracers' bodies, which hold those points, to the other's tracer. Collective.
void join_bodies(Flow& flow, std::array<int, 2> tracers, std::array<Vec2, 2> points);

}  // namespace velia
