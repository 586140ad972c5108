#include "postprocess/metrics/impact_metrics.hpp"
#include "tests/unit/catch.hpp"

#include <cmath>
#include <functional>
#include <numbers>

using namespace velia;

namespace {

constexpr double gravity = 0.02;
constexpr double interval = 0.02;

/// Radius and speed 1, so that all values are in the paper's units.
Impact unit_impact(double density_ratio = 1.2) {
  return {.radius = 1, .density = 1000 * density_ratio, .speed = 1, .gravity = gravity, .depth = 10};
}

ImpactSample rigid(double time, double z, double velocity) {
  return {.time = time,
          .centre = z + 1,
          .velocity = velocity,
          .south_pole = z,
          .north_pole = z + 2,
          .equator = 1};
}

/// Integrates z'' = acceleration(sample) from z = 0.5; the rule also sets the sample's flags.
std::vector<ImpactSample> integrate(double end, const std::function<double(ImpactSample&)>& acceleration) {
  constexpr int substeps = 20;
  constexpr double step = interval / substeps;
  std::vector<ImpactSample> samples;
  double z = 0.5;
  double velocity = -std::sqrt(1 - 2 * gravity * z);
  for (int i = 0; i * step <= end; ++i) {
    ImpactSample sample = rigid(i * step, z, velocity);
    const double change = acceleration(sample) * step;
    z += (velocity + change / 2) * step;
    velocity += change;
    if (i % substeps == 0) samples.push_back(sample);
  }
  return samples;
}

/// A bath that pushes like a damped spring and never pulls.
std::vector<ImpactSample> on_spring(double end, double stiffness, double damping) {
  return integrate(end, [=](ImpactSample& at) {
    const double push = -stiffness * at.south_pole - damping * at.velocity;
    at.touching = at.south_pole < 0 && push > 0;
    return (at.touching ? push : 0) - gravity;
  });
}

/// Stopped at z = -4 at t = 8.5 and covered from t = 7, after which `acceleration` takes over.
std::vector<ImpactSample> submerged(double end, const std::function<double(ImpactSample&)>& acceleration) {
  return integrate(end, [&](ImpactSample& at) {
    at.covered = at.time > 7 && at.north_pole < 0;
    at.touching = at.south_pole < 0 && !at.covered;  // wrapped in air
    if (at.time > 8.5) return acceleration(at);
    return at.south_pole > 0 ? -gravity : 0.125;
  });
}

ImpactMetrics first(Samples samples) { return impact_metrics(unit_impact(), samples).front(); }

/// A run cut short may be undecided but never wrong, and once decided it has the final metrics.
void check_prefixes(Samples samples) {
  const ImpactMetrics whole = first(samples);
  for (std::size_t count = 0; count < samples.size(); count += 7) {
    const ImpactMetrics part = first(samples.first(count));
    if (part.outcome != Outcome::undecided) REQUIRE(part.outcome == whole.outcome);
    if (!part.decided) continue;
    REQUIRE(part.contact_time == whole.contact_time);
    REQUIRE(part.pressing_time == whole.pressing_time);
    REQUIRE(part.max_depth == whole.max_depth);
  }
}

}  // namespace

TEST_CASE("A trajectory that is paged to disk reads as it was written", "[metrics]") {
  const std::vector<ImpactSample> held = on_spring(1200, 0.25, 0);
  Trajectory paged;
  for (const ImpactSample& sample : held) paged.push_back(sample);
  REQUIRE(paged.size() > 25 * Trajectory::page_items);
  constexpr std::size_t stride = 7919;  // a prime, which leaps among more pages than are kept
  for (std::size_t n = 0; n < 300; ++n) {
    const std::size_t row = n * stride % held.size();
    REQUIRE(paged[row].centre == held[row].centre);
    REQUIRE(Samples(paged).find_time(held[row].time) == row);
  }
  const std::vector<ImpactMetrics> contacts = impact_metrics(unit_impact(), paged);
  REQUIRE(contacts.size() > 5);
  CHECK(contacts.back().touch_down_time == impact_metrics(unit_impact(), held).back().touch_down_time);
}

TEST_CASE("A flattened drop's pole goes less deep than its bottom", "[metrics]") {
  auto samples = on_spring(125, 0.25, 0);
  for (ImpactSample& sample : samples) {
    const double bottom = sample.centre - unit_impact().radius;
    sample.south_pole = bottom < 0 ? 0.8 * bottom : bottom;
  }
  const auto contacts = impact_metrics(unit_impact(), samples);
  REQUIRE(contacts.size() == 2);
  for (const ImpactMetrics& contact : contacts)
    CHECK(contact.max_pole_depth.value() == Approx(0.8 * contact.max_depth.value()));
}

TEST_CASE("An elastic bounce has the metrics of a harmonic oscillator, every time", "[metrics]") {
  const double omega = 0.5;
  const double sag = gravity / (omega * omega);
  const double duration = (std::numbers::pi + 2 * std::atan(sag * omega)) / omega;
  const auto samples = on_spring(125, omega * omega, 0);
  const auto contacts = impact_metrics(unit_impact(), samples);
  REQUIRE(contacts.size() == 2);
  for (const ImpactMetrics& contact : contacts) {
    CHECK(contact.decided);
    CHECK(outcome_name(contact.outcome) == "bounce");
    // The test's own integration is good to about 1e-3; flags are known to one sample.
    CHECK(contact.impact_speed.value() == Approx(1).margin(2e-3));
    CHECK(contact.restitution.value() == Approx(1).margin(2e-3));
    CHECK(contact.restitution_squared.value() == Approx(1).margin(4e-3));
    CHECK(contact.contact_time.value() == Approx(duration).margin(2e-3));
    CHECK(contact.pressing_time.value() == Approx(duration).margin(interval));
    CHECK(contact.max_depth.value() == Approx(sag + std::hypot(sag, 1 / omega)).margin(4e-3));
  }
  CHECK(contacts[0].touch_down_time.value() == Approx((1 - std::sqrt(1 - gravity)) / gravity).margin(1e-5));
  check_prefixes(samples);
}

