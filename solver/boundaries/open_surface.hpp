#pragma once

#include <vector>

#include "mesh/key_table.hpp"
#include "physics/flow/flow.hpp"
#include "physics/interface/curvature.hpp"

namespace velia {

/// How a tracer's interface goes on beyond the open sides that it crosses.
///
/// Each connected sheet of interface goes on with the mean curvature that it has near the side. The cells
/// along the side, whose own curvature would be that of a mirror image, take this one too, and the side holds
/// its Laplace pressure in the fluid that the sheet encloses. So a sphere is in balance however it is cut.
class OpenSurface {
 public:
  /// Collective.
  OpenSurface(const Flow& flow, const CellField& fraction, const Curvature& measured);

  /// For one of the cells that have a measured curvature.
  double curvature(Cell cell) const;
  /// Adds the push of the Laplace pressure to the force on the owned open faces.
  void add_laplace_pressure(double tension, FaceField& force) const;

 private:
  /// A cell's piece of interface.
  struct Piece {
    Square square;
    double curvature;
    double area;  ///< 0 for a wisp
  };
  /// An open face, or a whole closed side.
  struct Opening {
    double place;  ///< on a walk round the domain, which takes 1 for each side
    Square square;
    double fraction;
    bool closed;
  };

  void gather_pieces();
  std::vector<std::vector<int>> find_sheets() const;
  void continue_sheet(const std::vector<int>& sheet);
  void gather_openings();
  std::vector<double> pressure_jumps() const;
  int piece_at(Square square) const;

  const Flow& flow_;
  const CellField& fraction_;
  const Curvature& measured_;
  std::vector<Piece> pieces_;  // of all ranks
  KeyTable piece_of_square_;
  std::vector<bool> encloses_;     // by piece: whether its sheet crosses a side with a known curvature
  std::vector<Opening> openings_;  // of all ranks, in the order of the walk
};

}  // namespace velia
