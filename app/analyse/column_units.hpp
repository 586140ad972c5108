#pragma once

#include <optional>
#include <string_view>

#include "app/analyse/column_names.hpp"
#include "app/analyse/table_options.hpp"
#include "app/text/units.hpp"

namespace velia {

/// Turns the units of a table's columns into SI. Faults are thrown as InputError.
class ColumnUnits {
 public:
  explicit ColumnUnits(const TableOptions& options);

  std::optional<double> radius() const { return scales_.radius; }
  /// The size of a column's unit, from its header or its flag, which must agree.
  double of(const Heading& heading, Dimension wanted) const;
  /// The time from one frame to the next, by --frame-rate.
  double frame_interval() const { return size_of("frame", dimension::time); }
  /// Whether a header's unit is known, and is not the one that its cells have.
  bool differ(std::string_view in_header, std::string_view in_cells, Dimension wanted) const;
  /// The still surface in metres: a bare number is a reading of the height column.
  double surface(double height_unit) const;

 private:
  bool contradicts(std::string_view unit, Dimension wanted, double size) const;
  double size_of(std::string_view unit, Dimension wanted) const;

  const TableOptions& options_;
  Scales scales_;
};

}  // namespace velia
