// A contact line lies where the fraction in the cells along a wall passes 1/2. Two height functions give the
// interface's slope a little way out from there, and the cells between that place and the wall get the
// curvature that turns it to the contact angle.
//
//      steep: the first two rows           shallow: a column, and the tip beyond it
//
//      |####\    |    |   row 1            |##--_|     |     |
//      |#####\   |    |   row 0            |#####|##--_|__   |
//     ------------------                  --------------------
//                                          column     tip
//
// The next row or column sees the same slope, so no kink can hide between the two. A shallow wedge is longer
// than the ghosts are deep, so all ranks get the first rows of the whole wall.
#include "physics/interface/contact_lines.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "physics/interface/contact_angle.hpp"
#include "physics/interface/contact_pins.hpp"

namespace velia {
namespace {

constexpr int rows = Mesh::ghost_layers;
/// The most cells along the wall, either way, that belong to a contact line.
constexpr int reach = 12;
/// In cells. The curvature of a shorter tip would be too stiff for the step.
constexpr double shortest_tip = 0.75;

/// A cell on a wall, with the fractions in it and in the squares above it.
struct Stack {
  int side;
  int level;
  int index;  ///< along the wall
  std::array<double, rows> fraction;

  bool wet() const { return fraction[0] > 0.5; }
  /// The share of the tracer, or else of the ambient fluid.
  double share(bool of_tracer, int row) const { return of_tracer ? fraction[row] : 1 - fraction[row]; }
};

/// By side, and then along it.
std::vector<Stack> gather_stacks(const FractionView& fraction) {
  const Mesh& mesh = fraction.mesh();
  std::vector<Stack> stacks;
  for (const auto [face, cell, side] : mesh.boundary) {
    if (!fraction.has_contact_angle(side) || fraction.rides_on(side) || !mesh.cells.owned.contains(cell))
      continue;
    FractionView::Place place = fraction.place(cell);
    Stack stack{side, place.square.level, place.square.index(1 - side / 2), {fraction[cell]}};
    for (int row = 1; row < rows; ++row) {
      place = fraction.next(place, side ^ 1);
      stack.fraction[row] = fraction.at(place).value_or(stack.fraction[row - 1]);
    }
    stacks.push_back(stack);
  }
  stacks = mesh.communicator().gather_all(stacks);
  std::ranges::sort(stacks, {}, [](const Stack& s) {
    return std::pair{s.side, s.index << (deepest_level - s.level)};
  });
  return stacks;
}

/// The stacks from `first` on in the direction `step`, as far as half way to the next contact line.
std::vector<Stack> walk(std::span<const Stack> wall, int first, int step, bool periodic) {
  const int count = static_cast<int>(wall.size());
  std::vector<Stack> stacks{wall[first]};
  for (int n = first + step; std::ssize(stacks) < 2 * reach && (periodic || (n >= 0 && n < count));
       n += step) {
    const Stack& stack = wall[(n % count + count) % count];
    if (stack.wet() != wall[first].wet()) stacks.resize((stacks.size() + 1) / 2);
    if (stack.wet() != wall[first].wet() || stack.level != wall[first].level) break;
    stacks.push_back(stack);
  }
  stacks.resize(std::min<std::size_t>(stacks.size(), reach));
  return stacks;
}

/// How many of the stacks hold the fading end of a fluid in a row: up to the first without it, or to where it
/// grows again.
int fading_length(const std::vector<Stack>& stacks, bool of_tracer, int row) {
  double before = 1;
  for (int n = 0; n < std::ssize(stacks); ++n) {
    const double share = stacks[n].share(of_tracer, row);
    if (share <= wisp) return n + 1;
    if (before < 0.5 && share > before + wisp) return n;
    before = share;
  }
  return static_cast<int>(stacks.size());
}

/// Likewise, with the traces that a receding line has left just beyond. Those must share its curvature, or
/// they would pump fluid for ever, but they say nothing of its place.
int length_with_traces(const std::vector<Stack>& stacks, bool of_tracer, int row) {
  constexpr double trace = 0.1;
  const auto share = [&](int n) { return stacks[n].share(of_tracer, row); };
  int count = fading_length(stacks, of_tracer, row);
  while (count < std::ssize(stacks) && share(count - 1) > wisp && share(count) < trace) ++count;
  return count;
}

/// Lengths are in cells. Places along the wall run from the face between the wet and the dry stacks, towards
/// the dry.
class ContactLine {
 public:
  /// Both lists start at that face. `sense` is +1 if the dry stacks lie towards +x or +y.
  ContactLine(const FractionView& fraction, std::vector<Stack> wet, std::vector<Stack> dry, int sense,
              ContactBends& bends)
      : fraction_(fraction),
        mesh_(fraction.mesh()),
        wet_(std::move(wet)),
        dry_(std::move(dry)),
        side_(wet_[0].side),
        bends_(bends) {
    const Grid& grid = mesh_.grid();
    away_[side_ / 2] = -outward(side_);
    towards_dry_[1 - side_ / 2] = sense;
    size_ = grid.cell_size(std::max(wet_[0].level, dry_[0].level));
    origin_ = grid.centre(square(wet_[0], 0)) + grid.cell_size(wet_[0].level) / 2 * (towards_dry_ - away_);
  }

