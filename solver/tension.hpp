#pragma once

#include <vector>

#include "physics/curvature.hpp"
#include "physics/flow.hpp"
#include "solver/mixture.hpp"

namespace velia {

/// Surface tension and gravity, as forces on the interfaces that the pressure can balance exactly.
class Tension {
 public:
  /// Sets `acceleration` on the owned faces.
  void compute(const Flow& flow, const Mixture& mixture, FaceField& acceleration);

 private:
  /// A tracer's sums along one axis.
  struct Totals {
    double force = 0;
    double volume = 0;
    double wall_contacts = 0;
  };

  void find_potential(const Flow& flow, std::size_t tracer);
  Totals add_force(const Flow& flow, const Mixture& mixture, const CellField& fraction, int axis,
                   FaceField& force);
  static void correct_net_force(const Flow& flow, const Mixture& mixture, std::size_t tracer, int axis,
                                const Totals& totals, FaceField& force);

  Curvature curvature_;
  CellField potential_;
  CellField known_;
};

}  // namespace velia
