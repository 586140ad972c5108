#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "mesh/field.hpp"
#include "mesh/grid.hpp"
#include "mesh/select.hpp"

namespace velia {

/// Where a solid is and how it moves. It leapfrogs as the fluids do.
struct SolidState {
  double shift = 0;         ///< along y from its place at the start, at the flow's time
  double shift_ahead = 0;   ///< in the middle of the coming step, as the last step foresaw it
  double velocity = 0;      ///< in the middle of the coming step
  double acceleration = 0;  ///< the velocity's rate of change
  double force = 0;         ///< of the fluids on it along y, with buoyancy and the contact line's pull
  double meshed_at = 0;     ///< the shift that the mesh was made for

  /// Rounded in one way, so that the cuts that a step foresees are those that a resumed run finds.
  double shift_after(double step) const { return std::fma(step, velocity, shift); }
};

/// A solid's size and place at the start.
struct SolidExtent {
  double volume = 0;  ///< per radian when axisymmetric
  double centre = 0;  ///< the y of its centroid
  Vec2 lower;         ///< the corners of a box around it
  Vec2 upper;
};

/// How a solid cuts the mesh. Its surface lies among the finest cells.
/// All of this follows from the mesh and the solid's state, so it is not stored.
struct CutCells {
  struct Corner {
    Vertex vertex;
    unsigned in_fluid;  ///< a bit for each of the nodes
    /// The distance at the nodes of the solid's own lattice that pass the vertex; see solid_lattice.hpp.
    std::array<double, 8> nodes;
  };

  /// A bit for each row of nodes, around a cell or a face: whether all of them are in the fluid, and whether
  /// any is.
  struct Signs {
    unsigned all, any;
  };

  SolidExtent extent;

  /// What lies within a few cells of the surface, owned or ghost, in ascending order. Only this changes from
  /// step to step.
  std::vector<Cell> band;
  std::vector<Face> faces;
  std::vector<Signs> cell_signs, face_signs;  ///< in the order of those lists
  std::vector<Face> deep_faces;               ///< the shut ones beyond the band
  std::vector<Corner> corners;
  Field<Vertex, int> corner_of;  ///< their places in that list
  double listed_at = 0;          ///< the solid's shift when those were listed

  /// From the surface, in finest cells; positive in the fluid. Beyond the band only the sign holds.
  VertexField distance;
  CellField open;  ///< the share of each cell's volume that is fluid

  /// The same for the velocities, which are half a step ahead.
  VertexField distance_ahead;
  FaceField aperture;  ///< the share of each face's area that is fluid

  bool made = false;

  bool exist() const { return made; }
  double open_share(Cell cell) const { return exist() ? open[cell] : 1; }
  bool is_buried(Cell cell) const { return open_share(cell) == 0; }
  bool is_whole(Cell cell) const { return open_share(cell) == 1; }
  /// The cells that are partly open.
  std::vector<Cell> crossed() const {
    return those_of(band, [&](Cell cell) { return open[cell] * (1 - open[cell]) > 0; });
  }

  /// Calls `work` with a function for a face's aperture, so that its loops need no branch for the solid.
  template <class Work>
  auto with_apertures(Work work) const {
    return exist() ? work([this](Face face) { return aperture[face]; }) : work([](Face) { return 1.0; });
  }
};

}  // namespace velia
