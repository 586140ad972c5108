// The jump of the fraction across a face is the interface's area projected along the face's axis, so
//
//   area = sum over faces of jump * face area * share(n^2) / |n|,    share(n^2) + share(1 - n^2) = 1,
//
// with n the normal's component along that axis. The share fades smoothly before the columns of cells along
// the axis grow too steep, so the sum does not wobble as the interface crosses cells. n comes from height
// functions, or from the cell's own normal where there are none.
#include "postprocess/measure/interface_area.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "mesh/select.hpp"
#include "physics/flow/velocity_gradient.hpp"
#include "physics/interface/height_function.hpp"
#include "physics/solid/cut_mesh.hpp"

namespace velia {
namespace {

using Place = FractionView::Place;

/// The share is 0 below this n^2, at a slope of 3. A quicker fade suits smooth shapes better, but magnifies
/// the two axes' disagreement at a kink.
constexpr double least_squared = 0.1;
/// Enough for the columns beside the steepest whose share matters.
constexpr int column_reach = Mesh::far_layers;

/// share(n^2) / |n|
double area_factor(double n_squared) {
  if (n_squared <= least_squared) return 0;
  const double x = std::min(1.0, (n_squared - least_squared) / (1 - 2 * least_squared));
  return x * x * (3 - 2 * x) / std::sqrt(n_squared);
}

/// The interface across a column, as a circle: the sine of its slope is linear in s, the distance in cells
/// from the column's middle.
struct Arc {
  double sine;
  double curvature;
  Heights heights;

  /// For radial columns, in cells.
  double radius(double s) const {
    return std::sqrt(std::max(0.0, 2 * heights.position + s * (2 * heights.slope + s * heights.second)));
  }
};

std::optional<Arc> fit_arc(const FractionView& fraction, const Place& place, Direction direction) {
  const std::optional<Heights> heights = fit_heights(fraction, place, direction, column_reach);
  if (!heights) return std::nullopt;
  Arc arc{.heights = *heights};
  const bool radial = direction.axis == 0 && fraction.mesh().grid().axisymmetric();
  const auto sine_at = [&](double s) {
    const double rise = heights->slope + s * heights->second;
    const double run = radial ? std::max(arc.radius(s), wisp) : 1;
    return rise / std::sqrt(run * run + rise * rise);
  };
  std::array sides{sine_at(-0.5), sine_at(0.5)};
  // The parabola's slope there is too large by h''' / 12. This is the part that a circle has.
  const double k = sides[1] - sides[0];
  for (const int end : {0, 1}) {
    const double cosine = std::sqrt(1 - sides[end] * sides[end]);
    const double azimuthal = radial ? cosine / std::max(arc.radius(end - 0.5), wisp) : 0;
    sides[end] -= sides[end] * k * (k + azimuthal) / (4 * std::max(cosine * cosine, std::abs(k) + wisp));
  }
  arc.sine = (sides[0] + sides[1]) / 2;
  arc.curvature = sides[1] - sides[0];
  return arc;
}

/// Fits each column once, though its two neighbours ask for it too.
class Arcs {
 public:
  explicit Arcs(const FractionView& fraction)
      : fraction_(fraction), first_(fraction.mesh().cells.leaves.last, -1) {}

  std::optional<Arc> operator()(const Place& place, Direction direction) {
    const Mesh& mesh = fraction_.mesh();
    if (!mesh.cells.leaves.contains(place.cell) || !(mesh.cells.square[place.cell] == place.square))
      return fit_arc(fraction_, place, direction);
    if (first_[place.cell] < 0) {
      first_[place.cell] = static_cast<int>(index_.size());
      index_.insert(index_.end(), 4, -1);
    }
    int& index = index_[first_[place.cell] + 2 * direction.axis + (direction.sense > 0 ? 1 : 0)];
    if (index < 0) {
      index = static_cast<int>(arcs_.size());
      arcs_.push_back(fit_arc(fraction_, place, direction));
    }
    return arcs_[index];
  }

