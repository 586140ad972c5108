#pragma once

#include <vector>

#include "physics/flow/formula.hpp"
#include "physics/flow/problem.hpp"

namespace velia {

/// How short a step must be to follow what the case prescribes in time: a body force, an inflow, a driven
/// solid. The flow's own error cannot show a pulse that a step skips, so the formulas are sampled ahead.
class ForcingPace {
 public:
  /// Surveys the formulas over the whole run.
  explicit ForcingPace(const Problem& problem);

  /// The longest step from `time`, up to `most`, over which all of them are nearly linear.
  double longest_step(double time, double most) const;

 private:
  /// One formula, at some points of its domain.
  class Signal {
   public:
    /// It lives in the box between the corners. Of a `condition` only the sign counts.
    Signal(Formula formula, bool condition, Vec2 lower, Vec2 upper, double end_time);
    bool varies() const { return swing_ > 0; }
    double longest_step(double time, double most) const;

   private:
    double at(Vec2 point, double time) const;
    void choose_probes(Vec2 lower, Vec2 upper, double end_time);
    void survey(double end_time);
    double phase_over(double time, double span) const;

    Formula formula_;
    bool condition_;
    std::vector<Vec2> probes_;
    double interval_ = 0;  // between the survey's samples
    double swing_ = 0;     // the probes' ranges, summed
    double shortest_step_ = 0;
  };

  std::vector<Signal> signals_;
};

}  // namespace velia
