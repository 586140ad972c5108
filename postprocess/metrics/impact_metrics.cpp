#include "postprocess/metrics/impact_metrics.hpp"

#include <algorithm>
#include <cmath>

namespace velia {
namespace {

// Times in units of R/V. `touching` and `covered` flicker, so a state counts only once it has lasted.
constexpr double least_flight = 0.15;
constexpr double least_cover = 0.5;
constexpr double sinking_watch = 5;
constexpr double resting_watch = 20;
/// A rise or fall smaller than this fraction of the depth is not a turning point.
constexpr double least_swing = 0.02;

/// The index of a sample that has not come.
constexpr std::size_t never = -1;

/// A passage through z = 0.
struct Crossing {
  explicit operator bool() const { return found; }
  bool found = false;
  double time = 0;
  double velocity = 0;
};

/// Follows one contact, sample by sample, from the fall that starts it until it is decided.
class Contact {
 public:
  Contact(const Impact& impact, Samples samples, bool first_impact)
      : impact_(impact), samples_(samples), first_impact_(first_impact) {}

  /// Reads samples from `begin` until the contact is decided, and returns the first one not read.
  std::size_t follow(std::size_t begin) {
    for (now_ = begin; now_ < samples_.size() && !metrics_.decided; ++now_) {
      note_crossings();
      note_touch_down();
      if (!started() && !first_impact_) continue;
      note_extremes();
      if (!started()) continue;
      note_cover();
      note_flight();
      note_swings();
      decide();
    }
    return now_;
  }

  bool started() const { return entry_ || metrics_.touch_down_time; }

  ImpactMetrics metrics() const {
    ImpactMetrics result = metrics_;
    if (entry_) result.impact_speed = -entry_.velocity;
    if (entry_ && !result.touch_down_time) result.touch_down_time = entry_.time;
    if (result.outcome == Outcome::sink) return result;
    if (has_risen_ || result.outcome != Outcome::undecided) {
      result.max_depth = -lowest_;
      result.max_pole_depth = -lowest_pole_;
    }
    const bool entered_moving = entry_ && entry_.velocity < 0;
    if (entered_moving && exit_) {
      result.contact_time = exit_.time - entry_.time;
      result.restitution = -exit_.velocity / entry_.velocity;
    }
    if (lift_off_ != never) {
      const ImpactSample& free = samples_[lift_off_];
      result.pressing_time = switch_time(lift_off_) - result.touch_down_time.value_or(0);
      // The mechanical energy is v^2 / 2 + g z per unit mass, and all kinetic at the entry.
      if (entered_moving) {
        result.restitution_squared = (free.velocity * free.velocity + 2 * impact_.gravity * height(free)) /
                                     (entry_.velocity * entry_.velocity);
      }
    }
    return result;
  }

 private:
  ImpactSample sample() const { return samples_[now_]; }
  double height(const ImpactSample& at) const { return at.centre - impact_.radius; }
  double units_since(std::size_t index) const {
    return (sample().time - samples_[index].time) / impact_.time_unit();
  }
  /// When a flag changed that is first seen at `index`.
  double switch_time(std::size_t index) const {
    return (samples_[index == 0 ? 0 : index - 1].time + samples_[index].time) / 2;
  }

  void note_crossings() {
    const ImpactSample& before = samples_[now_ == 0 ? 0 : now_ - 1];
    const double from = height(before);
    const double to = height(sample());
    if (now_ == 0 && to <= 0) entry_ = {true, before.time, before.velocity};
    if ((from > 0) == (to > 0)) return;
    const double share = from / (from - to);
    const Crossing crossing{true, std::lerp(before.time, sample().time, share),
                            std::lerp(before.velocity, sample().velocity, share)};
    if (to <= 0 && !entry_) {
      entry_ = crossing;
      if (first_impact_) entry_.velocity = arrival_velocity().value_or(crossing.velocity);
    }
    if (to > 0 && entry_ && !exit_) exit_ = crossing;
  }

