#include "app/analyse/table_body.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "app/analyse/table_cell.hpp"
#include "app/text/spelling.hpp"

namespace velia {
namespace {

/// A row that has split differently from the header would put its numbers in the wrong columns. Only commas
/// and spaces can do that; a note beside the table is harmless after other delimiters.
void check_width(const Rows& rows, std::size_t width) {
  const std::size_t count = rows.cells().size();
  if (rows.delimiter() != ',' && rows.delimiter() != ' ') return;
  if (count == width || (count < width && rows.delimiter() != ' ')) return;
  if (count > width && !cell_number(rows.cell(width))) return;
  throw InputError(
      fmt::format("line {} has {} cells where the table has {} columns; {}", rows.line(), count, width,
                  rows.delimiter() == ',' ? "decimal commas need semicolons or tabs between the cells"
                                          : "give each column a header, and write NaN for a gap"));
}

/// The readings of one column, which must agree on their unit.
class Column {
 public:
  void add(const Reading& reading, std::string_view cell, int line) {
    numbers_.add(reading.number, cell, line);
    // Zero needs no unit, and a clock may leave out the minutes while there are none.
    if (reading.unit.empty() && reading.number.value == 0) return;
    const bool same = !unit_ || reading.unit == *unit_ || (reading.unit.empty() && is_clock_) ||
                      (reading.is_clock && unit_->empty());
    if (!same) {
      throw InputError(
          fmt::format("line {}: \"{}\" is not in the unit of the rows above it; use one throughout", line,
                      excerpt(cell)));
    }
    if (!unit_ || reading.is_clock) unit_ = reading.unit;
    is_clock_ = is_clock_ || reading.is_clock;
  }

  const NumberColumn& numbers() const { return numbers_; }
  std::string unit() const { return unit_.value_or(""); }

 private:
  NumberColumn numbers_;
  std::optional<std::string> unit_;
  bool is_clock_ = false;
};

class BodyReader {
 public:
  BodyReader(const TableHeader& header, bool rows_are_frames, std::optional<std::size_t> velocity_column)
      : header_(header),
        rows_(header.rows),
        rows_are_frames_(rows_are_frames),
        velocity_column_(velocity_column),
        is_kinovea_(header.exporter == Exporter::kinovea) {
    body_.has_velocities = velocity_column.has_value();
    body_.breaks.push_back({0, header.title});
  }

  TableBody read() {
    do {
      read_row();
    } while (rows_.next());
    if (!unread_.empty()) body_.warnings.push_back(fmt::format("{}, so the table ends there", unread_));
    if (has_colon_fraction_ && !is_kinovea_ && !rows_are_frames_) {
      body_.warnings.emplace_back(
          "times such as 0:00:01:25 were read as Kinovea writes them, as 1.25 s; if their last part counts "
          "frames, give --time-column none and --frame-rate");
    }
    settle_numbers();
    body_.time_unit = times_.unit();
    body_.height_unit = heights_.unit();
    return std::move(body_);
  }

 private:
  std::string_view time_cell() const { return header_.time ? rows_.cell(header_.time->column) : "0"; }
  std::string_view height_cell() const { return rows_.cell(header_.height.column); }

  std::optional<Reading> reading(std::string_view cell, Dimension dimension) const {
    std::optional<Reading> found = cell_reading(cell, dimension, is_kinovea_);
    // Kinovea mixes decimal points and commas in a row, and never separates thousands.
    if (found && is_kinovea_) found->number.may_be_grouped = false;
    return found;
  }

  void read_row() {
    const auto time = reading(time_cell(), dimension::time);
    const auto height = reading(height_cell(), dimension::length);
    const bool is_comment =
        rows_.cell(0).starts_with('#') && !is_missing(rows_.cell(0)) && !(header_.time && time && height);
    const bool is_blank =
        rows_.cells().empty() && (header_.time || (rows_.width() <= 1 && header_.width > 1));
    if (is_blank) {
      open_break();
    } else if (is_comment) {
      TableBreak& opened = open_break();
      if (!repeats_header()) opened.title = row_text(rows_);
      opened.starts_track = opened.starts_track || is_kinovea_;
    } else if (time && height) {
      add_point(*time, height);
    } else if ((height || is_missing(height_cell())) && (time || is_missing(time_cell()))) {
      if (time && rows_are_frames_ && unread_.empty()) add_point(*time, {});
      if (!time && !height) last_text_ = row_text(rows_);
    } else {
      read_text(time.has_value());
    }
  }

