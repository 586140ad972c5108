#include "app/study/threshold_search.hpp"

#include <algorithm>
#include <iterator>

namespace velia {

ThresholdSearch::ThresholdSearch(Point last, int scan_points) : last_(last), scan_points_(scan_points) {}

void ThresholdSearch::cut(Point from, Point to, Point pieces, std::set<Point>& points) const {
  for (Point i = 0; i <= pieces; ++i) {
    const Point point = from + (to - from) * i / pieces;
    if (!outcomes_.contains(point)) points.insert(point);
  }
}

std::vector<ThresholdSearch::Point> ThresholdSearch::unscanned() const {
  std::set<Point> points;
  cut(0, last_, std::max(scan_points_ - 1, 1), points);
  return {points.begin(), points.end()};
}

// A true outcome overrules an expected one, so a change that has moved is followed along the scan.
bool ThresholdSearch::is_foreseen(Point point) const {
  if (point == 0 || point == last_ || !expected_.contains(point)) return false;
  std::map<Point, std::string> known = outcomes_;
  known.insert(expected_.begin(), expected_.end());
  const auto own = known.find(point);
  return own != known.begin() && std::next(own) != known.end() && std::prev(own)->second == own->second &&
         std::next(own)->second == own->second;
}

std::vector<ThresholdSearch::Point> ThresholdSearch::next(int workers) const {
  std::vector<Point> scan = unscanned();
  std::erase_if(scan, [&](Point point) { return is_foreseen(point); });
  if (!scan.empty()) return scan;
  if (changes().empty()) return unscanned();

  std::set<Point> points;
  std::vector<Change> gaps;
  for (const Change& change : changes()) {
    if (change.above - change.below > 1) {
      gaps.push_back(change);
    } else {
      const Point from = std::max<Point>(change.below - margin, 0);
      const Point to = std::min(change.above + margin, last_);
      cut(from, to, to - from, points);
    }
  }
  const Point idle = workers - std::ssize(points);
  for (const Change& gap : gaps)
    cut(gap.below, gap.above, 1 + std::max<Point>(idle / std::ssize(gaps), 1), points);
  return {points.begin(), points.end()};
}

std::vector<ThresholdSearch::Change> ThresholdSearch::changes() const {
  std::vector<Change> found;
  const std::pair<const Point, std::string>* before = nullptr;
  for (const auto& tried : outcomes_) {
    if (before != nullptr && before->second != tried.second) found.push_back({before->first, tried.first});
    before = &tried;
  }
  return found;
}

}  // namespace velia