  void find_bends() {
    std::array<double, rows> position{};
    for (int row = 0; row < rows; ++row) position[row] = row_position(row);
    const double run = position[1] - position[0];
    angle_ = angle_for(run);
    // The change of method keeps clear of the contact angle, or a line at rest could flicker between the two.
    // It is at 48 degrees for an angle within 40 of the wall, and otherwise at 33.
    const double steepest_wedge = std::abs(std::cos(angle_)) > 0.766 ? 0.9 : 1.55;
    const bool is_wedge = std::abs(run) > steepest_wedge && bend_wedge(run < 0);

    // The rows' pushes along the wall add up to Young's even round a corner that is too sharp for height
    // functions. Any other estimate there would let the first row run away as a film or a finger.
    double below = std::cos(angle_);
    for (int row = 0; row + 1 < rows; ++row) {
      const double step = position[row + 1] - position[row];
      const double above = -step / std::hypot(1, step);
      if (row > 0 || !is_wedge) give_row(row, bend_between(row, below, row + 1, above, position[row]));
      below = above;
    }
  }

  // The cosine goes linearly from the wall's to that between the first two rows, as in find_bends().
  RowCrossing first_row() const {
    const double position = row_position(0);
    const double run = row_position(1) - position;
    RowCrossing crossing{side_, origin_ + size_ * (position * towards_dry_ + 0.5 * away_)};
    constexpr int samples = 8;
    for (int n = 0; n < samples; ++n) {
      const double cosine =
          std::lerp(std::cos(angle_for(run)), -run / std::hypot(1, run), (n + 0.5) / samples);
      crossing.tangent =
          crossing.tangent + 1.0 / samples * (std::sqrt(1 - cosine * cosine) * away_ - cosine * towards_dry_);
    }
    for (const bool wet : {true, false}) {
      const std::vector<Stack>& stacks = wet ? wet_ : dry_;
      for (const Stack& stack : std::span(stacks).first(length_with_traces(stacks, !wet, 0))) {
        if (const Cell cell = mesh_.find(square(stack, 0)); mesh_.cells.owned.contains(cell))
          crossing.cells.push_back(cell);
      }
    }
    return crossing;
  }

 private:
  double angle_for(double run) const {
    return angle_near(fraction_.flow(), fraction_.tracer(), side_, origin_, towards_dry_,
                      std::atan2(1, -run));
  }

  /// A fluid's thickness on the wall, and the rows that it takes with the first one beyond.
  struct Film {
    double depth;
    int rows;
  };

  Square square(const Stack& stack, int row) const {
    return mesh_.grid().beside(side_, stack.level, stack.index, row);
  }

  /// Where the interface crosses a row, on average.
  double row_position(int row) const {
    const bool radial = mesh_.grid().axisymmetric() && towards_dry_.x != 0;
    double sum = 0;
    for (const bool wet : {true, false}) {
      const std::vector<Stack>& stacks = wet ? wet_ : dry_;
      const int count = fading_length(stacks, !wet, row);
      for (int n = 0; n < count; ++n)
        sum += (wet ? -1 : 1) * stacks[n].share(!wet, row) * (radial ? stacks[n].index + 0.5 : 1);
    }
    if (!radial) return sum;
    const double radius = origin_.x / size_;
    return towards_dry_.x * (std::sqrt(std::max(0.0, radius * radius + 2 * towards_dry_.x * sum)) - radius);
  }

  /// Empty if the fluid does not end within the stack.
  std::optional<Film> film(const Stack& stack, bool of_tracer) const {
    const bool radial = mesh_.grid().axisymmetric() && away_.x != 0;
    const double radius = origin_.x / size_;
    double sum = 0;
    for (int row = 0; row < rows; ++row) {
      const double share = stack.share(of_tracer, row);
      sum += share * (radial ? radius - row - 0.5 : 1);
      if (share <= wisp)
        return Film{radial ? radius - std::sqrt(std::max(0.0, radius * radius - 2 * sum)) : sum, row + 1};
    }
    return std::nullopt;
  }

