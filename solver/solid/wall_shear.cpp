// Within one fluid the stress's transposed part has no divergence, and on a wall it has no traction. So the
// faces beside a solid feel mu laplacian(u), and that part only as far as the viscosity varies. A link that
// the solid blocks becomes friction against the wall, over the distance to it plus the slip length. Both are
// exact for a uniform shear along a flat wall of any slope.
#include "solver/solid/wall_shear.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "physics/flow/navier_slip.hpp"
#include "solver/mixture/film_friction.hpp"

namespace velia {
namespace {

// The thicker fluid's share is the harmonic mean of the two cells', so it grips only where both hold some.
double wall_viscosity(const Flow& flow, Face face) {
  const Problem& problem = flow.problem;
  double viscosity = 0;
  double filled = 0;
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const double own = problem.tracers[k].fluid.viscosity;
    if (own == problem.ambient.viscosity) continue;
    const double minus = flow.fractions[k][flow.mesh.faces.minus[face]];
    const double plus = flow.fractions[k][flow.mesh.faces.plus[face]];
    const auto mean = [](double a, double b) { return 2 * a * b / std::max(a + b, 1e-100); };
    const double share = own > problem.ambient.viscosity ? mean(minus, plus) : 1 - mean(1 - minus, 1 - plus);
    viscosity += share * own;
    filled += share;
  }
  // Tracers that overlap share the face in proportion.
  const double vacant = std::max(1 - filled, 0.0);
  return (viscosity + vacant * problem.ambient.viscosity) / (filled + vacant);
}

double inflow_along(const Flow& flow, Vertex vertex, int axis) {
  for (const InflowFace& entry : flow.inflow) {
    if (entry.side / 2 == axis) continue;
    if (flow.mesh.faces.start[entry.face] == vertex) return entry.along[0];
    if (flow.mesh.faces.end[entry.face] == vertex) return entry.along[1];
  }
  return 0;
}

/// Towards each of a face's four neighbours.
struct Links {
  Links(const Mesh& mesh, const MixedViscosity& mixed, Face face) {
    const std::array cells{mesh.faces.minus[face], mesh.faces.plus[face]};
    const std::array ends{mesh.faces.start[face], mesh.faces.end[face]};
    for (const int n : {0, 1}) {
      viscosity[n] = mixed.in_cell[cells[n]];
      metric[n] = mesh.cells.leaves.contains(cells[n]) ? mesh.cells.metric[cells[n]] : 0;
      viscosity[2 + n] = mixed.at_vertex[ends[n]];
      metric[2 + n] = mesh.vertices.metric[ends[n]];
    }
  }

