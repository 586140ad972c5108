#include "app/simulation/impact_warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/case/estimate.hpp"
#include "app/case/impact_limits.hpp"
#include "app/case/returning_waves.hpp"

namespace velia {
namespace {

/// Depth is in proportion to the impact speed, and is held to this much elsewhere.
constexpr double largest_speed_miss = 0.02;
/// A sphere that loses half of a radius is being torn or pierced.
constexpr double broken_deformation = 0.5;

class Judge {
 public:
  Judge(const Case& simulated, const Impact& impact, Samples trajectory, Summary& summary)
      : case_(simulated), impact_(impact), trajectory_(trajectory), summary_(summary) {}

  // A sphere that strikes the floor is flattened by it, which a stiffer one would not mend.
  void deformation() {
    const std::size_t near = trajectory_.find([&](const ImpactSample& at) { return near_floor(at); });
    double most = 0;
    for (const ImpactMetrics& contact : impact_metrics(impact_, trajectory_.first(near)))
      most = std::max(most, contact.max_deformation.value_or(0));
    if (most <= largest_deformation || !is_pseudo_solid(impact_)) return;
    // A coarse mesh adds a quarter or more to the deformation.
    const bool blame_mesh = impact_.radius < 16 * case_.problem.finest_cell() &&
                            most < 2 * largest_deformation &&
                            rough_deformation(impact_) < largest_deformation;
    warn(fmt::format("the sphere {} {:.3g}%, so the results are not those of a rigid sphere; {}{}",
                     most < broken_deformation ? "deformed by" : "broke up or collapsed, deforming by",
                     100 * most, stiffer_sphere_remedy(impact_, most),
                     blame_mesh ? ", or raise mesh.max_level" : ""));
  }

  void floor() {
    const auto is_near = [&](const ImpactSample& at) { return near_floor(at); };
    // Every sphere that sinks is bound for the floor. That matters only to a run which follows it there.
    const bool sank = first().outcome == Outcome::sink && case_.stop_when_decided;
    const Samples watched =
        trajectory_.first(trajectory_.find([&](const ImpactSample& at) { return sank && at.covered; }));
    const std::size_t near = watched.find(is_near);
    if (near == watched.size()) return;

    double until = unlimited;
    for (auto contact = summary_.contacts.rbegin(); contact != summary_.contacts.rend(); ++contact) {
      const double from = contact->touch_down_time.value_or(0);
      const Samples up_to_next = watched.first(watched.find_time(until));
      if (up_to_next.find(is_near, up_to_next.find_time(from)) < up_to_next.size())
        contact->max_depth = contact->max_pole_depth = std::nullopt;
      until = from;
    }
    const double lowest = watched.range_of(&ImpactSample::south_pole, near)[0];
    const bool followed_down = first().outcome == Outcome::sink && !sank;
    warn(fmt::format(
        "the sphere came within {:.2f} R of the floor, which acts on it from t = {}, so no depth "
        "is given; {}{}",
        std::max(0.0, lowest + impact_.depth) / impact_.radius, time_text(case_, watched[near].time),
        deeper_bath_remedy(impact_), followed_down ? ", or lower time.end" : ""));
  }

  void wall() {
    const double widest = trajectory_.range_of(&ImpactSample::equator)[1];
    if (impact_.size - widest >= least_clearance * impact_.radius) return;
    warn(
        fmt::format("the sphere spread to within {:.2f} R of the wall; raise domain.size to \"{} R\" or more",
                    (impact_.size - widest) / impact_.radius, std::ceil(2 * impact_.size / impact_.radius)));
  }

  void impact_speed() {
    const std::optional<double> measured = first().impact_speed;
    if (!measured || std::abs(*measured / impact_.speed - 1) <= largest_speed_miss) return;
    warn(fmt::format(
        "the measured impact speed is {:.4g} cm/s, not the {:.4g} cm/s of sphere.impact_speed; {}",
        100 * *measured, 100 * impact_.speed, speed_remedy()));
  }

