#include "solver/boundaries/open_surface.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace velia {
namespace {

/// The share of its own curvature that a cell keeps, by its rows from an open side. The first row's lines
/// lean towards their mirror images, and the columns of the next two reach into it. A sudden change after
/// those would crease the interface.
double trust(int rows) { return std::clamp((rows - 2) / 3.0, 0.0, 1.0); }

/// A cap that reaches fewer rows than this into the domain has too few whole columns for a curvature.
constexpr int least_depth = 6;

/// The sides in the order of an anticlockwise walk.
constexpr std::array walk{south, east, north, west};

/// How many cells of its own level lie between a square and a side.
int rows_from(const Grid& grid, Square square, int side) {
  const int index = square.index(side / 2);
  return outward(side) < 0 ? index : grid.cells_along(side / 2, square.level) - 1 - index;
}

double place_on_walk(const Grid& grid, Square square, Side side) {
  const auto leg = std::ranges::find(walk, side) - walk.begin();
  const int along = 1 - side / 2;
  const double part = (square.index(along) + 0.5) / grid.cells_along(along, square.level);
  return static_cast<double>(leg) + (leg < 2 ? part : 1 - part);
}

/// A measured curvature, at a distance from the open side.
struct Sample {
  double curvature;
  double area;
  double distance;
};

// The weights fade over the sheet's own radius, so that a jet does not take the curvature of its bath. The
// curvature of the nearest cells alone would let every ripple there pump the whole drop.
double curvature_near_side(const std::vector<Sample>& samples, double cell_size) {
  const double nearest = std::ranges::min(samples, {}, &Sample::distance).distance;
  double fading = 1 / (4 * cell_size);
  double mean = 0;
  for (int pass = 0; pass < 3; ++pass) {
    double sum = 0;
    double weights = 0;
    for (const Sample& sample : samples) {
      const double weight = sample.area * std::exp(-fading * (sample.distance - nearest));
      sum += weight * sample.curvature;
      weights += weight;
    }
    mean = sum / weights;
    fading = std::abs(mean) / 2;
  }
  return mean;
}

}  // namespace

OpenSurface::OpenSurface(const Flow& flow, const CellField& fraction, const Curvature& measured)
    : flow_(flow), fraction_(fraction), measured_(measured) {
  gather_pieces();
  for (const std::vector<int>& sheet : find_sheets()) continue_sheet(sheet);
  gather_openings();
}

double OpenSurface::curvature(Cell cell) const {
  const int piece = piece_at(flow_.mesh.cells.square[cell]);
  return piece < 0 ? measured_.curvature(cell) : pieces_[piece].curvature;
}

void OpenSurface::add_laplace_pressure(double tension, FaceField& force) const {
  const Mesh& mesh = flow_.mesh;
  const std::vector<double> jumps = pressure_jumps();
  for (const auto [face, cell, side] : mesh.boundary) {
    if (!flow_.problem.boundaries[side].is_open() || !mesh.faces.owned.contains(face)) continue;
    const double place = place_on_walk(mesh.grid(), mesh.cells.square[cell], side);
    const auto opening = std::ranges::lower_bound(openings_, place, {}, &Opening::place);
    force[face] -= outward(side) * tension * jumps[opening - openings_.begin()] * mesh.faces.area[face];
  }
}

int OpenSurface::piece_at(Square square) const { return piece_of_square_.find(key_of(square)); }

void OpenSurface::gather_pieces() {
  const Mesh& mesh = flow_.mesh;
  const FractionView view(mesh, fraction_);
  const auto borders_ambient = [&](Cell cell) {
    return std::ranges::any_of(mesh.cells.face, [&](const auto& face) {
      return std::min(fraction_[mesh.faces.minus[face[cell]]], fraction_[mesh.faces.plus[face[cell]]]) <=
             wisp;
    });
  };
  std::vector<Piece> own;
  for (const Cell cell : measured_.cells()) {
    if (!mesh.cells.owned.contains(cell)) continue;
    double area = 0;
    if (is_mixed(fraction_[cell], wisp) || (fraction_[cell] > wisp && borders_ambient(cell))) {
      const auto [start, end] = view.segment(cell);
      area = length(end - start) * mesh.grid().metric((start.x + end.x) / 2);
    }
    own.push_back({mesh.cells.square[cell], measured_.curvature(cell), area});
  }
  pieces_ = mesh.communicator().gather_all(own);
  encloses_.assign(pieces_.size(), false);
  piece_of_square_ = KeyTable(2 * pieces_.size());  // most searches miss, and end sooner in a sparse table
  for (int piece = 0; piece < std::ssize(pieces_); ++piece)
    piece_of_square_[key_of(pieces_[piece].square)] = piece;
}

