#pragma once

#include <vector>

#include "physics/flow/flow.hpp"
#include "solver/regridding/mesh_tolerance.hpp"

namespace velia {

struct LevelLimits {
  int min;
  int max;
};

LevelLimits level_limits(const Refinement& refinement, const Grid& grid, Square square);

/// What the criteria want of each owned cell. Cells count as cut from a fraction of `least_cut` on.
/// Collective.
std::vector<Mark> mark_cells(Flow& flow, double least_cut, const MeshTolerance& tolerance);

/// For flow.solid.meshed_at, before the cells are marked: a little ahead of a moving solid.
double shift_to_mesh_for(const Flow& flow);

/// Watches for an interface or a solid that has crossed the margin of fine cells around it.
class MarginWatch {
 public:
  void remesh(const Flow& flow);
  /// On this rank.
  bool used_up(const Flow& flow) const;

 private:
  std::vector<std::array<Cell, 2>> edge_;  // fine cells, each with a coarser neighbour that could be split
};

}  // namespace velia
