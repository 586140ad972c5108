#pragma once

#include <vector>

#include "physics/flow/scratch.hpp"
#include "physics/interface/height_function.hpp"

namespace velia {

/// One tracer's curvature, and the height of its interface, in the cells that the interface cuts.
class Curvature {
 public:
  /// Spares this its own memory. The values last as long as the loan.
  Loan borrow(Scratch& scratch) { return scratch.lend(curvature_, height_, known_); }
  /// Collective.
  void compute(const FractionView& fraction);

  /// The owned and ghost cells that have a value.
  const std::vector<Cell>& cells() const { return cells_; }
  /// The buried cells beside those that a solid is uncovering. They have a value too, and are not in that
  /// list.
  const std::vector<Cell>& uncovering() const { return uncovering_; }
  double curvature(Cell cell) const { return curvature_[cell]; }
  void add(Cell cell, double more) { curvature_[cell] += more; }
  double height(Cell cell) const { return height_[cell]; }
  bool has(Cell cell) const { return known_[cell] != 0; }
  /// Refreshes the ghosts among those cells, in any field.
  const Halo& halo() const { return halo_; }
  /// The owned cells of bodies too small to have a curvature.
  const std::vector<Cell>& specks() const { return specks_; }

 private:
  void extend_into_solid(const Flow& flow);
  void lead_traces(const FractionView& fraction);
  void blend_in_solid(const FractionView& fraction, std::vector<Cell>& unresolved);
  /// Whether the cell is in a body of at most four cells, none with a height function.
  bool in_speck(const FractionView& fraction, Cell cell) const;
  void store(Cell cell, const Bend& bend);
  void narrow_halo(const Mesh& mesh);

  std::vector<Cell> cells_;
  std::vector<Cell> uncovering_;
  std::vector<Cell> specks_;
  Halo halo_;
  CellField curvature_;
  CellField height_;
  CellField known_;  // 1 where curvature_ has a value, and 0 elsewhere
};

}  // namespace velia
