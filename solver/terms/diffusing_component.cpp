// Each cell stands for its low face along the axis, so that the pressure's kind of multigrid serves. A link
// between two cells then has the viscosity that lies half a cell lower down.
#include "solver/terms/diffusing_component.hpp"

#include <algorithm>
#include <cmath>

#include "physics/flow/velocity_gradient.hpp"

namespace velia {
namespace {

/// A face in a solid keeps this much of its mass and its links, so that its cell has an equation.
constexpr double buried_share = 1e-8;

}  // namespace

void share_among_cells(const Mesh& mesh, FaceField& amount) {
  mesh.near_face_halo.exchange_fields(amount);
  for (const Junction& j : mesh.junctions) amount[j.halves[0]] = amount[j.halves[1]] = amount[j.whole] / 2;
}

DiffusingComponent::DiffusingComponent(int axis, const Flow& flow, const Mixture& mixture,
                                       const WallShear& wall_shear, Scratch& scratch)
    : axis_(axis), flow_(flow), mixture_(mixture), wall_shear_(wall_shear), scratch_(scratch) {
  laplacian_.remesh(flow.mesh, false);
}

double DiffusingComponent::stretching(Cell cell) const {
  const auto& cells = flow_.mesh.cells;
  const Cell leaf =
      cells.leaves.contains(cell) ? cell : flow_.mesh.junctions[number(cell) - cells.leaves.last].fine[0];
  return 2 * mixture_.viscosity.in_cell[cell] * cells.metric[leaf];
}

double DiffusingComponent::shearing(Vertex vertex) const {
  return mixture_.viscosity.at_vertex[vertex] * flow_.mesh.vertices.metric[vertex];
}

void DiffusingComponent::weigh(double time, const FaceField& share, const FaceField& hoop) {
  const Mesh& mesh = flow_.mesh;
  CellField open;
  const Loan loan = scratch_.lend(open);
  for (const Cell c : mesh.cells.leaves) {
    const double aperture = flow_.aperture(mesh.cells.face[2 * axis_][c]);
    open[c] = aperture > 0 ? std::max(aperture, WallFace::least_share) : buried_share;
  }
  mesh.fill_pairs(open);
  link_cells(time, open);
  ground_cells(time, open, share, hoop);
  laplacian_.prepare();
}

void DiffusingComponent::link_cells(double time, const CellField& open) {
  const auto& faces = flow_.mesh.faces;
  FaceField conductance;
  const Loan loan = scratch_.lend(conductance);
  for (const Face f : faces.whole) {
    const double viscosity = faces.axis(f) == axis_ ? stretching(faces.minus[f]) : shearing(faces.start[f]);
    conductance[f] = time * viscosity * faces.length[f] / faces.distance[f] *
                     std::min(open[faces.minus[f]], open[faces.plus[f]]);
  }
  laplacian_.weigh(flow_.mesh, conductance);
}

void DiffusingComponent::ground_cells(double time, const CellField& open, const FaceField& share,
                                      const FaceField& hoop) {
  const Mesh& mesh = flow_.mesh;
  const FaceField& mass = mixture_.mass;
  Laplacian& matrix = laplacian_.matrix;
  FaceField inertia;
  const Loan loan = scratch_.lend(inertia);
  inertia.assign(inertia.size(), 0);
  each(mesh.faces.owned,
       [&](Face f) { inertia[f] = share[f] * (mass[f] + time * hoop[f]) + buried_share * mass[f]; });
  share_among_cells(mesh, inertia);
  for (const Cell c : mesh.cells.owned) matrix.ground[number(c)] = inertia[mesh.cells.face[2 * axis_][c]];
  matrix.capacity = matrix.ground;

  const auto tie = [&](Cell cell, double friction) {
    if (mesh.cells.owned.contains(cell)) matrix.ground[number(cell)] += time * friction;
  };
  for (const WallShear::Row& row : wall_shear_.rows()) {
    if (row.axis == axis_) tie(mesh.faces.plus[row.face], row.fluid_share * row.friction);
  }
  outlets_.clear();
  for (const auto [face, cell, side] : mesh.boundary) {
    const Boundary& boundary = flow_.problem.boundaries[side];
    if (side / 2 != axis_) {
      const Vertex v = mesh.faces.start[face];
      const double grip = boundary.grips() ? std::abs(shear_per_velocity(mesh, boundary, side, v)) : 0;
      tie(cell, open[cell] * shearing(v) * grip * mesh.faces.length[face]);
    } else if (!boundary.is_open()) {
      tie(cell, open[cell] * stretching(cell));
    } else if (side % 2 == 1 && mesh.cells.owned.contains(cell) && share[face] > 0) {
      const double link = time * stretching(cell);
      outlets_.push_back({face, cell, link / (link + mass[face]), 1 / (share[face] * (link + mass[face]))});
    }
  }
}

void DiffusingComponent::respond(const FaceField& force, FaceField& acceleration) {
  const Mesh& mesh = flow_.mesh;
  CellField source, response;
  const Loan loan = scratch_.lend(source, response);
  const auto& low = mesh.cells.face[2 * axis_];
  each(mesh.cells.owned, [&](Cell c) { source[c] = force[low[c]]; });
  for (const Outlet& outlet : outlets_) source[outlet.cell] += outlet.following * force[outlet.face];
  laplacian_.cycle(source.data(), response.data());
  give_to_faces(response, acceleration);
  for (const Outlet& outlet : outlets_) acceleration[outlet.face] += outlet.mobility * force[outlet.face];
}

// The friction nearly cancels against what the fluid follows, so one cycle would not do. The resistance is
// taken as an energy, which is positive, and errs only by the square of what the cycles leave.
double DiffusingComponent::follow_solid(double time, FaceField& acceleration) {
  constexpr int cycles = 3;
  const Mesh& mesh = flow_.mesh;
  const Range<Cell> owned = mesh.cells.owned;
  CellField friction, response, lack, correction;
  const Loan loan = scratch_.lend(friction, response, lack, correction);
  for (CellField* field : {&friction, &response}) field->assign(field->size(), 0);
  for (const WallShear::Row& row : wall_shear_.rows()) {
    const Cell cell = mesh.faces.plus[row.face];
    if (row.axis == axis_ && owned.contains(cell)) friction[cell] += time * row.fluid_share * row.friction;
  }
  each(owned, [&](Cell c) { lack[c] = friction[c]; });
  for (int cycle = 0; cycle < cycles; ++cycle) {
    laplacian_.cycle(lack.data(), correction.data());
    each(owned, [&](Cell c) { response[c] += correction[c]; });
    laplacian_.matrix.apply(response.data(), lack.data());
    each(owned, [&](Cell c) { lack[c] = friction[c] - lack[c]; });
  }
  give_to_faces(response, acceleration);
  return mesh.communicator().sum(
      total(owned, [&](Cell c) { return friction[c] * (1 - response[c]) - lack[c] * response[c]; }));
}

void DiffusingComponent::give_to_faces(CellField& response, FaceField& acceleration) const {
  const Mesh& mesh = flow_.mesh;
  mesh.cell_halo.exchange_fields(response);
  mesh.fill_pairs(response);
  each(mesh.faces.owned_along[axis_],
       [&](Face f) { acceleration[f] = mixture_.free[f] * response[mesh.faces.plus[f]]; });
  for (const Outlet& outlet : outlets_) acceleration[outlet.face] *= outlet.following;
}

}  // namespace velia