  /// For a shallow wedge of the tracer, or else of the ambient fluid. Fails if its columns are not clean.
  bool bend_wedge(bool of_tracer) {
    const std::vector<Stack>& thick = of_tracer ? wet_ : dry_;
    const std::vector<Stack>& thin = of_tracer ? dry_ : wet_;
    const double sign = of_tracer ? 1 : -1;
    std::vector<std::pair<Stack, int>> tip;
    double volume = 0;
    const int own_length = fading_length(thin, of_tracer, 0);
    for (int n = 0; n < length_with_traces(thin, of_tracer, 0); ++n) {
      const std::optional<Film> part = film(thin[n], of_tracer);
      if (!part) return false;
      tip.emplace_back(thin[n], part->rows);
      if (n < own_length) volume += part->depth;
    }
    for (int n = 0; n + 1 < std::ssize(thick); ++n) {
      const std::optional<Film> column = film(thick[n], of_tracer);
      const std::optional<Film> next = film(thick[n + 1], of_tracer);
      if (!column || !next) return false;
      const double slope = wedge_slope(column->depth, std::max(volume, 0.0));
      const double height = column->depth - slope / 2;  // of the tip, where it meets the column
      if (height < shortest_tip * slope) {
        tip.emplace_back(thick[n], column->rows);
        volume += column->depth;
        continue;
      }
      const Bend bend = bend_between(0, std::cos(angle_), height, sign / std::hypot(1, slope),
                                     sign * (height / slope / 2 - n));
      for (const auto& [stack, used] : tip) give(stack, used, bend);

      const double inner_slope = next->depth - column->depth;
      const double sine = slope / std::hypot(1, slope);
      const double inner_sine = inner_slope / std::hypot(1, inner_slope);
      const double mean_sine = (sine + inner_sine) / 2;
      const Vec2 normal = mean_sine * towards_dry_ + sign * std::sqrt(1 - mean_sine * mean_sine) * away_;
      give(thick[n], column->rows,
           bend_at(-sign * (n + 0.5), column->depth, sign * (sine - inner_sine), normal));
      return true;
    }
    return false;
  }

  /// Of the interface between two heights, at which its angle has the given cosines. Half way up it is at
  /// `along`.
  Bend bend_between(double low, double low_cosine, double high, double high_cosine, double along) const {
    return bend_at(along, (low + high) / 2, turning_curvature(low_cosine, high_cosine, high - low),
                   contact_normal((low_cosine + high_cosine) / 2, away_, towards_dry_));
  }

  /// Adds the curvature round the axis to that in the plane.
  Bend bend_at(double along, double height, double in_plane, Vec2 normal) const {
    const Vec2 point = origin_ + size_ * (along * towards_dry_ + height * away_);
    const double azimuthal = mesh_.grid().axisymmetric() ? normal.x / std::max(point.x, size_ / 2) : 0;
    return {in_plane / size_ + azimuthal, point.y};
  }

  void give_cell(const Stack& stack, int row, const Bend& bend,
                 std::vector<std::pair<Cell, Bend>>& list) const {
    const Cell cell = mesh_.find(square(stack, row));
    if (mesh_.cells.owned.contains(cell)) list.emplace_back(cell, bend);
  }

  void give(const Stack& stack, int first_rows, const Bend& bend) {
    for (int row = 0; row < first_rows; ++row) give_cell(stack, row, bend, bends_.at_wall);
  }

  void give_row(int row, const Bend& bend) {
    for (const bool wet : {true, false}) {
      const std::vector<Stack>& stacks = wet ? wet_ : dry_;
      const int count = length_with_traces(stacks, !wet, row);
      for (int n = 0; n < count; ++n)
        give_cell(stacks[n], row, bend, row == 0 ? bends_.at_wall : bends_.reserve);
    }
  }

  const FractionView& fraction_;
  const Mesh& mesh_;
  std::vector<Stack> wet_;
  std::vector<Stack> dry_;
  int side_;
  double angle_ = right_angle;
  ContactBends& bends_;
  Vec2 away_;
  Vec2 towards_dry_;
  Vec2 origin_;
  double size_ = 0;
};

template <class Visit>
void for_each_contact_line(const FractionView& fraction, ContactBends& bends, const Visit& visit) {
  if (!fraction.has_contact_angles()) return;
  const std::vector<Stack> stacks = gather_stacks(fraction);
  for (int side = 0; side < 4; ++side) {
    const std::span<const Stack> wall(std::ranges::lower_bound(stacks, side, {}, &Stack::side),
                                      std::ranges::upper_bound(stacks, side, {}, &Stack::side));
    const int count = static_cast<int>(wall.size());
    const bool periodic = fraction.mesh().grid().domain().periodic[1 - side / 2];
    for (int low = 0; low < (periodic ? count : count - 1); ++low) {
      const int high = (low + 1) % count;
      if (wall[low].wet() == wall[high].wet()) continue;
      const int sense = wall[low].wet() ? 1 : -1;
      visit(ContactLine(fraction, walk(wall, sense > 0 ? low : high, -sense, periodic),
                        walk(wall, sense > 0 ? high : low, sense, periodic), sense, bends));
    }
  }
}

}  // namespace

ContactBends bends_at_contact_lines(const FractionView& fraction) {
  ContactBends bends;
  for_each_contact_line(fraction, bends, [](ContactLine line) { line.find_bends(); });
  return bends;
}

std::vector<RowCrossing> crossings_at_contact_lines(const FractionView& fraction) {
  std::vector<RowCrossing> crossings;
  ContactBends unused;
  for_each_contact_line(fraction, unused,
                        [&](const ContactLine& line) { crossings.push_back(line.first_row()); });
  return crossings;
}

}  // namespace velia
