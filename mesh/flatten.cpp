// Builds a Mesh's tables from the forest.
#include <algorithm>

#include "mesh/ghost_layers.hpp"
#include "mesh/mesh.hpp"

namespace velia {
namespace {

constexpr int opposite_side(int side) { return side ^ 1; }

/// A face before it has its number: a side of the cell that owns it.
struct CellSide {
  Cell cell;
  int side;
};

/// The two leaves that touch `coarse` on its `side`, or no_cell where there are no such leaves.
std::array<Cell, 2> finer_neighbours(const Mesh& mesh, Square coarse, int side) {
  const Square next = coarse.beyond(side);
  if (mesh.find(next) != Mesh::divided) return {no_cell, no_cell};
  const int axis = side / 2;
  const int first = (1 - side % 2) << axis;
  const std::array fine{mesh.find(next.child(first)), mesh.find(next.child(first + (2 >> axis)))};
  return number(fine[0]) >= 0 && number(fine[1]) >= 0 ? fine : std::array{no_cell, no_cell};
}

}  // namespace

Mesh::Mesh(const Forest& forest) : grid_(forest.grid()), communicator_(forest.communicator()) {
  list_ghosts(forest);
  list_cells(forest.leaves());
  find_neighbours();
  list_faces();
  list_vertices();
  if (communicator_.size() > 1) narrow_face_halo();

  std::vector<Halo::Need> needs;
  for (const Cell cell : Range<Cell>{cells.owned.last, cells.leaves.last}) {
    needs.push_back({number(cell), ghost(cell).owner, ghost(cell).index_there});
  }
  cell_halo = Halo(communicator_, needs, [](int name) { return name; });
  if (communicator_.size() > 1) far_ghosts = FarGhosts(*this);
}

void Mesh::rebuild(const Forest& forest) {
  cells = {};
  faces = {};
  vertices = {};
  lookup_ = KeyTable();
  *this = Mesh(forest);
}

void Mesh::list_ghosts(const Forest& forest) {
  ghosts = find_ghosts(forest, ghost_layers);
  std::stable_partition(ghosts.begin(), ghosts.end(),
                        [](const Ghost& ghost) { return ghost.layer < ghost_layers; });
}

void Mesh::list_cells(const std::vector<Square>& owned) {
  const int count = static_cast<int>(owned.size() + ghosts.size());
  cells.owned = {0, static_cast<int>(owned.size())};
  cells.leaves = {0, count};
  cells.inner = {0, count - static_cast<int>(std::ranges::count(ghosts, ghost_layers, &Ghost::layer))};
  cells.square.resize(count);
  std::copy(owned.begin(), owned.end(), cells.square.data());
  std::transform(ghosts.begin(), ghosts.end(), cells.square.data() + owned.size(),
                 [](auto& g) { return g.square; });
  for (CellField* field : {&cells.size, &cells.inverse_size, &cells.metric, &cells.volume})
    field->resize(count);

  // Owned leaves have a third as many ancestors, and a path to the root at each end. Ghosts are scattered.
  lookup_ = KeyTable(owned.size() * 4 / 3 + 2 * deepest_level + 3 * ghosts.size() +
                     std::min<std::size_t>(ghosts.size(), communicator_.size()) * deepest_level);
  for (const Cell cell : cells.leaves) {
    const Square square = cells.square[cell];
    const double size = grid_.cell_size(square.level);
    cells.size[cell] = size;
    cells.inverse_size[cell] = 1 / size;
    cells.metric[cell] = grid_.metric((square.i + 0.5) * size);
    cells.volume[cell] = cells.metric[cell] * size * size;
    lookup_[key_of(square)] = number(cell);
    for (Square up = square.parent(); up.level >= grid_.root_level(); up = up.parent()) {
      int& entry = lookup_[key_of(up)];
      if (entry != KeyTable::absent) break;
      entry = number(divided);
    }
  }
}

void Mesh::find_neighbours() {
  for (auto& table : cells.neighbour) table.assign(cells.leaves.last, no_cell);
  for (const Cell cell : cells.leaves) {
    const Square square = cells.square[cell];
    for (const int axis : {0, 1}) {
      const int low = 2 * axis;
      const bool has_edges = !grid_.domain().periodic[axis];
      if (has_edges && square.index(axis) + 1 == grid_.cells_along(axis, square.level))
        cells.neighbour[low + 1][cell] = cell;
      if (has_edges && square.index(axis) == 0) {
        cells.neighbour[low][cell] = cell;
      } else if (const Cell other = find(square.beyond(low)); number(other) >= 0) {
        cells.neighbour[low][cell] = other;
        cells.neighbour[low + 1][other] = cell;
      }
    }
  }
}

// A face belongs to the cell on its high side, to the coarse cell of a junction, or to the only cell it
// has. A half belongs to its fine cell.
void Mesh::list_faces() {
  constexpr Face claimed{-2};
  for (auto& table : cells.face) table.assign(cells.leaves.last, no_face);
  std::array<std::vector<CellSide>, 2> owned, foreign;
  std::array<std::vector<CellSide>, 2> junction_sides;
  std::array<std::vector<Junction>, 2> junctions_along;
  for (const Cell cell : cells.leaves) {
    for (int side = 0; side < 4; ++side) {
      const Cell other = cells.neighbour[side][cell];
      if (other == no_cell) {
        const std::array<Cell, 2> fine = finer_neighbours(*this, cells.square[cell], side);
        if (fine[0] == no_cell) continue;
        junctions_along[side / 2].push_back({.axis = side / 2, .coarse = cell, .fine = fine});
        junction_sides[side / 2].push_back({cell, side});
        for (const Cell part : fine) cells.face[opposite_side(side)][part] = claimed;
      }
      cells.face[side][cell] = claimed;
      if (side % 2 == 1 && other != no_cell && other != cell) continue;
      (cells.owned.contains(cell) ? owned : foreign)[side / 2].push_back({cell, side});
    }
  }
  const Range<Cell> ghost_cells{cells.owned.last, cells.leaves.last};
  std::vector<CellSide> rim_sides;
  for (const Cell cell : ghost_cells) {
    for (int side = 0; side < 4; ++side) {
      if (cells.face[side][cell] == no_face) rim_sides.push_back({cell, side});
    }
  }
  std::array<std::size_t, 2> shared{foreign[0].size(), foreign[1].size()};
  for (const CellSide edge : rim_sides) foreign[edge.side / 2].push_back(edge);

  const auto count = [](const auto& list) { return static_cast<int>(list.size()); };
  const std::array halves{2 * count(junction_sides[0]), 2 * count(junction_sides[1])};
  const int owned_first = halves[0] + count(foreign[0]);
  const int split = owned_first + count(owned[0]);
  const int owned_last = split + count(owned[1]);
  const int whole_last = owned_last + count(foreign[1]);
  faces.all = {0, whole_last + halves[1]};
  faces.whole = {halves[0], whole_last};
  faces.owned = {owned_first, owned_last};
  faces.along = {{{0, split}, {split, faces.all.last}}};
  faces.whole_along = {{{halves[0], split}, {split, whole_last}}};
  faces.owned_along = {{{owned_first, split}, {split, owned_last}}};
  for (auto* table : {&faces.minus, &faces.plus}) table->resize(faces.all.last);
  for (auto* table : {&faces.length, &faces.distance, &faces.area}) table->resize(faces.all.last);

  // Makes `face` the given side of a cell, with `other` beyond it.
  const auto attach = [&](Face face, CellSide edge, Cell other, double distance) {
    const auto [cell, side] = edge;
    const double size = cells.size[cell];
    cells.face[side][cell] = face;
    faces.minus[face] = side % 2 == 0 ? other : cell;
    faces.plus[face] = side % 2 == 0 ? cell : other;
    faces.length[face] = size;
    faces.distance[face] = distance * size;
    faces.area[face] =
        size * (side < 2 ? grid_.metric((cells.square[cell].i + side) * size) : cells.metric[cell]);
  };
  const auto number_faces = [&](const std::vector<CellSide>& edges, int next) {
    for (const CellSide edge : edges) {
      const Face face{next++};
      const Cell other = cells.neighbour[edge.side][edge.cell];
      if (other == no_cell || other == edge.cell) {
        attach(face, edge, edge.cell, 0.5);
        if (other == edge.cell) boundary.push_back({face, edge.cell, static_cast<Side>(edge.side)});
      } else {
        attach(face, edge, other, 1);
        cells.face[opposite_side(edge.side)][other] = face;
      }
    }
  };
  number_faces(foreign[0], halves[0]);
  number_faces(owned[0], owned_first);
  number_faces(owned[1], split);
  number_faces(foreign[1], owned_last);
  for (const auto [cell, side] : rim_sides) rim.push_back(cells.face[side][cell]);

  std::vector<Halo::Need> needs;
  const auto need = [&](CellSide edge) {
    if (cells.owned.contains(edge.cell)) return;
    const Ghost& source = ghost(edge.cell);
    needs.push_back(
        {number(cells.face[edge.side][edge.cell]), source.owner, 4 * source.index_there + edge.side});
  };
  for (const int axis : {0, 1}) std::for_each_n(foreign[axis].begin(), shared[axis], need);

  std::array<int, 2> next_half{0, whole_last};
  junctions = std::move(junctions_along[0]);
  junctions.insert(junctions.end(), junctions_along[1].begin(), junctions_along[1].end());
  first_along_y_ = junction_sides[0].size();
  for (std::size_t n = 0; n < junctions.size(); ++n) {
    Junction& j = junctions[n];
    const CellSide coarse_side = junction_sides[j.axis][n - j.axis * first_along_y_];
    const int side = coarse_side.side;
    j.pair = Cell{cells.volume.size()};
    cells.volume.push_back(cells.volume[j.fine[0]] + cells.volume[j.fine[1]]);
    j.whole = cells.face[side][j.coarse];
    attach(j.whole, coarse_side, j.pair, 0.75);
    for (const int part : {0, 1}) {
      j.halves[part] = Face{next_half[j.axis]++};
      attach(j.halves[part], {j.fine[part], opposite_side(side)}, j.coarse, 1.5);
      need({j.fine[part], opposite_side(side)});
      j.opposite[part] = cells.face[side][j.fine[part]];
    }
    j.share = cells.volume[j.fine[0]] / cells.volume[j.pair];
  }
  cells.all = {0, cells.volume.size()};
  face_halo =
      Halo(communicator_, needs, [&](int name) { return number(cells.face[name % 4][Cell{name / 4}]); });
}

void Mesh::narrow_face_halo() {
  Field<Face, char> is_near(faces.all.last, 0);
  for (const Cell cell : cells.owned) {
    for (const auto& face : cells.face) is_near[face[cell]] = 1;
  }
  for (const Junction& j : junctions) {
    if (cells.owned.contains(std::min(j.fine[0], j.fine[1])))
      is_near[j.whole] = is_near[j.opposite[0]] = is_near[j.opposite[1]] = 1;
  }
  near_face_halo.narrow(face_halo, is_near.data());
}

void Mesh::list_vertices() {
  // Corner k of a cell is at its child k. A cell takes over the corners of the neighbours before it.
  KeyTable vertex_at(2 * cells.leaves.size() + 2 * ghosts.size() + 2 * boundary.size());
  auto& corners = cells.corner;
  for (auto& table : corners) table.resize(cells.leaves.last);
  const auto vertex = [&](Square square, int corner) {
    const int shift = deepest_level - square.level;
    const auto [level, i, j] =
        grid_.wrapped({square.level, square.i + (corner & 1), square.j + (corner >> 1)});
    int& entry = vertex_at[key_of({0, i << shift, j << shift})];
    if (entry == KeyTable::absent) {
      entry = vertices.metric.size();
      vertices.metric.push_back(grid_.metric(i * grid_.cell_size(level)));
    }
    return Vertex{entry};
  };
  faces.start.resize(faces.all.last);
  faces.end.resize(faces.all.last);
  for (const Cell cell : cells.leaves) {
    const auto before = [&](Cell other) { return other != no_cell && other < cell; };
    const Cell left = cells.neighbour[west][cell];
    const Cell below = cells.neighbour[south][cell];
    const Square square = cells.square[cell];
    corners[0][cell] = before(left)    ? corners[1][left]
                       : before(below) ? corners[2][below]
                                       : vertex(square, 0);
    corners[1][cell] = before(below) ? corners[3][below] : vertex(square, 1);
    corners[2][cell] = before(left) ? corners[3][left] : vertex(square, 2);
    corners[3][cell] = vertex(square, 3);
    constexpr int ends[4][2] = {{0, 2}, {1, 3}, {0, 1}, {2, 3}};
    for (int side = 0; side < 4; ++side) {
      faces.start[cells.face[side][cell]] = corners[ends[side][0]][cell];
      faces.end[cells.face[side][cell]] = corners[ends[side][1]][cell];
    }
  }
  for (Junction& j : junctions) j.hanging = faces.end[j.halves[0]];

  vertices.all = {0, vertices.metric.size()};
  for (const int axis : {0, 1}) {
    auto& [ending, starting] = vertices.edge[axis];
    ending.assign(vertices.all.last, no_face);
    starting.assign(vertices.all.last, no_face);
    for (const Face face : faces.whole_along[axis]) {
      ending[faces.end[face]] = face;
      starting[faces.start[face]] = face;
    }
    for (const Junction& j : junctions) {
      if (j.axis == axis && ending[j.hanging] == no_face && starting[j.hanging] == no_face)
        ending[j.hanging] = j.whole;
    }
    vertices.inverse_span[axis].resize(vertices.all.last);
    for (const Vertex v : vertices.all) {
      // Beyond the outermost ghosts any face keeps the loops finite.
      if (ending[v] == no_face)
        ending[v] = starting[v] == no_face ? Face{faces.whole_along[axis].first} : starting[v];
      if (starting[v] == no_face) starting[v] = ending[v];
      vertices.inverse_span[axis][v] = 2 / (faces.length[ending[v]] + faces.length[starting[v]]);
    }
  }
}

}  // namespace velia