 private:
  const FractionView& fraction_;
  Field<Cell, int> first_;  // of its four entries in the index, one for each direction
  std::vector<int> index_;
  std::vector<std::optional<Arc>> arcs_;
};

/// The mean of area_factor times metric over the cell's column. Empty without height functions.
std::optional<double> column_area_factor(const FractionView& fraction, Arcs& arcs, Cell cell,
                                         Direction direction, Vec2 normal) {
  const Mesh& mesh = fraction.mesh();
  const Place place = fraction.place(cell);
  const int across = 1 - direction.axis;
  std::optional<Arc> arc = arcs(place, direction);
  const auto beside = [&](int end) {
    const Place next = fraction.next(place, 2 * across + end);
    return next.square == place.square ? arc : arcs(next, direction);
  };
  const std::optional<Arc> low = beside(0);
  const std::optional<Arc> high = beside(1);
  // The curvature's change from column to column makes the area of fourth order on any smooth shape.
  const double change = arc && low && high
                            ? limited_slope(arc->curvature - low->curvature, high->curvature - arc->curvature)
                            : 0;

  // The interface may turn back in the next column. Then the arc of the column before must serve.
  double middle = 0;
  const double own_sine = -direction.sense * normal[across] / length(normal);
  for (const auto& [other, offset] : {std::pair{low, 1.0}, {high, -1.0}}) {
    constexpr double widest_disagreement = 0.3;
    if (arc || !other || std::abs(other->sine + offset * other->curvature - own_sine) > widest_disagreement)
      continue;
    arc = other;
    middle = offset;
  }
  if (!arc) return std::nullopt;

  constexpr int points = 4;
  const double size = mesh.cells.size[cell];
  const double centre = mesh.centre(cell).x;
  double sum = 0;
  for (int point = 0; point < points; ++point) {
    const double s = (point + 0.5) / points - 0.5;
    // 5 / 24 is the bend's 1 / 8 at the sides, and the rest of h''' / 12.
    const double sine = arc->sine + (middle + s) * arc->curvature + change * (s * s / 2 - 5.0 / 24);
    const double radius = direction.axis == 0 ? size * arc->radius(middle + s) : centre + size * s;
    sum += mesh.grid().metric(radius) * area_factor(1 - sine * sine);
  }

  // Transport smears a steep interface, and its columns then zigzag where the rows see no such thing. There
  // the cell's own normal is the better guide.
  constexpr double rough = 0.1;  // a change of curvature, in cells, that halves the trust
  double roughness = middle == 0 && (low || high) ? 1 : 0;
  for (const std::optional<Arc>& other : {low, high}) {
    if (other) roughness = std::min(roughness, std::abs(other->curvature - arc->curvature));
  }
  const double doubt = roughness * roughness / (roughness * roughness + rough * rough);
  return std::lerp(sum / points, mesh.cells.metric[cell] * area_factor(1 - own_sine * own_sine), doubt);
}

/// A face's jump, which is counted by its more mixed cell.
struct Jump {
  Cell cell;
  Face face;
  double size;  ///< the fall of the fraction along the face's axis
};

/// Those that owned cells count, in the order of the cells and then of the axes.
std::vector<Jump> list_jumps(const FractionView& fraction) {
  const Mesh& mesh = fraction.mesh();
  const auto mixing = [&](Cell cell) {
    return mesh.cells.leaves.contains(cell) ? fraction[cell] * (1 - fraction[cell]) : -1;
  };
  std::vector<Jump> jumps;
  std::vector<Face> uneven;
  select(mesh.faces.whole, uneven,
         [&](Face f) { return fraction[mesh.faces.minus[f]] != fraction[mesh.faces.plus[f]]; });
  for (const Face face : uneven) {
    const Cell minus = mesh.faces.minus[face];
    const Cell plus = mesh.faces.plus[face];
    double size = fraction[minus] - fraction[plus];
    if (size == 0 || fraction.is_buried(minus) || fraction.is_buried(plus)) continue;
    if (const Flow* flow = fraction.with_solid()) size *= open_length(mesh, flow->cut.distance, face);
    const Cell cell = mixing(plus) > mixing(minus) ? plus : minus;
    if (mesh.cells.owned.contains(cell) && (is_mixed(fraction[cell], wisp) || std::abs(size) > wisp))
      jumps.push_back({cell, face, size});
  }
  // A counting sort by cell, which keeps the faces' order.
  Field<Cell, int> next(mesh.cells.owned.last, 0);
  for (const Jump& jump : jumps) ++next[jump.cell];
  std::exclusive_scan(next.data(), next.data() + next.size(), next.data(), 0);
  for (const Jump& jump : std::vector(jumps)) jumps[next[jump.cell]++] = jump;
  return jumps;
}

}  // namespace

double area_per_projection(double n_squared) { return area_factor(n_squared); }

double interface_area(FractionView fraction) {
  fraction.fetch_far_ghosts();
  const auto& faces = fraction.mesh().faces;
  Arcs arcs(fraction);
  double area = 0;
  Cell last_cell = no_cell;
  Vec2 normal;
  std::optional<double> column;
  int column_axis = -1;
  for (const auto [cell, face, jump] : list_jumps(fraction)) {
    const int axis = faces.axis(face);
    // Between a full cell and an empty one the interface runs along the face.
    const bool along_face = !is_mixed(fraction[cell], wisp) && std::abs(jump) > 0.5;
    if (along_face || cell != last_cell) {
      normal = along_face ? jump * Vec2{1.0 - axis, 1.0 * axis} : fraction.normal(cell);
      last_cell = along_face ? no_cell : cell;
      column_axis = -1;
    }
    const double n_squared = normal[axis] * normal[axis] / dot(normal, normal);
    if (n_squared < least_squared / 3) continue;
    const int sense = normal[axis] < 0 ? -1 : 1;
    if (std::exchange(column_axis, axis) != axis)
      column = column_area_factor(fraction, arcs, cell, {axis, sense}, normal);
    area += column ? sense * jump * faces.length[face] * *column
                   : std::abs(jump) * faces.area[face] * area_factor(n_squared);
  }
  return area;
}

}  // namespace velia
