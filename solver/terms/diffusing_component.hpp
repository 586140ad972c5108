#pragma once

#include <vector>

#include "solver/algebra/cell_laplacian.hpp"
#include "solver/solid/wall_shear.hpp"

namespace velia {

/// Gives the faces of the owned cells their owners' values, of which a junction's halves get half each.
void share_among_cells(const Mesh& mesh, FaceField& amount);

/// How the faces along one axis of a mesh answer a force, if their inertia and their own viscous stress
/// alone resist it. All calls are collective.
class DiffusingComponent {
 public:
  DiffusingComponent(int axis, const Flow& flow, const Mixture& mixture, const WallShear& wall_shear,
                     Scratch& scratch);

  /// For viscosity that acts over `time`. `share` is the part of each control volume that moves.
  void weigh(double time, const FaceField& share, const FaceField& hoop);
  /// By one multigrid cycle, on the owned faces. `force` acts on that part, and is shared among the cells.
  void respond(const FaceField& force, FaceField& acceleration);
  /// Finds what a unit of a solid's acceleration along the axis does to the owned faces. Returns the force
  /// that resists it.
  double follow_solid(double time, FaceField& acceleration);

 private:
  /// An open face on the domain's high side, which is tied to its cell's low face.
  struct Outlet {
    Face face;
    Cell cell;
    double following;  ///< the part of that face's acceleration that it takes on
    double mobility;
  };

  void link_cells(double time, const CellField& open);
  void ground_cells(double time, const CellField& open, const FaceField& share, const FaceField& hoop);
  void give_to_faces(CellField& response, FaceField& acceleration) const;
  double stretching(Cell cell) const;
  double shearing(Vertex vertex) const;

  int axis_;
  const Flow& flow_;
  const Mixture& mixture_;
  const WallShear& wall_shear_;
  Scratch& scratch_;
  CellLaplacian laplacian_;
  std::vector<Outlet> outlets_;
};

}  // namespace velia
