#include "app/analyse/table_tracks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "app/analyse/choice.hpp"

namespace velia {
namespace {

using Points = std::vector<TablePoint>;

/// Fewer rows, between two places where time goes back and nothing else does, are just out of order.
constexpr std::size_t shortest_unmarked_track = 10;

void sort_by_time(Points& points) {
  if (!std::ranges::is_sorted(points, {}, &TablePoint::time))
    std::ranges::stable_sort(points, {}, &TablePoint::time);
}

bool runs_backwards(const Points& points) {
  return points.front().time > points.back().time &&
         std::ranges::is_sorted(points, std::greater{}, &TablePoint::time);
}

bool clash(const TablePoint& one, const TablePoint& other) {
  return one.time == other.time && one.height != other.height;
}

bool has_clash(Points points) {
  sort_by_time(points);
  return std::ranges::adjacent_find(points, clash) != points.end();
}

std::vector<TableTrack> by_name(const TableBody& body) {
  std::vector<TableTrack> tracks;
  tracks.reserve(body.track_names.size());
  for (const std::string& name : body.track_names) tracks.push_back({name});
  for (const TablePoint& point : body.points) tracks[point.track].points.push_back(point);
  return tracks;
}

/// Cuts the table where time goes back: at a break between the rows, or else wherever it does.
std::vector<TableTrack> cut(const TableBody& body, bool at_breaks_only) {
  std::vector<TableTrack> tracks;
  auto next_break = body.breaks.begin();
  for (std::size_t i = 0; i < body.points.size(); ++i) {
    const bool at_break = next_break != body.breaks.end() && next_break->next_point == i;
    const bool goes_back = i > 0 && body.points[i].time < body.points[i - 1].time;
    if (i == 0 || (at_break && next_break->starts_track) || (goes_back && (at_break || !at_breaks_only)))
      tracks.push_back({at_break ? next_break->title : ""});
    if (at_break) ++next_break;
    tracks.back().points.push_back(body.points[i]);
  }
  return tracks;
}

std::vector<TableTrack> by_blocks(const TableBody& body) {
  if (runs_backwards(body.points)) return {{"", body.points}};
  const auto is_in_order = [](const TableTrack& track) {
    return std::ranges::is_sorted(track.points, {}, &TablePoint::time);
  };
  const auto is_long = [](const TableTrack& track) { return track.points.size() >= shortest_unmarked_track; };
  std::vector<TableTrack> tracks = cut(body, true);
  if (tracks.size() == 1 && !is_in_order(tracks.front())) {
    std::vector<TableTrack> runs = cut(body, false);
    if (std::ranges::all_of(runs, is_long) && has_clash(body.points)) tracks = std::move(runs);
  }
  if (tracks.size() > 1 && std::ranges::none_of(tracks, is_long) && !has_clash(body.points))
    return {{"", body.points}};

  std::set<std::string> names{""};
  for (const TableTrack& track : tracks) names.insert(track.name);
  if (tracks.size() > 1 && names.size() <= tracks.size()) {
    for (std::size_t k = 0; k < tracks.size(); ++k) tracks[k].name = std::to_string(k + 1);
  }
  return tracks;
}

/// A tracker that loses the sphere under the surface starts a new track when it comes back.
bool follow_one_another(const std::vector<TableTrack>& tracks) {
  std::vector<std::pair<double, double>> spans;
  for (const TableTrack& track : tracks) {
    const auto [first, last] = std::ranges::minmax(track.points, {}, &TablePoint::time);
    spans.emplace_back(first.time, last.time);
  }
  std::ranges::sort(spans);
  const auto overlap = [](const auto& one, const auto& next) { return next.first <= one.second; };
  return std::ranges::adjacent_find(spans, overlap) == spans.end();
}

/// Places in `tracks`.
std::set<std::size_t> chosen_of(const std::vector<TableTrack>& tracks, const std::vector<std::string>& wanted,
                                std::vector<std::string>& warnings) {
  std::vector<std::string> names;
  names.reserve(tracks.size());
  for (const TableTrack& track : tracks) names.push_back(track.name.empty() ? "1" : track.name);
  std::set<std::size_t> chosen;
  for (const std::string& name : wanted) {
    const std::optional<std::size_t> found = find_name(names, name);
    if (!found) {
      throw InputError(
          fmt::format("no track is named \"{}\"; --track can be {}", excerpt(name), quoted_list(names)));
    }
    chosen.insert(*found);
  }
  if (!chosen.empty()) return chosen;
  if (tracks.size() > 1) {
    if (!follow_one_another(tracks)) {
      throw InputError(
          fmt::format("there are {} tracks: {}; choose one with --track, or repeat it to join some",
                      tracks.size(), quoted_list(names)));
    }
    warnings.push_back(
        fmt::format("the tracks {} follow one another in time, and were joined; choose with --track if they "
                    "are not of one "
                    "sphere",
                    quoted_list(names)));
  }
  for (std::size_t k = 0; k < tracks.size(); ++k) chosen.insert(k);
  return chosen;
}

void number_frames(Points& points) {
  for (std::size_t i = 0; i < points.size(); ++i) points[i].time = static_cast<double>(i);
  std::erase_if(points, [](const TablePoint& point) { return std::isnan(point.height); });
}

void drop_repeats(Points& points) {
  if (const auto first = std::ranges::adjacent_find(points, clash); first != points.end()) {
    throw InputError(fmt::format(
        "line {}: the time {} does not advance, since line {} has it with another height. Keep one point a "
        "frame; or, if the times are rounded and each row is a frame, give --time-column none and "
        "--frame-rate",
        first[1].line, first->time, first->line));
  }
  const auto same_time = [](const TablePoint& one, const TablePoint& other) {
    return one.time == other.time;
  };
  points.erase(std::unique(points.begin(), points.end(), same_time), points.end());
}

}  // namespace

TableTrack choose_track(const TableBody& body, const std::vector<std::string>& wanted, bool rows_are_frames,
                        std::vector<std::string>& warnings) {
  if (body.points.empty()) throw InputError("no row of a track has both a time and a height");
  const bool is_named = !body.track_names.empty();
  std::vector<TableTrack> tracks = is_named ? by_name(body) : by_blocks(body);
  const std::set<std::size_t> chosen = chosen_of(tracks, wanted, warnings);
  if (rows_are_frames && chosen.size() > 1)
    throw InputError("tracks cannot be joined without their times; choose one with --track");

  TableTrack joined;
  for (const std::size_t k : chosen) {
    Points& points = tracks[k].points;
    if (runs_backwards(points)) std::ranges::reverse(points);
    // Programs that name each row's track write the rows in any order. Elsewhere that may be a fault.
    const auto late = std::ranges::is_sorted_until(points, {}, &TablePoint::time);
    if (late != points.end() && !is_named)
      warnings.push_back(fmt::format("the time goes back at line {}, so the rows were sorted", late->line));
    joined.points.insert(joined.points.end(), points.begin(), points.end());
    if (is_named || tracks.size() > 1) joined.name += (joined.name.empty() ? "" : " + ") + tracks[k].name;
  }
  sort_by_time(joined.points);
  if (rows_are_frames) number_frames(joined.points);
  drop_repeats(joined.points);
  if (joined.points.empty()) throw InputError("the track has no heights");
  return joined;
}

}  // namespace velia