TEST_CASE("Flicker, thick films and a bath that follows do not change a bounce", "[metrics]") {
  auto samples = on_spring(20, 0.25, 0.2);
  const ImpactMetrics clean = first(samples);
  const double lift_off = clean.touch_down_time.value() + clean.pressing_time.value();
  double pressing_time = clean.pressing_time.value();
  double slack = 5 * interval;
  SECTION("flickering flags") {
    for (std::size_t i = 0; i < samples.size(); i += 3) {
      if (std::abs(samples[i].time - lift_off) < 0.1 || samples[i].time < 0.7) samples[i].touching ^= true;
      samples[i].covered = std::abs(samples[i].time - 3) < 0.1;
    }
  }
  SECTION("a film too thick to count as touching") {
    for (ImpactSample& at : samples) at.touching = false;
    slack = 0.25;  // the push fades below half the weight a little before it ends
  }
  SECTION("a bath that catches up and stays beyond z = 0") {
    for (ImpactSample& at : samples) at.touching = at.touching || (at.time > lift_off + 0.3 && at.time < 9);
    pressing_time = 9 - clean.touch_down_time.value();
  }
  const auto contacts = impact_metrics(unit_impact(), samples);
  REQUIRE(contacts.size() == 1);
  CHECK(contacts[0].outcome == Outcome::bounce);
  CHECK(contacts[0].contact_time.value() == clean.contact_time.value());
  CHECK(contacts[0].restitution.value() == clean.restitution.value());
  CHECK(contacts[0].pressing_time.value() == Approx(pressing_time).margin(slack));
  check_prefixes(samples);
}

TEST_CASE("A flight that peaks below the surface has a negative squared restitution", "[metrics]") {
  // Thrown up at 0.1 from z = -0.5, the sphere peaks at z = -0.25.
  std::vector<ImpactSample> samples;
  for (int i = 0; i < 500; ++i) {
    const double t = i * interval;
    const double flight = t - 2;
    samples.push_back(t < 2 ? rigid(t, t * (-1 + t * (0.575 - 0.1 * t)), -1 + t * (1.15 - 0.3 * t))
                            : rigid(t, -0.5 + flight * (0.1 - gravity * flight / 2), 0.1 - gravity * flight));
    samples.back().touching = t < 2;
  }
  const ImpactMetrics weak = first(samples);
  CHECK(weak.outcome == Outcome::bounce);
  CHECK(weak.decided);
  CHECK(weak.restitution_squared.value() == Approx(-2 * gravity * 0.25));
  CHECK_FALSE(weak.contact_time);
  CHECK_FALSE(weak.restitution);
  CHECK_FALSE(first(Samples(samples).first(300)).decided);
}

TEST_CASE("A sphere that never lifts off floats, whether it swings or creeps", "[metrics]") {
  const auto samples = GENERATE(on_spring(80, 0.04, 0.3), on_spring(200, 0.05, 3));
  const ImpactMetrics metrics = first(samples);
  CHECK(metrics.outcome == Outcome::floats);
  CHECK_FALSE(metrics.pressing_time);
  check_prefixes(samples);
}

TEST_CASE("Covered spheres resurrect, float or sink", "[metrics]") {
  std::vector<ImpactSample> samples;
  Outcome expected = Outcome::sink;
  SECTION("drifting down for 15 units, then thrown clear") {
    samples = submerged(60, [](ImpactSample& at) {
      at.touching = at.touching && at.south_pole < -0.5;
      if (at.time < 24) return -0.01 - at.velocity;
      return at.touching || at.covered ? 0.02 : -gravity;
    });
    expected = Outcome::resurrection;
  }
  SECTION("surfacing without lifting off") {
    samples = submerged(90, [](ImpactSample& at) { return -0.04 * (at.south_pole + 1) - 0.2 * at.velocity; });
    expected = Outcome::floats;
  }
  SECTION("rising under water and falling back") {
    samples = submerged(70, [](ImpactSample& at) { return at.time < 11 ? 0.03 : -0.003; });
    CHECK(first(Samples(samples).first(2850)).outcome == Outcome::sink);
    CHECK_FALSE(first(Samples(samples).first(2850)).decided);
    CHECK_FALSE(first(samples).max_depth);
    CHECK(impact_metrics(unit_impact(0.9), samples).front().outcome == Outcome::undecided);
  }
  CHECK(first(samples).outcome == expected);
  CHECK(first(samples).decided);
  check_prefixes(samples);
}

TEST_CASE("Deformation and film are the extremes of the contact", "[metrics]") {
  auto samples = on_spring(20, 0.25, 0.2);
  samples[100].equator = 1.03;
  samples[110].north_pole -= 0.05;
  samples[120].film = 0.2;
  samples[121].film = 0.01;
  CHECK(first(samples).max_deformation.value() == Approx(0.05));
  CHECK(first(samples).min_film.value() == 0.01);
}
