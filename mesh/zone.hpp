#pragma once

#include <array>
#include <span>
#include <vector>

#include "mesh/mesh.hpp"

namespace velia {

/// Some owned faces, with the cells, vertices and junctions around them. Neighbours in space are mostly
/// neighbours in the tables too, so each kind is a short list of ranges, over which loops stay flat.
class Zone {
 public:
  Zone() = default;
  /// The whole mesh.
  explicit Zone(const Mesh& mesh);

  /// Takes the owned faces that are not 0 in `chosen`. Collective.
  void cover(const Mesh& mesh, const Field<Face, char>& chosen);

  std::array<std::vector<Range<Face>>, 2> faces;  ///< by axis
  std::vector<Range<Cell>> cells;
  std::vector<Range<Vertex>> vertices;
  std::span<const Junction> junctions;
  /// After cover(): refreshes just the ghost faces of those cells, vertices and junctions.
  Halo face_halo;

 private:
  void narrow_halo(const Mesh& mesh);

  std::vector<Junction> own_junctions_;
  Field<Cell, char> has_cell_;
  Field<Vertex, char> has_vertex_;
  Field<Face, char> is_read_;
};

template <class Index, class Body>
inline void each(const std::vector<Range<Index>>& ranges, Body body) {
  for (const Range<Index> range : ranges) each(range, body);
}

}  // namespace velia
