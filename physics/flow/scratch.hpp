#pragma once

#include <array>

#include "physics/flow/velocity_gradient.hpp"

namespace velia {

/// Fields that the terms of a step use in turn, which saves a quarter of the memory and keeps them in the
/// cache. Each term gives its own names to those that it uses, and may count on no value that it has not set.
/// Only these last beyond a term:
///
///   face[5]             the mass flux, from transport to advection
///   face[4], gradient   the midstep velocity, from advection to the viscous estimate
///   face[0]             the revision of the forcing, from the first projection to the viscous solve
///   face[1, 2, 3, 5]    the viscous system, from that estimate to its solve
struct Scratch {
  /// Gives every field an entry for each of the mesh's places.
  void fit(const Mesh& mesh) {
    for (FaceField& field : face) field.resize(mesh.faces.all.last);
    for (const int n : {0, 1}) {
      for (CellField* field : {&cell[n], &gradient.stretch[n]}) field->resize(mesh.cells.all.last);
      for (VertexField* field : {&vertex[n], &gradient.shear[n]}) field->resize(mesh.vertices.all.last);
    }
  }

  std::array<FaceField, 6> face;
  std::array<CellField, 2> cell;
  std::array<VertexField, 2> vertex;
  VelocityGradient gradient;
};

}  // namespace velia
