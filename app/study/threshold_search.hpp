#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace velia {

/// Finds where an outcome changes among the points 0, 1, ..., last, asking for few of them.
///
/// It scans the whole range, narrows every gap between different outcomes until its ends are neighbours,
/// and then tries the points beside each change, where outcomes often alternate. A window that lies between
/// two like outcomes, away from any change, is found only if the scan hits it.
class ThresholdSearch {
 public:
  using Point = std::int64_t;

  /// The outcomes at `below` and at `above` differ, and no point between them has been tried.
  struct Change {
    Point below = 0;
    Point above = 0;
    bool operator==(const Change&) const = default;
  };

  /// This many points are tried beyond each end of a change.
  static constexpr Point margin = 2;

  ThresholdSearch(Point last, int scan_points);

  /// The points to try next, none of which depends on another's outcome; empty once the search is over.
  /// Gaps are cut into more than two pieces where that keeps all `workers` busy.
  std::vector<Point> next(int workers) const;
  void record(Point point, std::string outcome) { outcomes_[point] = std::move(outcome); }

  /// The scan's points that have no outcome yet.
  std::vector<Point> unscanned() const;
  /// Gives a point of the scan the outcome that a cheaper run had. The scan then leaves out inner points
  /// whose neighbours agree with that, unless there turns out to be no change at all.
  void expect(Point point, std::string outcome) { expected_[point] = std::move(outcome); }

  const std::map<Point, std::string>& outcomes() const { return outcomes_; }
  std::vector<Change> changes() const;

 private:
  /// Adds the untried ones of the points that cut [from, to] into even pieces, its ends included.
  void cut(Point from, Point to, Point pieces, std::set<Point>& points) const;
  bool is_foreseen(Point point) const;

  Point last_;
  int scan_points_;
  std::map<Point, std::string> outcomes_;
  std::map<Point, std::string> expected_;
};

}  // namespace velia
