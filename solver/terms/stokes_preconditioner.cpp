// A step of the projection method, with one multigrid cycle for each of its solves (Griffith 2009; Cai et al.
// 2014). Each component of the acceleration diffuses by itself. A projection then makes up the outflow that
// is still lacking, and the pressure also takes on the viscous stress of that.
#include "solver/terms/stokes_preconditioner.hpp"

#include <algorithm>

namespace velia {

void add_outflow(const Flow& flow, const RigidMotion* solid, const FaceField& velocity, double solid_velocity,
                 double factor, CellField& outflow) {
  const Mesh& mesh = flow.mesh;
  const auto& face = mesh.cells.face;
  const auto add = [&](const auto& flux) {
    each(mesh.cells.owned, [&](Cell c) {
      outflow[c] +=
          factor * (flux(face[east][c]) - flux(face[west][c]) + flux(face[north][c]) - flux(face[south][c]));
    });
  };
  if (solid == nullptr) return add([&](Face f) { return velocity[f] * mesh.faces.area[f]; });
  add([&](Face f) { return velocity[f] * mesh.faces.area[f] * flow.cut.aperture[f]; });
  for (const auto [cell, displaced] : solid->displacements())
    outflow[cell] += factor * displaced * solid_velocity;
}

Loan StokesPreconditioner::prepare(double time, FaceField& stiffness, const FaceField& hoop) {
  const Mesh& mesh = flow_.mesh;
  time_ = time;
  Loan loan = scratch_.lend(yielding, firmness_, wake_, share_, dragged_);
  each(mesh.faces.owned, [&](Face f) { share_[f] = mixture_.free[f]; });
  for (const WallShear::Row& row : wall_shear_.rows()) {
    share_[row.face] = row.fluid_share;
    stiffness[row.face] = row.stiffness;
  }
  mesh.near_face_halo.exchange_fields(share_, stiffness);
  mesh.copy_to_halves(share_);
  mesh.copy_to_halves(stiffness);
  find_firmness(stiffness);
  for (DiffusingComponent& component : components_) component.weigh(time, share_, hoop);
  projection_.weigh_links(flow_, mixture_);
  if (is_free(solid_)) weigh_solid();
  return loan;
}

// Both come from what a cell's pressure does to each of its faces alone. In one fluid that makes the firmness
// 1.5 mu, near the 2 mu that any wave of compression meets. It also holds in a cut cell, and in a thin fluid
// between the faces of a thick one.
void StokesPreconditioner::find_firmness(const FaceField& stiffness) {
  const Mesh& mesh = flow_.mesh;
  // A bubble's pressure is set by the liquid, and moves none of its gas. Counted as if it did, it would drown
  // all else in the residual. Up to this ratio of viscosities that takes no more digits than the solve can
  // spare.
  constexpr double widest_ratio = 1e4;
  double thickest = 0;
  for (const Cell c : mesh.cells.owned) thickest = std::max(thickest, mixture_.viscosity.in_cell[c]);
  const double most_per_size = widest_ratio / (time_ * mesh.communicator().max(thickest));
  for (const Cell c : mesh.cells.owned) {
    double outflow = 0;
    double without_inertia = 0;
    for (const auto& face : mesh.cells.face) {
      const Face f = face[c];
      if (share_[f] == 0) continue;
      const double pushed = share_[f] * mesh.faces.area[f] * mesh.faces.area[f];
      outflow += pushed / (time_ * stiffness[f] + mixture_.mass[f]);
      without_inertia += pushed / (time_ * stiffness[f]);
    }
    firmness_[c] = outflow > 0 ? 1 / without_inertia : 0;
    yielding[c] =
        outflow > 0 ? mesh.cells.size[c] * std::min(outflow / mesh.cells.volume[c], most_per_size) : 1;
  }
}

void StokesPreconditioner::weigh_solid() {
  const Mesh& mesh = flow_.mesh;
  CellField outflow(mesh.cells.owned.last, 0);
  for (const auto [cell, displaced] : solid_->displacements()) outflow[cell] = displaced;
  projection_.estimate(mesh, outflow, wake_);
  const double mass = 1 / solid_->mobility();
  with_added_mass_ = mass + solid_->pressure_force(mesh.communicator(), wake_.data());
  with_friction_ = mass + components_[1].follow_solid(time_, dragged_);
}

void StokesPreconditioner::apply(StokesVector& lack, StokesVector& change) {
  const Mesh& mesh = flow_.mesh;
  each(mesh.faces.owned, [&](Face f) { lack.faces[f] *= share_[f]; });
  share_among_cells(mesh, lack.faces);
  for (DiffusingComponent& component : components_) component.respond(lack.faces, change.faces);
  change.solid = 0;
  if (is_free(solid_)) {
    const Range<Face> along = mesh.faces.owned_along[1];
    const double passed_on = total(along, [&](Face f) { return dragged_[f] * lack.faces[f]; });
    change.solid = (lack.solid + mesh.communicator().sum(passed_on)) / with_friction_;
    each(along, [&](Face f) { change.faces[f] += change.solid * dragged_[f]; });
  }

  mesh.near_face_halo.exchange_fields(change.faces);
  interpolate_halves(mesh.junctions, mixture_.evenness, change.faces);
  add_outflow(flow_, solid_, change.faces, change.solid, -1, lack.cells);
  projection_.estimate(mesh, lack.cells, change.cells);
  if (is_free(solid_)) {
    const double pushed = solid_->pressure_force(mesh.communicator(), change.cells.data()) / with_added_mass_;
    change.solid += pushed;
    each(mesh.cells.leaves, [&](Cell c) { change.cells[c] -= pushed * wake_[c]; });
  }
  projection_.find_acceleration(mesh, mixture_, change.cells);
  each(mesh.faces.owned, [&](Face f) { change.faces[f] += projection_.acceleration()[f]; });
  // A cell in the solid has no equation.
  each(mesh.cells.owned, [&](Cell c) {
    change.cells[c] = firmness_[c] > 0 ? change.cells[c] + firmness_[c] * lack.cells[c] : 0;
  });
}

}  // namespace velia