  // The bath grips the sphere from up to a cell away, which in a thick oil slows it before the crossing. So
  // its free flight is continued to z = 0 from the last sample before they touched.
  std::optional<double> arrival_velocity() const {
    std::size_t free = now_ - 1;
    while (free > 0 && samples_[free].touching) --free;
    if (free == 0 || free == now_ - 1) return {};
    const ImpactSample& last = samples_[free];
    const ImpactSample& before = samples_[free - 1];
    const double acceleration = (last.velocity - before.velocity) / (last.time - before.time);
    const double turn =
        impact_.mean_gravity(last.time, sample().time) - impact_.mean_gravity(before.time, last.time);
    const double squared = last.velocity * last.velocity - 2 * (acceleration - turn) * height(last);
    return last.velocity < 0 && squared > 0 ? std::optional(-std::sqrt(squared)) : std::nullopt;
  }

  // The first impact meets a still surface, so its crossing is sharper than any test on the air film.
  // Afterwards a bath that catches up with a rising sphere starts no new contact.
  void note_touch_down() {
    if (metrics_.touch_down_time) return;
    if (first_impact_) {
      if (entry_) metrics_.touch_down_time = entry_.time;
    } else if ((sample().touching || sample().covered) && sample().velocity < 0) {
      metrics_.touch_down_time = switch_time(now_);
    }
  }

  void note_extremes() {
    const ImpactSample& at = sample();
    for (const double reach : {at.centre - at.south_pole, at.north_pole - at.centre, at.equator}) {
      const double change = impact_.rigid ? 0 : std::abs(reach / impact_.radius - 1);
      metrics_.max_deformation = std::max(metrics_.max_deformation.value_or(0), change);
    }
    if (at.film) metrics_.min_film = std::min(metrics_.min_film.value_or(*at.film), *at.film);
    lowest_pole_ = std::min(lowest_pole_, at.south_pole);
    if (height(at) < lowest_) {
      lowest_ = height(at);
      has_risen_ = false;
    }
  }

  void note_cover() {
    if (sample().covered) {
      if (covered_since_ == never) covered_since_ = now_;
      last_covered_ = now_;
      was_covered_ = was_covered_ || units_since(covered_since_) >= least_cover;
    } else if (units_since(last_covered_) >= least_flight) {
      covered_since_ = never;
    }
    highest_covered_ = covered_since_ != never ? std::max(highest_covered_, sample().centre) : -unlimited;
  }

  // A flight starts upwards, clear of the bath and with the top in the open. Below z = 0 it must also be
  // nearly ballistic, since a film thicker than a cell can carry the sphere without `touching`.
  void note_flight() {
    if (sample().touching || sample().covered) {
      clear_since_ = never;
      flying_ = false;
      return;
    }
    if (clear_since_ == never) clear_since_ = now_;
    for (std::size_t& start = clear_since_; !flying_ && units_since(start) >= least_flight;) {
      const ImpactSample& first = samples_[start];
      const double acceleration = (sample().velocity - first.velocity) / (sample().time - first.time);
      flying_ = first.velocity > 0 && first.north_pole > 0 &&
                (acceleration + impact_.mean_gravity(first.time, sample().time) <= impact_.gravity / 2 ||
                 height(first) > 0);
      if (flying_) {
        lift_off_ = start;
      } else {
        ++start;
      }
    }
  }

  // The turning points of an uncovered sphere after its deepest point.
  void note_swings() {
    const double z = height(sample());
    const double swing = least_swing * std::abs(lowest_);
    has_risen_ = has_risen_ || z > lowest_ + swing;
    if (!has_risen_ || covered_since_ != never) {
      peak_ = z;
      fell_back_ = false;
    }
    peak_ = std::max(peak_, z);
    fell_back_ = fell_back_ || z < peak_ - swing;
    if (still_since_ == never || covered_since_ != never ||
        std::abs(z - height(samples_[still_since_])) > swing / 4) {
      still_since_ = now_;
    }
  }

  /// A sphere that falls back from high in its dimple will stay afloat. One that falls back from lower down
  /// may yet be covered, so it must first be stopped again.
  bool floats() const {
    const bool may_be_flying = clear_since_ != never && samples_[clear_since_].velocity > 0;
    if (fell_back_ && !may_be_flying && (peak_ > -impact_.radius || sample().velocity >= 0)) return true;
    return still_since_ != never && units_since(still_since_) >= resting_watch;
  }

