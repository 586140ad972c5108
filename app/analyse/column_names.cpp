#include "app/analyse/column_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "app/text/delimited_text.hpp"
#include "app/text/input_error.hpp"
#include "app/text/spelling.hpp"

namespace velia {
namespace {

/// Names of a column, between bars. Of the columns that have one, that of the lowest rank is taken.
struct Names {
  std::string_view list;
  int rank = 0;
  SpherePoint point = SpherePoint::unstated;
  std::string_view usual_unit;
};

/// Added to the rank of a name that has a data set's or a track's name with it.
constexpr int qualified = 10;
constexpr int unsuited = 100;

// Phantom's software writes TimeFromTrig and ImageNr, and DeepLabCut counts frames under "coords".
constexpr Names frame_names[] = {
    {"|frame|frames|frame number|frame no|frame index|slice|slice n|slice no|", 2}, {"|imagenr|coords|", 3}};
constexpr Names time_names[] = {{"|t|time|elapsed time|zeit|temps|tiempo|tempo|"},
                                frame_names[0],
                                {"|position t|timestamp|", 3},
                                {"|timefromtrig|", 3, SpherePoint::unstated, "s"},
                                {frame_names[1].list, 4}};
constexpr Names height_names[] = {
    {"|z|y|h|height|z position|y position|position z|position y|vertical position|", 1},
    {"|south pole|bottom|z bottom|", 2, SpherePoint::south_pole},
    {"|centre|center|z centre|z center|", 3, SpherePoint::centre},
    {"|top|north pole|z top|", 3, SpherePoint::top},
    {"|ym|", 4}};
constexpr std::string_view track_names = "|track|track id|trackid|track n|track no|trajectory|particle|tid|";
/// With one of these words, a y is not a position.
constexpr std::string_view not_positions =
    "|v|u|a|d|vel|velocity|speed|acc|accel|acceleration|momentum|force|err|error|sd|std|sigma|uncertainty|"
    "residual|offset|size|ellipse|el|";

bool listed(std::string_view name, std::string_view list) {
  return !name.empty() && list.find(fmt::format("|{}|", name)) != std::string_view::npos;
}

/// In lower case, with one space for each run of ASCII punctuation, and without other characters.
std::string words(std::string_view text) {
  std::string result;
  for (const char c : ascii_lower(text)) {
    if (is_letter(c) || is_digit(c)) {
      result += c;
    } else if (static_cast<unsigned char>(c) < 0x80 && !result.ends_with(' ')) {
      result += ' ';
    }
  }
  return std::string(trim_spaces(result));
}

bool has_column(HeaderCells cells, std::string_view list) {
  return std::ranges::any_of(cells, [&](std::string_view cell) {
    return listed(words(cell.substr(0, cell.find_first_of("(["))), list);
  });
}

struct Label {
  std::string written;  ///< the name, in ASCII where it can be
  std::string unit;