  bool repeats_header() const {
    if (header_.cells.empty()) return false;
    return height_cell() == header_.height.text || (header_.time && time_cell() == header_.time->text);
  }

  /// Text among the numbers is a fault, unless it is another track's title and header.
  void read_text(bool has_time) {
    if (repeats_header()) {
      TableBreak& opened = open_break();
      if (!last_text_.empty()) opened.title = last_text_;
      opened.starts_track = opened.starts_track || !header_.time;
      if (unread_is_title_) unread_.clear();
      in_header_ = true;
      return;
    }
    const bool is_words = !(header_.time && has_time) && !cell_number(height_cell());
    if (in_header_ && is_words) return;
    last_text_ = row_text(rows_);
    if (!unread_.empty()) return;
    unread_is_title_ = is_words;
    unread_ = fmt::format("line {}: the {} \"{}\" is not a number", rows_.line(),
                          has_time ? "height" : "time", excerpt(has_time ? height_cell() : time_cell()));
  }

  TableBreak& open_break() {
    if (body_.breaks.back().next_point != body_.points.size()) body_.breaks.push_back({body_.points.size()});
    return body_.breaks.back();
  }

  /// An empty cell goes on with the track above it, save that TrackMate's marks a spot in no track.
  bool find_track() {
    if (!header_.track_column) return true;
    const std::string_view name = rows_.cell(*header_.track_column);
    if (is_missing(name) && header_.exporter == Exporter::trackmate) return false;
    if (is_missing(name) && !tracks_.empty()) return true;
    const auto [place, is_new] = tracks_.try_emplace(name, static_cast<int>(tracks_.size()));
    if (is_new) body_.track_names.emplace_back(name);
    track_ = place->second;
    return true;
  }

  void add_point(const Reading& time, const std::optional<Reading>& height) {
    if (!unread_.empty()) throw InputError(fmt::format("{}; for a gap, leave the height empty", unread_));
    in_header_ = false;
    last_text_.clear();
    if (height) check_width(rows_, header_.width);
    if (!find_track()) return;
    times_.add(time, time_cell(), rows_.line());
    has_colon_fraction_ = has_colon_fraction_ || time.fraction_after_colon;
    if (height) heights_.add(*height, height_cell(), rows_.line());
    const auto velocity = velocity_column_ ? cell_number(rows_.cell(*velocity_column_)) : std::nullopt;
    body_.has_velocities = body_.has_velocities && velocity;
    body_.points.push_back({0, height ? 0 : std::numeric_limits<double>::quiet_NaN(),
                            velocity ? velocity->value : 0, rows_.line(), track_});
  }

  /// The decimal mark is known only now.
  void settle_numbers() {
    const NumberColumn& times = times_.numbers();
    const NumberColumn& heights = heights_.numbers();
    char mark = times.decimal_mark() != 0 ? times.decimal_mark() : heights.decimal_mark();
    if (mark == 0 && (times.only_unclear_commas() || heights.only_unclear_commas())) {
      mark = ',';  // three decimals are ImageJ's default, and semicolons go with decimal commas
      if (rows_.delimiter() != ';')
        body_.warnings.emplace_back("commas as in 1,234 were read as decimal marks");
    }
    const std::vector<double> time = times.values(mark);
    const std::vector<double> height = heights.values(mark);
    auto next_height = height.begin();
    for (std::size_t i = 0; i < time.size(); ++i) {
      body_.points[i].time = time[i];
      if (!std::isnan(body_.points[i].height)) body_.points[i].height = *next_height++;
    }
  }

  const TableHeader& header_;
  Rows rows_;
  bool rows_are_frames_;
  std::optional<std::size_t> velocity_column_;
  bool is_kinovea_;
  Column times_;
  Column heights_;
  std::map<std::string_view, int> tracks_;
  int track_ = 0;
  std::string unread_;     ///< the fault of the first row of text since the last numbers
  std::string last_text_;  ///< the last such row
  bool unread_is_title_ = false;
  bool in_header_ = false;  ///< a repeated one
  bool has_colon_fraction_ = false;
  TableBody body_;
};

}  // namespace

TableBody read_body(const TableHeader& header, bool rows_are_frames,
                    std::optional<std::size_t> velocity_column) {
  return BodyReader(header, rows_are_frames, velocity_column).read();
}

}  // namespace velia