  std::array<double, 4> viscosity, metric;
};

// Each link carries it with its viscosity beyond the thinnest link's. Without it an interface that meets the
// solid would resist turning, as a drop that rolls must.
void add_transposed_stress(const Flow& flow, const Links& links, const WallFace& wall, WallShear::Row& row) {
  if (std::ranges::min(links.viscosity) == std::ranges::max(links.viscosity)) return;
  const auto is_link = [&](int n) { return !wall.blocked[n] && wall.others[n] != wall.face; };
  double thinnest = unlimited;
  for (int n = 0; n < 4; ++n) {
    if (is_link(n)) thinnest = std::min(thinnest, links.viscosity[n]);
  }
  for (int n = 0; n < 4; ++n) {
    if (!is_link(n)) continue;
    const double excess = (links.viscosity[n] - thinnest) * links.metric[n] / wall.fluid_share;
    if (n < 2) {
      row.weights[n] += excess;
      continue;
    }
    WallShear::Crossing& low = row.crossings[2 * n - 4];
    WallShear::Crossing& high = row.crossings[2 * n - 3];
    if (flow.cut.aperture[low.face] == 0 || flow.cut.aperture[high.face] == 0) continue;
    high.stress = outward(n) * excess;
    low.stress = -high.stress;
  }
}

// Fluid slips along the wall, but not through it. So the normal velocity meets the friction that slip has
// spared. The crossing faces' part of it is taken to this face's distance along a profile that slips, so that
// a uniform shear has none. `grip` is the friction over a length of one cell.
void hold_normal_velocity(const Flow& flow, const WallFace& wall, double grip, double slip,
                          WallShear::Row& row) {
  double open = 0;
  for (const WallShear::Crossing& crossing : row.crossings) open += flow.cut.aperture[crossing.face];
  if (slip == 0 || open == 0 || grip == 0) return;
  const double spared = grip * (1 / wall.shear_length(0) - 1 / wall.shear_length(slip));
  const double per_normal = spared * wall.normal.x / dot(wall.normal, wall.normal);
  row.friction += per_normal * wall.normal.x;
  for (WallShear::Crossing& crossing : row.crossings) {
    const double its_length = std::max(wall_distance(flow, crossing.face), WallFace::least_distance) + slip;
    crossing.friction = per_normal * wall.normal.y * flow.cut.aperture[crossing.face] / open *
                        wall.shear_length(slip) / its_length;
  }
}

WallShear::Row make_row(const Flow& flow, const Mixture& mixture, const WallFace& wall) {
  const Face face = wall.face;
  const std::array<Face, 4>& others = wall.others;
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  const CutCells& cut = flow.cut;
  const std::array ends{faces.start[face], faces.end[face]};
  const double metric = faces.area[face] / faces.length[face];
  const double per_share = 1 / wall.fluid_share;

  WallShear::Row row{
      .face = face, .others = others, .fluid_share = wall.fluid_share, .axis = faces.axis(face)};
  for (int n = 0; n < 4; ++n) row.crossings[n].face = mesh.vertices.edge[1 - row.axis][n % 2][ends[n / 2]];
  const Links links(mesh, mixture.viscosity, face);
  double blocked = 0;
  for (int n = 0; n < 4; ++n) {
    if (wall.blocked[n]) {
      blocked += std::abs(wall.normal[n / 2]);
      continue;
    }
    const double conductance = links.viscosity[n] * links.metric[n];
    if (others[n] == face) {
      const Boundary& side = flow.problem.boundaries[2 * (1 - row.axis) + n % 2];
      if (n < 2 || !side.grips()) continue;
      row.grip = 2 * navier_grip(side.slip_length, faces.length[face] / 2) * conductance * per_share;
      row.side_speed = side.is_inflow() ? inflow_along(flow, ends[n - 2], row.axis) : side.wall_speed;
      continue;
    }
    // The middles of cut faces lie nearer to each other, across the wall's shear, than a cell apart. Both
    // faces must find the same, or the link would make momentum.
    const bool is_cut = std::min(cut.aperture[face], cut.aperture[others[n]]) < 1;
    const double slope = std::abs(middle_distance(flow, others[n]) - middle_distance(flow, face));
    const double rise = std::abs(wall_distance(flow, others[n]) - wall.distance);
    const double nearness = is_cut && slope > rise ? slope / std::max(rise, slope / 2) : 1;
    row.weights[n] = conductance * nearness * per_share;
  }
  add_transposed_stress(flow, links, wall, row);
  const double viscosity = wall_viscosity(flow, face);
  const double slip =
      (flow.problem.solid->slip_length + film_slip(flow, face, viscosity)) / faces.length[face];
  const double grip = viscosity * blocked * metric * per_share;
  row.friction = grip / wall.shear_length(slip);
  hold_normal_velocity(flow, wall, grip, slip, row);
  if (row.axis == 0 && mesh.grid().axisymmetric())
    row.hoop = viscosity * faces.area[face] * faces.distance[face] / (metric * metric);
  row.stiffness = std::reduce(row.weights.begin(), row.weights.end()) + row.friction + row.hoop + row.grip;
  row.per_solid = row.axis * row.friction;
  for (const WallShear::Crossing& crossing : row.crossings)
    row.per_solid += (1 - row.axis) * crossing.friction;
  return row;
}

}  // namespace

double WallShear::Row::held_back(const FaceField& velocity, double solid_velocity) const {
  double sum = friction * (velocity[face] - axis * solid_velocity);
  for (const Crossing& crossing : crossings)
    sum += crossing.friction * (velocity[crossing.face] - (1 - axis) * solid_velocity);
  return sum;
}

void WallShear::update(const Flow& flow, const Mixture& mixture, std::span<const WallFace> faces) {
  rows_.clear();
  for (const WallFace& wall : faces) {
    if (mixture.free[wall.face] != 0 && flow.mesh.faces.owned.contains(wall.face))
      rows_.push_back(make_row(flow, mixture, wall));
  }
}

void WallShear::set_force(const FaceField& velocity, double solid_velocity, FaceField& force) const {
  set_force_for_change(velocity, solid_velocity, force);
  for (const Row& row : rows_) force[row.face] += row.grip * row.side_speed;
}

void WallShear::set_force_for_change(const FaceField& velocity, double solid_velocity,
                                     FaceField& force) const {
  for (const Row& row : rows_) {
    const auto link = [&](int n) {
      const Crossing& crossing = row.crossings[n];
      return row.weights[n] * velocity[row.others[n]] +
             (crossing.stress - crossing.friction) * velocity[crossing.face];
    };
    force[row.face] = (link(0) + link(1)) + (link(2) + link(3)) +
                      (row.per_solid * solid_velocity - row.stiffness * velocity[row.face]);
  }
}

double WallShear::drag(const FaceField& velocity, double solid_velocity) const {
  double sum = 0;
  for (const Row& row : rows_) sum += row.axis * row.fluid_share * row.held_back(velocity, solid_velocity);
  return sum;
}

double WallShear::entrained_mass(const Mixture& mixture, double step) const {
  double sum = 0;
  for (const Row& row : rows_) {
    const double inertia = mixture.mass[row.face] + step * (row.stiffness - row.friction);
    const double grip = step * row.friction;
    sum += row.axis * row.fluid_share * grip * inertia / (grip + inertia);
  }
  return sum;
}

double WallShear::dissipation(const FaceField& velocity, double solid_velocity) const {
  double sum = 0;
  for (const Row& row : rows_) {
    const double slip = velocity[row.face] - row.axis * solid_velocity;
    sum += row.fluid_share * row.held_back(velocity, solid_velocity) * slip;
  }
  return sum;
}

}  // namespace velia
