// The drop is cut into slices along the surface, and each is a disc between its two outermost edges. That
// assumes nothing of its profile, and the bright window in a clear drop does no harm, even where it reaches
// the top or the bottom.
#include "postprocess/video/track/silhouette.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

#include "postprocess/video/track/statistics.hpp"

namespace velia::video {
namespace {

/// Finer slices than this many to a radius cost time, and no longer move the centroid.
constexpr double slices_per_radius = 48;
/// A smaller piece is dust. Even split by its window, a drop's pieces are each about a square radius.
constexpr double least_piece = 0.15;

/// In samples of a Patch. The left one is greater if the slice is empty.
struct Slice {
  double left = std::numeric_limits<double>::max();
  double right = std::numeric_limits<double>::lowest();

  bool empty() const { return left > right; }
  double middle() const { return (left + right) / 2; }
};

/// The levels around the drop, in rows along the surface from the lowest up. Outside the picture they are
/// NaN.
class Patch {
 public:
  Patch(const Image& image, const Surface& surface, const Look& look, const Body& expected)
      : surface_(surface),
        cosine_(1 / std::hypot(1, surface.slope)),
        step_(std::max(0.5, look.radius / slices_per_radius)) {
    // The surface's own edge is blurred over about two pixels. A mirror has none.
    const double floor = (surface.is_drawn ? surface.thickness / 2 + 2 * look.softness : 0) + step_ / 2;
    const double height = surface.height_of(expected.centroid);
    const double room = look.radius + 2;  // for what it may move or spread unexpectedly
    lowest_ = std::max(floor, height - expected.below - room);
    on_floor_ = lowest_ == floor;
    const double half = expected.beside + room;
    leftmost_ = (expected.centroid.x - surface.point.x - height * surface.slope * cosine_) / cosine_ - half;
    const double highest = std::max(height, 0.0) + expected.above + room;
    levels_.resize(static_cast<int>(2 * half / step_),
                   std::max(0, static_cast<int>((highest - lowest_) / step_)));
    for (int j = 0; j < levels_.height; ++j) {
      for (int i = 0; i < levels_.width; ++i) {
        const Point p = place(i, j);
        levels_.row(j)[i] = image.holds(p.x, p.y) ? image.at(p.x, p.y) : std::nanf("");
      }
    }
  }

  const Image& levels() const { return levels_; }
  double step() const { return step_; }
  bool on_floor() const { return on_floor_; }
  double row_of_surface() const { return -lowest_ / step_; }

  Point place(double i, double j) const {
    const double along = (leftmost_ + i * step_) * cosine_;
    const double up = (lowest_ + j * step_) * cosine_;
    return {surface_.point.x + along + up * surface_.slope, surface_.point.y + along * surface_.slope - up};
  }

 private:
  Surface surface_;
  double cosine_;
  double step_;
  double lowest_ = 0;
  double leftmost_ = 0;
  bool on_floor_ = false;
  Image levels_;
};

/// Half way from the drop's level to the light's here. The drop covers well under half of the patch.
double edge_level(const Image& levels, const Look& look) {
  std::vector<double> some;
  for (std::size_t k = 0; k < levels.pixels.size(); k += 13) {
    if (!std::isnan(levels.pixels[k])) some.push_back(levels.pixels[k]);
  }
  return quantile(std::move(some), 0.65) * (1 + look.dark / look.light) / 2;
}

struct Cell {
  int i = 0;
  int j = 0;
};

/// The dark cells that hang together with the first, which are then marked as seen.
std::vector<Cell> flood(const Image& levels, double level, Cell first, std::vector<std::uint8_t>& seen) {
  std::vector<Cell> piece;
  const auto visit = [&](int i, int j) {
    if (i < 0 || j < 0 || i >= levels.width || j >= levels.height) return;
    std::uint8_t& mark = seen[static_cast<std::size_t>(j) * levels.width + i];
    if (mark == 0 && levels.row(j)[i] < level) piece.push_back({i, j});
    mark = 1;
  };
  visit(first.i, first.j);
  for (std::size_t done = 0; done < piece.size();) {
    const auto [i, j] = piece[done++];
    for (const int way : {-1, 1}) {
      visit(i + way, j);
      visit(i, j + way);
    }
  }
  return piece;
}

/// A drop's slices, one for each row of the patch, and its ends in those rows.
struct Stack {
  std::vector<Slice> slices;
  double bottom = std::numeric_limits<double>::max();
  double top = std::numeric_limits<double>::lowest();

  /// Returns false if the piece has no end in sight.
  bool add(const std::vector<Cell>& piece, const Patch& patch, double level) {
    const Image& levels = patch.levels();
    for (const auto [i, j] : piece) {
      if (i == 0 || i + 1 == levels.width || j + 1 == levels.height || (j == 0 && !patch.on_floor()))
        return false;
      const double here = levels.row(j)[i];
      const auto way_out = [&](double next) { return next < level ? 0 : (level - here) / (next - here); };
      const double left = i - way_out(levels.row(j)[i - 1]);
      const double right = i + way_out(levels.row(j)[i + 1]);
      const double up = j + way_out(levels.row(j + 1)[i]);
      const double down = j == 0 ? 0 : j - way_out(levels.row(j - 1)[i]);
      if (std::isnan(left + right + up + down)) return false;
      slices[j] = {std::min(slices[j].left, left), std::max(slices[j].right, right)};
      bottom = std::min(bottom, down);
      top = std::max(top, up);
    }
    return true;
  }

