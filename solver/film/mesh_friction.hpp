#pragma once

#include "physics/film/lubrication.hpp"
#include "physics/flow/flow.hpp"
#include "solver/film/film_line.hpp"

namespace velia {

/// The friction that the mesh is to have between a film's banks: the true film's, over each station.
class MeshFriction {
 public:
  explicit MeshFriction(const Lubrication& film);

  /// Sets the flow's own fields for it, around the line.
  void paint(const FilmLine& line, Flow& flow) const;

 private:
  double thickness(std::size_t station) const { return thickness_[std::min(station, thickness_.size() - 1)]; }

  FilmMaterials materials_;
  Along thickness_;  // of a uniform film of dense gas with that friction
};

}  // namespace velia