  // A run that stops once it is decided times only the first contact, and only if that ends.
  void returning_waves() {
    if (!foresee_returning_waves(case_).empty()) return;
    double span = first().pressing_time.value_or(0);
    for (std::size_t n = 0; n < trajectory_.size(); ++n) {
      const ImpactSample at = trajectory_[n];
      if (at.touching && !case_.stop_when_decided) span = at.time - first().touch_down_time.value_or(at.time);
    }
    const auto warning =
        returning_waves_warning(case_, span, "were back from the wall while the sphere touched the bath");
    if (warning) warn(*warning);
  }

  // With its slip unresolved a contact line slips over a cell, and so its friction depends on the mesh.
  void weak_wetted_rebound() {
    constexpr double least_restitution = 0.2;
    const bool wetted = impact_.rigid && impact_.contact_angle < 2 * right_angle;
    const bool weak =
        first().outcome == Outcome::bounce && first().restitution.value_or(0) < least_restitution;
    if (!wetted || !weak || impact_.slip_length >= case_.problem.finest_cell()) return;
    warn(
        "the contact line's friction decides so weak a rebound, and sphere.slip_length is under a cell, "
        "so the restitution may change by some per cent a level; use velia converge, or raise "
        "mesh.max_level");
  }

  void outcome() {
    if (summary_.ending != Ending::end_time || first().outcome != Outcome::undecided) return;
    const double fall = 2 * impact_.start_height() / (impact_.start_speed() + impact_.speed);
    const double longer = std::max(2 * case_.problem.end_time, fall + 3 * rough_contact_time(impact_));
    warn(fmt::format("the outcome is undecided, as the run ended {}; raise time.end to \"{} R/V\" or more",
                     first().touch_down_time ? "during the contact" : "before the sphere reached the bath",
                     std::ceil(longer / impact_.time_unit() - 1e-9)));
  }

  void bouncing_mode() {
    const auto& bouncing = summary_.bouncing;
    if (!bouncing || !bouncing->mode.empty() || !impact_.is_shaken() || summary_.ending != Ending::end_time ||
        case_.stop_when_decided || trajectory_.back().covered)
      return;
    warn(fmt::format(
        "the bouncing has not settled into a mode; raise time.end to {} periods of the shaking or more",
        periods_to_settle));
  }

 private:
  const ImpactMetrics& first() const { return summary_.contacts.front(); }
  bool near_floor(const ImpactSample& at) const {
    return !impact_.has_real_floor() && at.south_pole + impact_.depth < least_clearance * impact_.radius;
  }
  void warn(std::string text) { summary_.warnings.push_back(std::move(text)); }

  /// Where the speed was lost: within two cells of the bath, between two rows, or in the fall.
  std::string speed_remedy() const {
    const double reach = 2 * case_.problem.finest_cell();
    if (case_.series_every * impact_.speed > reach)
      return "it is interpolated between rows that are far apart, so shorten output.series_every";
    const ImpactSample close =
        trajectory_[trajectory_.first(trajectory_.size() - 1).find([&](const ImpactSample& at) {
          return at.centre - impact_.radius < reach;
        })];
    const double speed_from_there = std::sqrt(
        std::pow(close.velocity, 2) + 2 * impact_.gravity * std::max(0.0, close.centre - impact_.radius));
    const double lost = impact_.speed - first().impact_speed.value_or(0);
    if (lost < 0 || (impact_.start_height() > impact_.radius && impact_.speed - speed_from_there > lost / 2))
      return "the air's drag in this fall is too strong to foresee, so lower sphere.gap";
    return "the air and the bath slow so light or slow a sphere too early on this mesh, so raise "
           "mesh.max_level";
  }

  const Case& case_;
  const Impact& impact_;
  Samples trajectory_;
  Summary& summary_;
};

}  // namespace

void judge_impact(const Case& simulated, Samples trajectory, Summary& summary) {
  if (!simulated.impact || trajectory.empty() || summary.contacts.empty()) return;
  Judge judge(simulated, *simulated.impact, trajectory, summary);
  // The kinematic match has a rigid sphere, a bath with no floor, and no air.
  if (simulated.model == Model::dns) {
    judge.deformation();
    judge.floor();
    judge.wall();
    judge.impact_speed();
    judge.weak_wetted_rebound();
    judge.bouncing_mode();
  }
  judge.returning_waves();
  judge.outcome();
}

}  // namespace velia