  /// A speck on the rim pulls the middles of a few slices aside. Their running median follows a leaning drop,
  /// and not that, and the other side then tells where the rim is.
  void trim_specks(int reach, double tolerance) {
    std::vector<Slice*> filled;
    std::vector<double> middles;
    for (Slice& slice : slices) {
      if (slice.empty()) continue;
      filled.push_back(&slice);
      middles.push_back(slice.middle());
    }
    const int count = static_cast<int>(filled.size());
    for (int j = 0; j < count; ++j) {
      const auto first = middles.begin() + std::max(0, j - reach);
      const double aside = middles[j] - median({first, middles.begin() + std::min(count, j + reach + 1)});
      const double excess =
          std::clamp(2 * (std::abs(aside) - tolerance), 0.0, filled[j]->right - filled[j]->left);
      if (aside > 0) filled[j]->right -= excess;
      if (aside < 0) filled[j]->left += excess;
    }
  }
};

/// Sums discs, in a Patch's samples and without the factor pi.
struct Discs {
  double volume = 0;
  Point moment;

  void add(double middle, double square_radius, double from, double to) {
    const double part = square_radius * (to - from);
    volume += part;
    moment = {moment.x + part * middle, moment.y + part * (from + to) / 2};
  }
};

double square_radius(const Slice& slice) {
  return slice.empty() ? 0 : std::pow((slice.right - slice.left) / 2, 2);
}

/// The surface hides the lowest slices. The square of their radius is carried on as a parabola in the height,
/// which is exact for a spheroid, from twice as many rows as are hidden. Returns the row in which it ends.
double add_hidden_foot(const std::vector<Slice>& slices, double surface, Discs& discs) {
  const int rows = std::min(static_cast<int>(-2 * surface), static_cast<int>(slices.size()) - 1);
  LeastSquares problem(rows < 4 ? 2 : 3);
  for (int j = 0; j <= rows; ++j)
    problem.add(std::array{1.0, 1.0 * j, 1.0 * j * j}, square_radius(slices[j]));
  std::vector<double> parabola = problem.solve();
  parabola.resize(3);
  constexpr int parts = 16;
  double end = -0.5;
  for (int k = 1; k <= parts; ++k) {
    const double next = std::lerp(-0.5, surface, 1.0 * k / parts);
    const double row = (end + next) / 2;
    const double square = parabola[0] + row * (parabola[1] + row * std::min(parabola[2], 0.0));
    if (square <= 0) break;
    discs.add(slices[0].middle(), square, next, end);
    end = next;
  }
  return end;
}

Silhouette revolve(const Stack& stack, const Patch& patch) {
  const std::vector<Slice>& slices = stack.slices;
  Silhouette silhouette{.touches = !slices.front().empty()};
  Discs discs;
  double widest = 0;
  for (int j = 0; j < std::ssize(slices); ++j) {
    const Slice& slice = slices[j];
    if (slice.empty()) continue;
    const double from = j > 0 && j - 1 < stack.bottom ? stack.bottom : j - 0.5;
    const double to = j + 1 > stack.top ? stack.top : j + 0.5;
    discs.add(slice.middle(), square_radius(slice), from, to);
    widest = std::max(widest, slice.right - slice.left);
    silhouette.rim.insert(silhouette.rim.end(), {patch.place(slice.left, j), patch.place(slice.right, j)});
  }
  const double bottom =
      silhouette.touches ? add_hidden_foot(slices, patch.row_of_surface(), discs) : stack.bottom;
  const double row = discs.moment.y / discs.volume;
  const double step = patch.step();
  silhouette.body = {patch.place(discs.moment.x / discs.volume, row), step * std::cbrt(0.75 * discs.volume),
                     step * (stack.top - row), step * (row - bottom), step * widest / 2};
  return silhouette;
}

}  // namespace

std::optional<Silhouette> trace_silhouette(const Image& image, const Surface& surface, const Look& look,
                                           const Body& expected) {
  const Patch patch(image, surface, look, expected);
  const Image& levels = patch.levels();
  const double level = edge_level(levels, look);
  const double radius = look.radius / patch.step();
  Stack stack{std::vector<Slice>(levels.height)};
  std::vector<std::uint8_t> seen(levels.pixels.size());
  for (int j = 0; j < levels.height; ++j) {
    for (int i = 0; i < levels.width; ++i) {
      if (!(levels.row(j)[i] < level)) continue;
      const Point place = patch.place(i, j);
      const Point off{place.x - expected.centroid.x, place.y - expected.centroid.y};
      if (std::abs(off.x) > expected.beside || off.y < -expected.above || off.y > expected.below) continue;
      const std::vector<Cell> piece = flood(levels, level, {i, j}, seen);
      if (static_cast<double>(piece.size()) < least_piece * radius * radius) continue;
      if (!stack.add(piece, patch, level)) return {};
    }
  }
  if (stack.bottom > stack.top) return {};
  // That mends specks of up to half a radius, and leaves alone the quarter of a pixel that is noise.
  stack.trim_specks(static_cast<int>(radius / 2), 0.25 / patch.step());
  Silhouette silhouette = revolve(stack, patch);
  if (!(silhouette.body.radius > 0)) return {};
  return silhouette;
}

}  // namespace velia::video
