#pragma once

#include <utility>
#include <vector>

#include "physics/flow/flow.hpp"
#include "physics/flow/formula.hpp"

// On an inflow side the velocity is prescribed. Its faces are fixed as a wall's are, so no term of the
// momentum equation changes them, and they keep the acceleration that is given to them here.

namespace velia {

/// Evaluates the formulas of the inflow sides into flow.inflow.
class Inflow {
 public:
  explicit Inflow(const Problem& problem);

  /// Call whenever the flow has a new mesh.
  void remesh(Flow& flow);
  /// Call whenever it has a new time or step.
  void update(Flow& flow) {
    if (!steady_ && evaluated_for_ != std::pair{flow.time, flow.step}) remesh(flow);
  }

 private:
  struct TracerInlet {
    std::size_t tracer;
    Side side;
    Formula inside;
  };

  InflowFace evaluate(const Flow& flow, const BoundaryFace& edge) const;

  std::vector<Formula> velocity_;  // by side, and then by component
  std::vector<TracerInlet> inlets_;
  bool steady_ = true;
  std::pair<double, double> evaluated_for_;  // the time and the step
};

/// Gives the inflow's faces the acceleration that takes them to their prescribed velocity in `step`.
void steer_inflow(Flow& flow, double step);

/// Sets a tracer's flux where fluid enters through an inflow side. Where it is drawn out, the flux stands.
void admit_tracer(const Flow& flow, std::size_t tracer, int axis, FaceField& tracer_flux);

}  // namespace velia
