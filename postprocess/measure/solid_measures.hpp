#pragma once

#include "physics/flow/flow.hpp"
#include "physics/flow/frame.hpp"
#include "physics/flow/measures.hpp"

// What is measured of a flow's solid. The flow must have one.

namespace velia {

/// Adds the solid and its energies.
void add_solid(const Flow& flow, FlowMeasures& measures);

/// The area of the solid that a tracer covers on this rank; per radian when axisymmetric.
double wetted_area(const Flow& flow, const CellField& fraction);

/// For a sphere on the axis: the angle from its south pole to the highest contact line of the tracer's cells
/// that are marked in `counted`; 0 if it is dry. Collective.
double wetted_angle(const Flow& flow, const CellField& fraction, const Field<Cell, char>& counted);

/// Puts the solid before the frame's tracers, as one more, and gives the cells within it its motion.
void draw_solid(const Flow& flow, Frame& frame);

}  // namespace velia
