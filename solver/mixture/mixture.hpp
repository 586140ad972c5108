#pragma once

#include <vector>

#include "physics/flow/flow.hpp"
#include "solver/mixture/viscosity_mixing.hpp"

namespace velia {

/// The mixture's density and viscosity, where the discrete equations need them.
class Mixture {
 public:
  explicit Mixture(Scratch& scratch) : viscosity(scratch) {}

  void remesh(const Flow& flow);
  /// Call after each change of the fractions.
  void update(const Flow& flow);

  FaceField free;    ///< 0 on walls and within a solid, and 1 where the velocity may change
  FaceField volume;  ///< of a face's control volume, which is half of each cell beside it
  FaceField mass;
  FaceField mass_before;   ///< at the update before the last
  FaceField inverse_mass;  ///< 0 on walls
  CellField density;
  MixedViscosity viscosity;
  /// At pairs: 1 where the fluid around the junction is all alike, and near 0 at an interface.
  CellField evenness;

 private:
  void find_evenness(const Mesh& mesh);
  void find_lone_families(const Mesh& mesh);

  std::vector<Cell> lone_pairs_;
  FaceField plus_share_;
  FaceField free_of_walls_;  // kept only with a solid
};

}  // namespace velia
