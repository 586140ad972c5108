#include "solver/solid/chambers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "physics/interface/components.hpp"

namespace velia {

void refuse_sealed_chambers(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  constexpr double least_share = 1e-12;
  CellField unvisited = flow.cut.open;
  int chambers = 0;
  bool any_sealed = false;
  while (mesh.communicator().any(total(mesh.cells.owned, [&](Cell c) { return unvisited[c]; }) > 0)) {
    const Field<Cell, char> chamber = main_body(mesh, unvisited, least_share);
    const bool vented = std::ranges::any_of(mesh.boundary, [&](const BoundaryFace& edge) {
      return chamber[edge.cell] != 0 && flow.problem.boundaries[edge.side].is_open();
    });
    any_sealed = !mesh.communicator().any(vented) || any_sealed;
    if (++chambers > 1 && any_sealed) {
      throw std::invalid_argument(
          fmt::format("solid.{} divides the fluid and seals a part off, so nothing sets the pressure there; "
                      "leave a gap of two "
                      "cells or more, fill that part with the solid, or give every part an open side",
                      flow.problem.solid->name));
    }
    for (const Cell cell : mesh.cells.leaves) {
      if (chamber[cell] != 0 || unvisited[cell] < least_share) unvisited[cell] = 0;
    }
  }
}

}  // namespace velia