// Pieces belong together if their cells share a side or a corner.
std::vector<std::vector<int>> OpenSurface::find_sheets() const {
  std::vector<int> leader(pieces_.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto first_of = [&](int piece) {
    while (leader[piece] != piece) piece = leader[piece] = leader[leader[piece]];
    return piece;
  };
  for (int piece = 0; piece < std::ssize(pieces_); ++piece) {
    const Square own = pieces_[piece].square;
    for (int k = 0; k < 9; ++k) {
      const Square near = flow_.mesh.grid().wrapped({own.level, own.i + k % 3 - 1, own.j + k / 3 - 1});
      if (!flow_.mesh.grid().contains(near)) continue;
      int other = piece_at(near);
      if (other < 0 && near.level > 0) other = piece_at(near.parent());
      if (other >= 0) leader[first_of(other)] = first_of(piece);
    }
  }
  std::vector<std::vector<int>> sheets(pieces_.size());
  for (int piece = 0; piece < std::ssize(pieces_); ++piece) sheets[first_of(piece)].push_back(piece);
  std::erase_if(sheets, [](const std::vector<int>& sheet) { return sheet.empty(); });
  return sheets;
}

void OpenSurface::continue_sheet(const std::vector<int>& sheet) {
  const Grid& grid = flow_.mesh.grid();
  std::vector<Side> crossed;
  for (const Side side : walk) {
    const auto at_side = [&](int piece) {
      return pieces_[piece].area > 0 && rows_from(grid, pieces_[piece].square, side) == 0;
    };
    if (flow_.problem.boundaries[side].is_open() && std::ranges::any_of(sheet, at_side))
      crossed.push_back(side);
  }
  if (crossed.empty()) return;

  const auto rows_of = [&](const Piece& piece) {
    int rows = std::numeric_limits<int>::max();
    for (const Side side : crossed) rows = std::min(rows, rows_from(grid, piece.square, side));
    return rows;
  };
  std::vector<Sample> samples;
  int depth = 0;
  for (const int index : sheet) {
    const Piece& piece = pieces_[index];
    const int rows = rows_of(piece);
    if (piece.area == 0 || trust(rows) == 0) continue;
    samples.push_back(
        {piece.curvature, trust(rows) * piece.area, (rows + 0.5) * grid.cell_size(piece.square.level)});
    depth = std::max(depth, rows);
  }
  // The last cap of a drop coasts out with no tension.
  const bool coasts = depth < least_depth;
  const double beyond = coasts ? 0 : curvature_near_side(samples, flow_.problem.finest_cell());
  for (const int index : sheet) {
    Piece& piece = pieces_[index];
    piece.curvature = coasts ? 0 : std::lerp(beyond, piece.curvature, trust(rows_of(piece)));
    encloses_[index] = !coasts;
  }
}

void OpenSurface::gather_openings() {
  const Mesh& mesh = flow_.mesh;
  std::vector<Opening> own;
  for (const auto [face, cell, side] : mesh.boundary) {
    if (!flow_.problem.boundaries[side].is_open() || !mesh.cells.owned.contains(cell)) continue;
    const Square square = mesh.cells.square[cell];
    own.push_back({place_on_walk(mesh.grid(), square, side), square, fraction_[cell], false});
  }
  openings_ = mesh.communicator().gather_all(own);
  for (int leg = 0; leg < std::ssize(walk); ++leg) {
    if (!flow_.problem.boundaries[walk[leg]].is_open()) openings_.push_back({leg + 0.5, {}, 0, true});
  }
  std::ranges::sort(openings_, {}, &Opening::place);
}

// By opening, the Laplace pressure over the tension. A sheet raises the pressure on its concave side: in a
// drop of the tracer, or in a bubble of ambient fluid within it. From there the pressure holds along the open
// sides as far as the next sheet or wall, so each opening takes the mean of what reaches it from both ways.
std::vector<double> OpenSurface::pressure_jumps() const {
  const auto jump = [](double curvature, double fraction) {
    return curvature * (curvature > 0 ? fraction : fraction - 1);
  };
  const std::size_t count = openings_.size();
  std::vector<double> sums(count, 0);
  std::vector<int> arrivals(count, 0);
  for (const bool forwards : {true, false}) {
    const Piece* just_passed = nullptr;
    double carried = 0;
    bool reached = false;
    // The first lap only finds what is carried past the start.
    for (std::size_t step = 0; step < 2 * count; ++step) {
      const std::size_t k = forwards ? step % count : count - 1 - step % count;
      const Opening& opening = openings_[k];
      const int piece = opening.closed ? -1 : piece_at(opening.square);
      const bool cut = piece >= 0 && encloses_[piece];
      if (opening.closed) {
        reached = false;
      } else if (cut) {
        carried = jump(pieces_[piece].curvature, opening.fraction);
        reached = true;
      } else if (just_passed != nullptr) {
        carried = jump(just_passed->curvature, std::round(opening.fraction));
      }
      just_passed = cut ? &pieces_[piece] : nullptr;
      if (step < count || !reached) continue;
      sums[k] += carried;
      ++arrivals[k];
    }
  }
  for (std::size_t k = 0; k < count; ++k) sums[k] /= std::max(arrivals[k], 1);
  return sums;
}

}  // namespace velia
