#pragma once

#include <vector>

#include "physics/height_function.hpp"

namespace velia {

/// One tracer's curvature, and the height of its interface, in the cells that the interface cuts.
class Curvature {
 public:
  /// Collective. Each pass of `smoothing` averages the curvature over neighbouring interface cells.
  void compute(const FractionView& fraction, int smoothing = 0);

  /// The owned and ghost cells that have a value.
  const std::vector<Cell>& cells() const { return cells_; }
  double curvature(Cell cell) const { return curvature_[cell]; }
  double height(Cell cell) const { return height_[cell]; }

 private:
  void store(Cell cell, const Bend& bend);
  void smooth(const FractionView& fraction, int passes);

  std::vector<Cell> cells_;
  CellField curvature_;
  CellField height_;
  CellField known_;  // 1 where curvature_ has a value, and 0 elsewhere
};

}  // namespace velia
