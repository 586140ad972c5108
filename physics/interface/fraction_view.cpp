#include "physics/interface/fraction_view.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/select.hpp"
#include "physics/interface/contact_angle.hpp"
#include "physics/solid/cut_mesh.hpp"

namespace velia {

FractionView::FractionView(const Flow& flow, std::size_t tracer)
    : mesh_(flow.mesh),
      fraction_(flow.fractions[tracer]),
      flow_(&flow),
      with_solid_(flow.cut.exist() ? &flow : nullptr) {
  for (int side = 0; side < 4; ++side) {
    angles_[side] = flow.problem.contact_angle(tracer, side);
    if (flow.problem.has_contact_angle(tracer, side)) sides_with_angles_ |= 1U << side;
  }
  if (const auto& rider = flow.film.rider; rider && rider->tracer == tracer) ridden_side_ = rider->side;
  if (with_solid_ != nullptr) solid_likeness_ = (1 + std::cos(flow.problem.solid->contact_angle)) / 2;
}

void FractionView::fetch_far_ghosts() {
  far_fraction_ = mesh_.far_ghosts.fetch(fraction_);
  if (with_solid_ != nullptr) far_open_ = mesh_.far_ghosts.fetch(with_solid_->cut.open);
}

int FractionView::find_far(Square square) const {
  return far_fraction_.empty() ? FarGhosts::unknown : mesh_.far_ghosts.find(mesh_.grid().wrapped(square));
}

std::optional<double> FractionView::across_levels(const Place& where) const {
  const int ghost = find_far(where.square);
  if (ghost >= 0) return far_content(ghost).if_clear();
  if (where.cell == Mesh::divided || ghost == FarGhosts::divided) {
    double filled = 0;
    double volume = 0;
    for (int child = 0; child < 4; ++child) {
      const Square square = where.square.child(child);
      const std::optional<double> part = at(place(square));
      if (!part) return std::nullopt;
      const double weight = mesh_.grid().metric(square.i + 0.5);
      filled += weight * *part;
      volume += weight;
    }
    return filled / volume;
  }
  for (Square up = where.square.parent(); up.level >= mesh_.grid().root_level(); up = up.parent()) {
    const Cell cell = mesh_.find(up);
    const int far = cell == no_cell ? find_far(up) : FarGhosts::unknown;
    if (cell == Mesh::divided || far == FarGhosts::divided) break;
    if (cell == no_cell && far == FarGhosts::unknown) continue;
    const auto [fraction, open] = cell == no_cell ? far_content(far) : content_of(cell);
    if (is_mixed(fraction, wisp) || open != 1) break;
    return fraction;
  }
  return std::nullopt;
}

// Unknown entries repeat the centre's.
bool FractionView::fill_block(const Place& centre, Block& block) const {
  const double own = at(centre).value_or(0.5);
  bool complete = true;
  const auto read = [&](const Place& where) {
    const std::optional<double> value = at(where);
    complete = complete && value;
    return value.value_or(own);
  };
  const std::array columns{next(centre, west), centre, next(centre, east)};
  for (int i = 0; i < 3; ++i)
    block[i] = {read(next(columns[i], south)), read(columns[i]), read(next(columns[i], north))};
  return complete;
}

// The usual case, in which the whole block is leaves.
bool FractionView::fill_block_from_leaves(Cell cell, Block& block) const {
  const auto& neighbour = mesh_.cells.neighbour;
  const std::array columns{neighbour[west][cell], cell, neighbour[east][cell]};
  for (int i = 0; i < 3; ++i) {
    if (columns[i] == no_cell) return false;
    const Cell below = neighbour[south][columns[i]];
    const Cell above = neighbour[north][columns[i]];
    if (below == no_cell || above == no_cell) return false;
    block[i] = {fraction_[below], fraction_[columns[i]], fraction_[above]};
  }
  return true;
}

// The mirror image beyond the wall would turn the normal towards a right angle.
Vec2 FractionView::normal_on_wall(Cell cell, int side) const {
  Block block;
  fill_block(place(cell), block);
  const int axis = side / 2;
  WallBlock beside;
  for (int along = 0; along < 3; ++along) {
    for (int row = 0; row < 2; ++row) {
      const int across = 1 - row * outward(side);
      beside[along][row] = axis == 0 ? block[across][along] : block[along][across];
    }
  }
  const Vec2 local = estimate_wall_normal(beside, contact_angle(side));
  Vec2 normal;
  normal[1 - axis] = local.x;
  normal[axis] = -outward(side) * local.y;
  return normal;
}

// The solid's part of the block first counts as the mixture that has the solid's energy against the tracer.
// Then the line is turned to fit the fluids alone.
std::optional<Vec2> FractionView::normal_by_solid(Cell cell) const {
  const CutCells& cut = with_solid_->cut;
  if (cut.distance[mesh_.cells.corner[0][cell]] > 3) return std::nullopt;
  const auto& neighbour = mesh_.cells.neighbour;
  const std::array columns{neighbour[west][cell], cell, neighbour[east][cell]};
  std::array<std::array<Cell, 3>, 3> cells;
  for (int i = 0; i < 3; ++i) {
    if (columns[i] == no_cell) return std::nullopt;
    cells[i] = {neighbour[south][columns[i]], columns[i], neighbour[north][columns[i]]};
    if (std::ranges::count(cells[i], no_cell) > 0) return std::nullopt;
  }
  Block block;
  bool meets_solid = false;
  for (int n = 0; n < 9; ++n) {
    const double open = cut.open[cells[n / 3][n % 3]];
    block[n / 3][n % 3] = open * fraction_[cells[n / 3][n % 3]] + (1 - open) * solid_likeness_;
    meets_solid = meets_solid || open < 1;
  }
  const Vec2 normal = estimate_normal(block);
  constexpr double trace = 1e-3;  // too little for its slope to matter
  if (!meets_solid || is_buried(cell) || !is_mixed(fraction_[cell], trace)) return normal;
  const auto [fitted, is_new] = fitted_normals_.try_emplace(cell);
  if (is_new) fitted->second = fit_normal(cells, normal);
  return fitted->second;
}

// The least squares of the errors in the neighbours' volumes (Pilliod and Puckett's LVIRA), by Gauss and
// Newton's method. It is exact for a straight interface, however the solid cuts the cells.
Vec2 FractionView::fit_normal(const std::array<std::array<Cell, 3>, 3>& cells, Vec2 normal) const {
  constexpr int most_passes = 4;
  constexpr double largest_turn = 0.5;
  constexpr double last_turn = 0.02;    // the error that it leaves is about its square
  constexpr double least_lever = 1e-4;  // so that a line which crosses no neighbour keeps its direction
  const Cell cell = cells[1][1];
  const Polygon own = open_part(cell);
  normal = 1 / length(normal) * normal;
  for (int pass = 0; pass < most_passes; ++pass) {
    const double offset = own.offset_for(normal, fraction_[cell], taper(cell));
    const Vec2 tangent{-normal.y, normal.x};
    const auto [start, end] = own.chord(normal, offset);
    const double pivot = dot(tangent, start + end) / 2;
    double torque = 0;
    double stiffness = least_lever;
    for (int n = 0; n < 9; ++n) {
      const int column = n / 3, row = n % 3;
      const Cell other = cells[column][row];
      const bool is_image =
          (column != 1 && cells[column][1] == cell) || (row != 1 && other == cells[column][1]);
      const Vec2 steps{column - 1.0, row - 1.0};
      const double seen = offset - dot(normal, steps);
      const bool misses = std::abs(2 * seen - normal.x - normal.y) >= std::abs(normal.x) + std::abs(normal.y);
      if (n == 4 || is_image || misses || is_buried(other)) continue;
      const Polygon part = open_part(other);
      const auto [from, to] = part.chord(normal, seen);
      const double lever = length(to - from) * (dot(tangent, 0.5 * (from + to) + steps) - pivot);
      torque += lever * (part.clipped(normal, seen).volume(taper(other)) -
                         fraction_[other] * part.volume(taper(other)));
      stiffness += lever * lever;
    }
    const double turn = std::clamp(torque / stiffness, -largest_turn, largest_turn);
    normal = 1 / std::sqrt(1 + turn * turn) * (normal + turn * tangent);
    if (std::abs(turn) < last_turn) break;
  }
  return 1 / (std::abs(normal.x) + std::abs(normal.y)) * normal;
}

Polygon FractionView::open_part(Cell cell) const {
  return is_whole(cell) ? Polygon::whole_cell() : velia::open_part(mesh_, with_solid_->cut.distance, cell);
}

Line FractionView::line_with(Vec2 normal, Cell cell) const {
  if (is_whole(cell)) return place_line(normal, fraction_[cell], taper(cell));
  return {normal, open_part(cell).offset_for(normal, fraction_[cell], taper(cell))};
}

Vec2 FractionView::normal(Cell cell) const {
  if (with_solid_ != nullptr) {
    if (const std::optional<Vec2> normal = normal_by_solid(cell)) return *normal;
  }
  for (int side = 0; has_contact_angles() && side < 4; ++side) {
    if (has_contact_angle(side) && mesh_.cells.neighbour[side][cell] == cell)
      return normal_on_wall(cell, side);
  }
  Block block;
  // Beside a coarser piece of interface the parent's block is the finest that is known.
  if (!fill_block_from_leaves(cell, block) && !fill_block(place(cell), block) &&
      mesh_.cells.square[cell].level > mesh_.grid().root_level()) {
    fill_block(place(mesh_.cells.square[cell].parent()), block);
  }
  return estimate_normal(block);
}

std::array<Vec2, 2> FractionView::segment(Cell cell) const {
  Vec2 direction = normal(cell);
  if (!is_mixed(fraction_[cell], wisp)) {
    // The interface runs along a side of the cell.
    direction[std::abs(direction.x) > std::abs(direction.y) ? 1 : 0] = 0;
  }
  const double fraction = std::clamp(fraction_[cell], 1e-14, 1 - 1e-14);
  const auto [start, end] = is_whole(cell)
                                ? line_ends(place_line(direction, fraction, taper(cell)))
                                : open_part(cell).chord(direction, line_with(direction, cell).offset);
  const Vec2 corner = mesh_.grid().corner(mesh_.cells.square[cell]);
  const double size = mesh_.cells.size[cell];
  return {corner + size * start, corner + size * end};
}

bool FractionView::borders_empty_cell(Cell cell) const {
  const auto& face = mesh_.cells.face;
  const auto& faces = mesh_.faces;
  const auto is_empty = [&](Cell other) { return fraction_[other] <= wisp && !is_buried(other); };
  return is_empty(faces.minus[face[west][cell]]) || is_empty(faces.plus[face[east][cell]]) ||
         is_empty(faces.minus[face[south][cell]]) || is_empty(faces.plus[face[north][cell]]);
}

void FractionView::list_interface(Range<Cell> range, std::vector<Cell>& cells) const {
  select(range, cells, [&](Cell cell) { return fraction_[cell] != 0; });
  const auto& face = mesh_.cells.face;
  const auto& faces = mesh_.faces;
  keep_if(cells, [&](Cell cell) {
    const double least = std::min(
        std::min(fraction_[faces.minus[face[west][cell]]], fraction_[faces.plus[face[east][cell]]]),
        std::min(fraction_[faces.minus[face[south][cell]]], fraction_[faces.plus[face[north][cell]]]));
    return (fraction_[cell] < 1 ? 0 : least) <= wisp;
  });
  if (with_solid_ != nullptr)
    keep_if(cells,
            [&](Cell cell) { return (fraction_[cell] < 1 || borders_empty_cell(cell)) && !is_buried(cell); });
}

}  // namespace velia
