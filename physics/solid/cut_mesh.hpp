#pragma once

#include <optional>

#include "physics/flow/flow.hpp"
#include "physics/solid/polygon.hpp"

// Keeps flow.cut in step with the mesh and the solid. Each rank works alone, on its ghosts too.

namespace velia {

/// Call for each new mesh. Does nothing without a solid.
void cut_new_mesh(Flow& flow);
/// Call when the solid has moved, and the cuts have the open shares that were foreseen for its new place.
void cut_again(Flow& flow);

/// In finest cells: all that comes this near to the solid is in the band, whenever that was listed.
double sure_reach(const Flow& flow);

/// Sets `open` in the band to what flow.cut.open will be at another shift, under a cell away.
void foresee_open_shares(const Flow& flow, double shift, VertexField& distance, CellField& open);

/// The part of a cell that is fluid, in the unit cell, with one straight cut. A notch of fluid that reaches
/// no corner gets the whole cell.
Polygon open_part(const Mesh& mesh, const VertexField& distance, Cell cell);

/// The solid's surface within a cell, in the domain's coordinates, with the fluid on its left.
std::optional<std::array<Vec2, 2>> wall_in(const Mesh& mesh, const VertexField& distance, Cell cell);

/// The direction out of the solid in a cell of the band, of any length.
Vec2 away_from_solid(const Mesh& mesh, const VertexField& distance, Cell cell);

/// The share of a face's length that is fluid.
double open_length(const Mesh& mesh, const VertexField& distance, Face face);

/// From the solid to a side of the domain; unlimited for a periodic one.
double gap_to_side(const Flow& flow, int side);

/// The floor or the lid, once a solid is within a cell of it and still closing in. The film there is not
/// resolved, so the flow can go no further. A driven solid may pass through an open side.
std::optional<Side> side_reached(const Flow& flow);

}  // namespace velia