  /// The downward speed gained during the watch, by a dense sphere that was covered and falling all along.
  std::optional<double> sinking_gain() const {
    if (covered_since_ == never || units_since(covered_since_) < sinking_watch ||
        impact_.density_ratio() <= 1) {
      return {};
    }
    const double start = sample().time - sinking_watch * impact_.time_unit();
    const ImpactSample then = samples_[samples_.first(now_).find_time(start)];
    if (then.velocity >= 0 || sample().velocity >= 0) return {};
    return then.velocity - sample().velocity;
  }

  // Only the upflow of the collapsing cavity, or trapped air, can lift a covered sphere that is denser than
  // the bath, and both show as a slowing descent. So it has sunk once it is deep, has fallen a radius under
  // water and is hardly slowing, or once it reaches the floor.
  bool has_sunk() const {
    if (!sample().covered || sample().velocity > 0 || impact_.density_ratio() <= 1) return false;
    if (was_covered_ && sample().south_pole < -impact_.depth + impact_.radius / 2) return true;
    const std::optional<double> gain = sinking_gain();
    return gain && *gain > sample().velocity / 4 && sample().north_pole < -impact_.radius &&
           sample().centre < highest_covered_ - impact_.radius;
  }

  /// Not yet deep, but half a radius down and gathering speed at a good part of the rate of its submerged
  /// weight.
  bool is_sinking() const {
    const double ratio = impact_.density_ratio();
    const double free_fall = impact_.gravity * (ratio - 1) / (ratio + 0.5);  // with the added mass
    const std::optional<double> gain = sinking_gain();
    return gain && *gain > free_fall * sinking_watch * impact_.time_unit() / 4 &&
           sample().centre < highest_covered_ - impact_.radius / 2;
  }

  void decide() {
    if (lift_off_ != never) {
      // While the sphere rises towards z = 0, the bath may catch up with it and push again.
      metrics_.outcome = was_covered_ ? Outcome::resurrection : Outcome::bounce;
      metrics_.decided = (flying_ && exit_) || sample().velocity <= 0;
    } else if (has_sunk() || floats()) {
      metrics_.outcome = sample().covered ? Outcome::sink : Outcome::floats;
      metrics_.decided = true;
    } else {
      metrics_.outcome = is_sinking() ? Outcome::sink : Outcome::undecided;
    }
  }

  const Impact& impact_;
  Samples samples_;
  bool first_impact_;
  std::size_t now_ = 0;
  ImpactMetrics metrics_;

  Crossing entry_;
  Crossing exit_;
  double lowest_ = unlimited;
  double lowest_pole_ = unlimited;
  double peak_ = 0;
  bool has_risen_ = false;
  bool fell_back_ = false;
  std::size_t still_since_ = never;

  std::size_t covered_since_ = never;
  std::size_t last_covered_ = 0;
  double highest_covered_ = -unlimited;
  bool was_covered_ = false;

  std::size_t clear_since_ = never;
  std::size_t lift_off_ = never;  ///< the first sample of the latest flight
  bool flying_ = false;
};

}  // namespace

std::string_view outcome_name(Outcome outcome) {
  switch (outcome) {
    case Outcome::bounce:
      return "bounce";
    case Outcome::floats:
      return "float";
    case Outcome::sink:
      return "sink";
    case Outcome::resurrection:
      return "resurrection";
    case Outcome::merge:
      return "merge";
    case Outcome::undecided:
      break;
  }
  return "undecided";
}

std::vector<ImpactMetrics> impact_metrics(const Impact& impact, Samples trajectory) {
  std::vector<ImpactMetrics> contacts;
  std::size_t next = 0;
  do {
    Contact contact(impact, trajectory, contacts.empty());
    next = contact.follow(next);
    if (contact.started() || contacts.empty()) contacts.push_back(contact.metrics());
  } while (next < trajectory.size() && contacts.back().pressing_time);
  return contacts;
}

}  // namespace velia
