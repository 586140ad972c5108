#pragma once

#include <span>
#include <vector>

#include "physics/flow/flow.hpp"
#include "physics/interface/curvature.hpp"
#include "solver/mixture/mixture.hpp"
#include "solver/terms/net_torque.hpp"
#include "solver/terms/ripples.hpp"

namespace velia {

class OpenSurface;

/// Surface tension and gravity, as forces on the interfaces that the pressure can balance exactly.
class Tension {
 public:
  explicit Tension(Scratch& scratch) : scratch_(scratch) {}

  /// Sets `acceleration` on the owned faces.
  void compute(const Flow& flow, const Mixture& mixture, FaceField& acceleration);
  /// This rank's part of the force along y that tension then put on a solid.
  double pull_on_solid() const { return pull_on_solid_; }

 private:
  /// A tracer's sums along one axis.
  struct Totals {
    double force = 0;
    double volume = 0;  ///< only where the net force is to be corrected
    double wall_contacts = 0;
    double crossings = 0;  ///< cells in which an interface with tension meets an open side
  };

  /// Sets `force`, and returns all ranks' totals by tracer and then by axis. Interfaces go on beyond the open
  /// sides if the `earlier` totals say that they cross them.
  std::vector<Totals> add_forces(const Flow& flow, const Mixture& mixture, std::span<const Totals> earlier,
                                 FaceField& force);
  void find_potential(const Flow& flow, std::size_t tracer, const OpenSurface* open);
  Totals add_force(const Flow& flow, const Mixture& mixture, std::size_t tracer, int axis, FaceField& force);
  static void correct_net_force(const Flow& flow, const Mixture& mixture, std::size_t tracer, int axis,
                                const Totals& totals, FaceField& force);

  Scratch& scratch_;
  Curvature curvature_;
  double pull_on_solid_ = 0;
  Ripples ripples_;
  CellField& potential_ = scratch_.cell[0];
  CellField& known_ = scratch_.cell[1];
  std::vector<std::vector<Push>> pushes_;  // by tracer, when planar
};

}  // namespace velia
