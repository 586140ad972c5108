#include <algorithm>
#include <functional>

#include "app/study/threshold_search.hpp"
#include "tests/unit/catch.hpp"

using namespace velia;

namespace {

using Point = ThresholdSearch::Point;
using Changes = std::vector<ThresholdSearch::Change>;

struct Searched {
  Changes changes;
  std::size_t runs = 0;
  int rounds = 0;
};

using Outcome = std::function<std::string(Point)>;

Searched search(Point last, int workers, const Outcome& outcome, const Outcome& scout = {}) {
  ThresholdSearch state(last, 9);
  for (const Point point : scout ? state.unscanned() : std::vector<Point>())
    state.expect(point, scout(point));
  Searched done;
  for (auto points = state.next(workers); !points.empty(); points = state.next(workers), ++done.rounds) {
    for (const Point point : points) state.record(point, outcome(point));
    done.runs += points.size();
  }
  REQUIRE(done.runs == state.outcomes().size());  // nothing was asked for twice
  done.changes = state.changes();
  return done;
}

}  // namespace

TEST_CASE("The threshold search finds a window one step wide wherever it lies between two outcomes") {
  const int workers = GENERATE(1, 2, 7);
  for (Point window = 1; window < 200; ++window) {
    const auto found = search(200, workers, [&](Point at) {
      return at < window ? "bounce" : at == window ? "resurrection" : "sink";
    });
    REQUIRE(found.changes == Changes{{window - 1, window}, {window, window + 1}});
    if (workers == 1) REQUIRE(found.runs <= 9 + 5 + 6);  // the scan, halvings of 25, and the margins
  }
}

TEST_CASE("The threshold search follows outcomes that alternate near the edge") {
  const std::string edge = "rbrrsrs";
  for (Point start = 3; start < 190; ++start) {
    const auto found = search(200, GENERATE(1, 3), [&](Point at) {
      return std::string(1, at < start ? 'b' : at >= start + 7 ? 's' : edge[at - start]);
    });
    REQUIRE(found.changes.size() == 6);
  }
}

TEST_CASE("The threshold search stops after the scan if nothing changes, and is quicker with workers") {
  CHECK(search(1000, 4, [](Point) { return "bounce"; }).runs == 9);
  CHECK(search(1, 4, [](Point at) { return std::to_string(at); }).changes == Changes{{0, 1}});
  const auto step = [](Point at) { return at < 6181 ? "bounce" : "sink"; };
  CHECK(2 * search(10000, 8, step).rounds <= search(10000, 1, step).rounds);
}

TEST_CASE("Scouts shorten the scan, and the search finds the same changes however wrong they are") {
  const auto edge_at = [](Point edge) {
    return [=](Point at) { return at < edge ? "bounce" : at < edge + 2 ? "resurrection" : "sink"; };
  };
  const Point expected_edge = GENERATE(-10, 10, 110, 130, 300);
  for (Point edge = 1; edge < 199; ++edge) {
    const auto found = search(200, 1, edge_at(edge), edge_at(expected_edge));
    REQUIRE(found.changes == Changes{{edge - 1, edge}, {edge + 1, edge + 2}});
    const std::size_t unaided = search(200, 1, edge_at(edge)).runs;
    REQUIRE(found.runs <= unaided);
    if (edge == expected_edge) REQUIRE(found.runs <= unaided - 5);
  }
}

TEST_CASE("A search that finds no change has run the whole scan, whatever the scouts said") {
  const auto bounce = [](Point) { return "bounce"; };
  CHECK(search(200, 1, bounce, bounce).runs == 9);
  CHECK(search(
            200, 1, [](Point at) { return at == 75 ? "float" : "bounce"; }, bounce)
            .changes.size() == 2);
}
