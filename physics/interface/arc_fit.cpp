// A piece holds its cell's volume, so the true interface has a mean distance of 0 from it, whatever the error
// of its slope. That is one linear equation for a circle.
#include "physics/interface/arc_fit.hpp"

#include <algorithm>
#include <cmath>

namespace velia {
namespace {

using Place = FractionView::Place;

constexpr int cells_out = 2;
static_assert(cells_out >= Arc::reach);

/// A place, which beyond the domain's edge is a mirror image.
struct Image {
  Place place{{}, no_cell};
  bool mirrored = false;
};

// A wall with a contact angle is no mirror, and ends the line.
std::array<Image, 2 * cells_out + 1> line_through(const FractionView& fraction, const Place& centre,
                                                  int axis) {
  std::array<Image, 2 * cells_out + 1> line;
  line[cells_out] = {centre};
  for (const int side : {2 * axis, 2 * axis + 1}) {
    Image image{centre};
    for (int steps = 1; steps <= cells_out; ++steps) {
      const Place next = fraction.next(image.place, image.mirrored ? side ^ 1 : side);
      const bool at_edge = next.square == image.place.square;
      if (number(next.cell) < 0 || (at_edge && fraction.has_contact_angle(side))) break;
      image = {next, image.mirrored != at_edge};
      line[cells_out + outward(side) * steps] = image;
    }
  }
  return line;
}

// A contact line leaves traces of the fluid that it displaces. They are no part of the interface's shape, so
// a piece counts in full only from a tenth of a cell above the solid.
double clearance(const FractionView& fraction, Cell cell, Vec2 middle) {
  if (fraction.is_whole(cell)) return 1;
  const auto at = [&](int n) { return fraction.flow().cut.distance[fraction.mesh().cells.corner[n][cell]]; };
  const double height = std::lerp(std::lerp(at(0), at(1), middle.x + 0.5),
                                  std::lerp(at(2), at(3), middle.x + 0.5), middle.y + 0.5);
  const double share = std::clamp(height / ArcFit::thickest_trace, 0.0, 1.0);
  return share * share * share;
}

}  // namespace

ArcFit::ArcFit(const FractionView& fraction)
    : fraction_(fraction), slot_(fraction.mesh().cells.leaves.last, -1) {}

ArcFit::Piece ArcFit::piece_in(Cell cell) {
  int& slot = slot_[cell];
  if (slot >= 0) return pieces_[slot];
  const Mesh& mesh = fraction_.mesh();
  const auto [start, end] = fraction_.segment(cell);
  const double per_size = mesh.cells.inverse_size[cell];
  const Vec2 along = per_size * (end - start);
  constexpr double shortest = 1e-9;
  const double size = length(along);
  const Vec2 normal = size > shortest ? Vec2{along.y, -along.x} : fraction_.normal(cell);
  slot = static_cast<int>(pieces_.size());
  const Vec2 middle = per_size * (0.5 * (start + end) - mesh.centre(cell));
  pieces_.push_back({.middle = middle,
                     .normal = 1 / length(normal) * normal,
                     .length = std::max(size, shortest),
                     .trust = std::max(size * clearance(fraction_, cell, middle), shortest)});
  return pieces_.back();
}

// Pieces that face the other way belong to the far side of a sheet.
void ArcFit::look_around(Cell cell) {
  const Piece own = piece_in(cell);
  own_normal_ = own.normal;
  near_.clear();
  const auto columns = line_through(fraction_, fraction_.place(cell), 0);
  for (int i = -cells_out; i <= cells_out; ++i) {
    const Image& column = columns[cells_out + i];
    if (column.place.cell == no_cell) continue;
    const auto rows = line_through(fraction_, column.place, 1);
    for (int j = -cells_out; j <= cells_out; ++j) {
      const Image& image = rows[cells_out + j];
      if (image.place.cell == no_cell || !fraction_.has_piece(image.place.cell)) continue;
      Piece piece = piece_in(image.place.cell);
      for (const int axis : {0, 1}) {
        if ((axis == 0 ? column : image).mirrored) piece.middle[axis] *= -1, piece.normal[axis] *= -1;
      }
      piece.middle = piece.middle + Vec2{1.0 * i, 1.0 * j} - own.middle;
      const double facing = std::min(1 + 2 * dot(piece.normal, own.normal), 1.0);
      piece.trust *= facing;
      if (facing > 0) near_.push_back({piece, 0});
    }
  }
}

// The bell has a fourth power, since a flatter one gives the shortest ripples a curvature of the wrong sign.
Arc ArcFit::at(Vec2 point) {
  // The pieces' own slopes are far less sure than their places, and only serve where those say nothing.
  constexpr double trust_in_slopes = 1e-3;
  Arc arc{};
  for (Neighbour& piece : near_) {
    const Vec2 offset = piece.middle - point;
    const double bell = std::max(1 - dot(offset, offset) / (Arc::reach * Arc::reach), 0.0);
    piece.weight = piece.trust * (bell * bell) * (bell * bell);
    arc.weight += piece.weight;
    arc.centroid = arc.centroid + piece.weight * piece.middle;
    arc.normal = arc.normal + piece.weight * (piece.normal + trust_in_slopes * own_normal_);
  }
  arc.centroid = 1 / arc.weight * arc.centroid;
  arc.normal = 1 / length(arc.normal) * arc.normal;

  const auto sum = [&](const auto& term) {
    double result = 0;
    for (const Neighbour& piece : near_) {
      const Vec2 offset = piece.middle - arc.centroid;
      const double square =
          dot(offset, offset) + piece.length * piece.length / 12;  // its mean over the piece
      result += piece.weight * term(dot(offset, arc.tangent()), dot(offset, arc.normal), square);
    }
    return result;
  };
  const auto find_tilt_weight = [&] {
    return sum([](double s, double, double) { return s * s + trust_in_slopes; });
  };
  arc.normal =
      arc.normal - sum([](double s, double g, double) { return s * g; }) / find_tilt_weight() * arc.tangent();
  arc.normal = 1 / length(arc.normal) * arc.normal;
  arc.tilt_weight = find_tilt_weight();
  arc.spread = sum([](double, double, double square) { return square; }) / arc.weight;
  arc.skew = sum([](double s, double, double square) { return s * square; }) / arc.tilt_weight;
  const auto bow = [&](double s, double square) { return (square - arc.spread - arc.skew * s) / 2; };
  arc.bend_weight = sum([&](double s, double, double square) { return bow(s, square) * bow(s, square); });
  arc.bend = -sum([&](double s, double g, double square) { return bow(s, square) * g; });
  return arc;
}

}  // namespace velia