  std::string name() const { return words(written); }
  /// Logger Pro writes "Run 1: Y (m)".
  std::string_view data_set() const {
    const std::size_t colon = written.rfind(':');
    return colon == std::string::npos ? "" : trim_spaces(std::string_view(written).substr(0, colon));
  }
  std::string_view own_name() const { return std::string_view(written).substr(written.rfind(':') + 1); }
};

/// Splits "t (ms)", "z [mm]", "z_mm", "t/ms" and "time in ms".
Label label_of(std::string_view cell, Dimension dimension) {
  const std::string plain = in_ascii(cell);
  const std::string_view text = trim_spaces(plain);
  const std::size_t open = text.find_last_of("([");
  const std::size_t close = text.find_first_of(")]", open);
  if (close != std::string_view::npos) {
    return {std::string(text.substr(0, open)),
            std::string(trim_spaces(text.substr(open + 1, close - open - 1)))};
  }
  const std::size_t last = text.find_last_of(" _/,.-\n");
  if (last == std::string_view::npos || !is_unit(text.substr(last + 1), dimension))
    return {std::string(text), ""};
  std::string_view name = text.substr(0, last);
  if (words(name).ends_with(" in")) name = name.substr(0, ascii_lower(name).rfind("in"));
  return {std::string(name), std::string(text.substr(last + 1))};
}

/// The track's name in "Y Wrist", "pt1_cam1_Y" or "Y0"; nothing if the name is not that of a y or a z.
std::optional<std::string> track_in(std::string_view name) {
  std::string track;
  bool is_vertical = false;
  while (!name.empty()) {
    std::string_view word = name.substr(0, name.find_first_of(" _./"));
    name.remove_prefix(std::min(name.size(), word.size() + 1));
    if (word.empty()) continue;
    if (listed(ascii_lower(word), not_positions) && !(word.size() == 1 && word[0] <= 'Z')) return {};
    if (!is_vertical && listed(ascii_lower(word.substr(0, 1)), "|y|z|") &&
        std::ranges::all_of(word.substr(1), is_digit)) {
      is_vertical = true;
      word.remove_prefix(1);
    }
    if (!word.empty()) track += fmt::format("{}{}", track.empty() ? "" : " ", word);
  }
  return is_vertical ? std::optional(track) : std::nullopt;
}

/// What a column is wanted for.
struct Role {
  std::span<const Names> names;
  Dimension dimension;
  std::string_view chosen;
  SpherePoint point = SpherePoint::unstated;
  std::string_view excluded;  ///< names that mean something else in this table
};

/// How well a column's name suits the role. Adds to the heading what the name implies.
int rank_by_name(const Label& label, const Role& role, Heading& heading) {
  const std::string own = words(label.own_name());
  const std::string whole = label.name();
  const auto counts_frames = [&](const Names& names) {
    return listed(whole, names.list) || listed(own, names.list);
  };
  if (heading.unit.empty() && role.dimension == dimension::time &&
      std::ranges::any_of(frame_names, counts_frames)) {
    heading.unit = "frame";
  }
  if (listed(whole, role.excluded)) return unsuited;
  for (const Names& names : role.names) {
    if (!listed(whole, names.list) && !listed(own, names.list)) continue;
    heading.point = names.point;
    heading.usual_unit = names.usual_unit;
    const int rank = names.point != SpherePoint::unstated && names.point == role.point ? 0 : names.rank;
    if (listed(whole, names.list)) return rank;
    heading.data_set = label.data_set();
    return qualified + rank;
  }
  if (role.dimension != dimension::length) return unsuited;
  const std::optional<std::string> track = track_in(label.own_name());
  if (!track || label.unit.find('/') != std::string::npos) return unsuited;
  heading.track = *track;
  heading.data_set = label.data_set();
  const std::string described = words(*track);
  if (listed(described, "|centre|center|")) heading.point = SpherePoint::centre;
  if (described == "top") heading.point = SpherePoint::top;
  return qualified + 1;
}

int rank_by_flag(const Label& label, const Heading& heading, std::string_view chosen) {
  if (const auto number = numbered_column(chosen)) return heading.column == *number ? 0 : unsuited;
  if (heading.text == chosen) return 0;
  const std::string wanted = words(chosen);
  if (wanted.empty()) return unsuited;
  if (label.name() == wanted) return 1;
  return words(label.own_name()) == wanted ? 2 : unsuited;
}

std::vector<Heading> candidates(HeaderCells cells, const Role& role) {
  std::vector<Heading> best;
  int best_rank = unsuited - 1;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const Label label = label_of(cells[column], role.dimension);
    Heading heading{column, std::string(cells[column]), label.unit};
    int rank = rank_by_name(label, role, heading);
    if (!role.chosen.empty()) {
      // A column that a flag names is the south pole's unless its name is plainly another point's.
      if (!heading.track.empty()) heading.point = SpherePoint::unstated;
      rank = rank_by_flag(label, heading, role.chosen);
    }
    if (rank < best_rank) best.clear();
    best_rank = std::min(best_rank, rank);
    if (rank == best_rank) best.push_back(std::move(heading));
  }
  return best;
}

}  // namespace

std::vector<Heading> time_columns(HeaderCells cells, std::string_view chosen) {
  return candidates(cells, {time_names, dimension::time, chosen});
}

std::vector<Heading> frame_columns(HeaderCells cells) {
  return candidates(cells, {frame_names, dimension::time});
}

std::vector<Heading> height_columns(HeaderCells cells, std::string_view chosen, SpherePoint point) {
  Role role{height_names, dimension::length, chosen, point};
  if (is_trackmate_header(cells)) {
    role.excluded = "|z|position z|";  // the depth in a stack of images
  } else if (has_column(cells, "|ym|bx|by|") || (has_column(cells, "|width|") && has_column(cells, "|y|"))) {
    role.excluded = "|height|";  // that of ImageJ's bounding box
  }
  return candidates(cells, role);
}

std::optional<std::size_t> track_column(HeaderCells cells) {
  const auto found =
      std::ranges::find_if(cells, [](std::string_view cell) { return listed(words(cell), track_names); });
  if (found == cells.end()) return {};
  return found - cells.begin();
}

bool is_trackmate_header(HeaderCells cells) {
  return has_column(cells, "|position t|spot id|") ||
         (has_column(cells, "|track id|") && has_column(cells, "|frame|") &&
          has_column(cells, "|position z|"));
}

bool is_dltdv_header(HeaderCells cells) { return has_column(cells, "|pt1 cam1 x|pt1 x|"); }

std::optional<std::size_t> numbered_column(std::string_view chosen) {
  std::size_t number = 0;
  const auto [end, fault] = std::from_chars(chosen.data(), chosen.data() + chosen.size(), number);
  if (fault != std::errc{} || end != chosen.data() + chosen.size() || number == 0) return {};
  return number - 1;
}

bool is_frame_unit(std::string_view unit) { return listed(ascii_lower(unit), "|frame|frames|"); }
bool is_pixel_unit(std::string_view unit) { return listed(ascii_lower(unit), "|px|pix|pixel|pixels|"); }

bool is_unit(std::string_view unit, Dimension wanted) {
  if (wanted == dimension::time ? is_frame_unit(unit) : is_pixel_unit(unit) || unit == "R") return true;
  if (unit.empty() || is_digit(unit.front())) return false;
  try {
    return parse_unit(ascii_lower(unit)).dimension == wanted;
  } catch (const InputError&) {
    return false;
  }
}

std::string lone_unit(std::string_view cell, Dimension wanted) {
  const Label label = label_of(fmt::format("unit {}", cell), wanted);
  return label.name() == "unit" && is_unit(label.unit, wanted) ? label.unit : "";
}

}  // namespace velia
