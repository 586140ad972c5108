#pragma once

#include <vector>

#include "physics/flow/flow.hpp"
#include "solver/mixture/viscosity_mixing.hpp"

namespace velia {

/// The mixture's density and viscosity, where the discrete equations need them.
class Mixture {
 public:
  explicit Mixture(Scratch& scratch) : viscosity(scratch), scratch_(scratch) {}

  void remesh(const Flow& flow);
  /// Call after each change of the fractions. The loan is that of `mass_gain`.
  Loan update(const Flow& flow);

  Field<Face, float> free;  ///< 0 on walls and within a solid, and 1 where the velocity may change
  FaceField mass;           ///< of a face's control volume, which is half of each cell beside it
  FaceField mass_gain;      ///< in the last update
  FaceField inverse_mass;   ///< 0 on walls
  CellField density;
  MixedViscosity viscosity;
  /// 1 where the fluid around a junction is all alike, and near 0 at an interface.
  PairField evenness;

 private:
  void find_evenness(const Mesh& mesh);
  void find_lone_families(const Mesh& mesh);

  Scratch& scratch_;
  std::vector<Cell> lone_pairs_;
  FaceField share_of_cells_;  // the control volume over that of its two cells
  CellField cell_mass_;
  Field<Face, float> free_of_walls_;  // kept only with a solid
};

}  // namespace velia
