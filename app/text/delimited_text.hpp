#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Rows, cells and numbers as spreadsheets and tracking programs write them. Nothing depends on the locale.

namespace velia {

/// Steps through the rows of a text. The delimiter ' ' stands for any run of spaces and tabs.
class Rows {
 public:
  Rows(std::string_view text, char delimiter, int first_line = 1)
      : rest_(text), delimiter_(delimiter), next_line_(first_line) {}

  /// Moves to the next row, if there is one.
  bool next();

  /// Without their quotes and outer spaces, and without the empty cells that end the row.
  const std::vector<std::string_view>& cells() const { return cells_; }
  /// Empty beyond the row's end.
  std::string_view cell(std::size_t column) const { return column < cells_.size() ? cells_[column] : ""; }
  /// With the empty cells that end the row, unless spaces delimit it.
  std::size_t width() const { return delimiter_ == ' ' ? cells_.size() : width_; }
  int line() const { return line_; }
  char delimiter() const { return delimiter_; }

 private:
  std::string_view take_cell();

  std::string_view rest_;
  char delimiter_;
  std::vector<std::string_view> cells_;
  std::size_t width_ = 0;
  int line_ = 0;
  int next_line_;
};

/// With typographic and full-width characters in their ASCII forms.
std::string in_ascii(std::string_view cell);

struct CellNumber {
  double value = 0;
  char decimal_mark = 0;  ///< '.' or ',' if it has one
  /// As in 1,234, the mark could separate thousands instead; the value takes it as decimal.
  bool may_be_grouped = false;
};

/// Empty unless the whole cell is one finite number.
std::optional<CellNumber> cell_number(std::string_view cell);

/// Whether a cell stands for no value: empty, NaN, #N/A, a dash and the like.
bool is_missing(std::string_view cell);

/// The numbers of one column, whose decimal mark may be clear only once all have been seen.
class NumberColumn {
 public:
  void add(const CellNumber& number, std::string_view cell, int line);
  /// The decimal mark that the column's unambiguous numbers use, or 0.
  char decimal_mark() const { return decimal_mark_; }
  /// Whether every number has a comma, though none shows that it is decimal.
  bool only_unclear_commas() const;
  /// The values, given the mark of the rest of the table, or 0. Throws InputError if 1,234 is unclear.
  std::vector<double> values(char other_mark) const;

 private:
  std::vector<CellNumber> numbers_;
  char decimal_mark_ = 0;
  std::string first_doubt_;
};

}  // namespace velia
