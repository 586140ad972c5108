#pragma once

#include <span>
#include <vector>

#include "physics/flow/flow.hpp"
#include "physics/flow/scratch.hpp"
#include "physics/interface/fraction_view.hpp"
#include "solver/solid/wall_transport.hpp"

namespace velia {

/// Moves the fractions with the flow: the split, conservative scheme of Weymouth and Yue (2010).
class Transport {
 public:
  explicit Transport(Scratch& scratch) : scratch_(scratch) {}

  /// Advances the fractions by flow.step. The sweeps run along `first_axis` and then along the other. Sets
  /// `mass_flux` to the mass that crossed each face in unit time. A solid's open shares move on with them.
  void advance(Flow& flow, int first_axis, FaceField& mass_flux);
  const std::vector<FaceFlux>& through_cuts() const { return at_solid_.fluxes(); }

 private:
  void move_touching(Flow& flow, int first_axis, FaceField& mass_flux, std::span<double> lent);
  /// The volume that the mostly full cells gain in unit time, on this rank.
  double lent_by_divergence(const Mesh& mesh) const;
  void find_flux(const Flow& flow, const CellField& fraction, const FractionView& view, int axis);
  void sweep(Flow& flow, std::size_t tracer, int axis, FaceField& mass_flux);

  Scratch& scratch_;
  FaceField volume_flux_;
  FaceField tracer_flux_;
  CellField mostly_full_;
  CellField divergence_;
  std::vector<Cell> donors_;  // the cut cells that a sweep takes from
  std::vector<Line> lines_;
  WallTransport at_solid_;
};

}  // namespace velia
