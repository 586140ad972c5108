#pragma once

#include <functional>
#include <string>

#include "physics/film/film_system.hpp"
#include "physics/film/surface_drift.hpp"

namespace velia {

/// A gas film that is thinner than the mesh, between two banks of which at least one is liquid.
///
/// The mesh solves the flow with a wrong film, whose gap and stresses it tells. The true banks differ from
/// its own by under a cell, so they answer the difference of the stresses linearly. The thickness is the
/// mesh's gap plus those answers, and obeys Reynolds's equation:
///
///     h_t + div(h (u1 + u2) / 2) = div(conductance(h) grad p)
class Lubrication {
 public:
  enum class Fate { holds, broke, lost };

  explicit Lubrication(const FilmMaterials& materials) : materials_(materials) {}
  /// With the mesh's own film, which is still resolved.
  void start(OuterFlow outer);
  /// To the time of `outer`, in as many steps as the film needs, or until it breaks or no step is short
  /// enough.
  Fate advance(OuterFlow outer);

  const FilmMaterials& materials() const { return materials_; }
  const FilmGrid& grid() const { return grid_; }
  const Along& thickness() const { return now_.thickness; }
  const Along& pressure() const { return pressure_; }
  /// Beyond this its grid is only a margin.
  double length() const { return outer_.length; }
  double time() const { return time_; }
  /// The mesh's gap as the film takes it, at the stations.
  const Along& gap() const { return outer_.gap; }
  double thinnest_place() const {
    return grid_.centres[std::ranges::min_element(thickness()) - thickness().begin()];
  }
  /// The least thickness during the last advance.
  double least() const { return least_; }

  /// Calls visit(name, list) for all of its state, to store or to restore it.
  void each_list(const std::function<void(const std::string&, Along&)>& visit);

 private:
  struct State {
    Along thickness;
    std::array<Along, 2> shift;
    std::array<Along, 2> rate;
    Along radius;
  };

  bool needs_new_grid(const Along& wanted, double length) const;
  void regrid(FilmGrid grid, const OuterFlow& next);
  void yield_to_mesh(double kept);
  /// Returns how far the thickness missed its forecast. The step is taken only if that is small.
  double try_step(const OuterFlow& outer, double step);
  FilmSystem begin_step(const OuterFlow& outer, double step, State& carried) const;

  FilmMaterials materials_;
  FilmGrid grid_;
  OuterFlow outer_;  // at the stations
  State now_;
  State before_;
  Along pressure_;
  std::array<SurfaceDrift::Memory, 2> drifts_;
  double time_ = 0;
  double last_step_ = 0;
  double next_step_ = 0;
  double least_ = 0;
};

}  // namespace velia
