#include "solver/terms/capillary_limit.hpp"

#include <cmath>

#include "physics/impact/impact.hpp"
#include "solver/step_size.hpp"
#include "tests/unit/catch.hpp"

using namespace velia;

TEST_CASE("The bath sets a resolved impact's step, which then shrinks as the cell does") {
  const auto at = [](int level) { return impact_problem({}, {.max_level = level}); };
  const auto limit = [](const Problem& p, int tracer) { return 1.4 * ripple_time(p, p.tracers[tracer]); };
  CHECK(longest_step(at(8)) == Approx(limit(at(8), sphere_tracer)));
  CHECK(longest_step(at(9)) == Approx(std::sqrt(25.6 / 20) * limit(at(9), bath_tracer({}))));
  CHECK(longest_step(at(10)) == Approx(longest_step(at(9)) / 2));
}

TEST_CASE("Slowed ripples never make a flow creep, and half the step leaves the bath's alone") {
  Problem problem = impact_problem({.density = GENERATE(250.0, 2200.0)}, {.max_level = GENERATE(9, 11, 13)});
  CHECK_FALSE(is_creeping(problem, longest_step(problem)));
  problem.numerics.capillary_factor /= 2;
  CHECK(ripple_slowing(problem, problem.tracers[bath_tracer({})]) == 1);
}

TEST_CASE("Without a stiff, viscous body every ripple keeps its tension") {
  const Impact drop{.density = 1000, .viscosity_ratio = 1, .tension_ratio = GENERATE(1.0, 20.0)};
  const Problem problem = impact_problem(drop, {.max_level = 11});
  for (const Tracer& tracer : problem.tracers) CHECK(ripple_slowing(problem, tracer) == 1);
}
