#include "solver/terms/advection.hpp"

#include <algorithm>
#include <cmath>

namespace velia {
namespace {

struct Upwind {
  Face face;
  double reach;  ///< from its middle to where the flux crosses, in cells
};

// Arithmetic in place of a choice lets the loops use vector instructions.
Upwind upwind_of(double flux, Face below, Face above) {
  const double forwards = flux > 0 ? 1 : 0;
  return {Face{number(above) + static_cast<int>(forwards) * (number(below) - number(above))}, forwards - 0.5};
}

// A flux M from u to u' adds the energy M (u' - u) (u_carried - (u + u') / 2). So a slope that is steeper
// than the one ahead adds some, which the flux behind takes away again. A lighter fluid's flux cannot, and a
// small drop would speed itself up. So this is limited_slope(), but each side may steepen the other's slope
// only as far as it is as dense. The shares are the sides' densities over the volume's.
double weighted_slope(double low, double high, double low_share, double high_share) {
  const double mean = (low + high) / 2;
  const double by_low = low * (1 + std::min(high_share, 1.0));
  const double by_high = high * (1 + std::min(low_share, 1.0));
  return std::max(0.0, std::min(mean, std::min(by_low, by_high))) +
         std::min(0.0, std::max(mean, std::max(by_low, by_high)));
}

}  // namespace

Loan Midstep::extrapolate(const Flow& flow, double step_length, Scratch& scratch) {
  Loan loan = scratch.lend(velocity, gradient);
  length = step_length;
  each(flow.mesh.faces.all,
       [&](Face f) { velocity[f] = flow.velocity[f] + step_length / 2 * flow.acceleration[f]; });
  gradient.compute(flow, velocity);
  return loan;
}

// A control volume of mass m with outward mass fluxes M obeys d(m u)/dt = -sum M u_carried, and so
//   m_new du/dt = -sum M (u_carried - u_old).
void Advection::compute(const Flow& flow, const Mixture& mixture, const Midstep& midstep,
                        FaceField& mass_flux, FaceField& rate) {
  const Mesh& mesh = flow.mesh;
  const auto& faces = mesh.faces;
  const Loan loan = scratch_.lend(through_cell_, across_vertex_, value_, normal_slope_, side_slope_,
                                  carried_through_cell_, carried_across_vertex_);

  const double step = midstep.length;
  const double per_step = 1 / step;
  catch_up(flow, mixture, midstep, mass_flux);

  for (const int axis : {0, 1}) {
    share_mass_flux(mesh, mass_flux, axis);
    reconstruct(flow, mixture, midstep, axis);
    pick_upwind(flow, axis);
    continue_into_solid(flow, axis);
    const auto find_rate = [&](Face f, double fluid_share) {
      double force = fluid_share * (value_[f] - flow.velocity[f]) * mixture.mass_gain[f] * per_step;
      double inflow = 0;
      const auto admit = [&](double mass_in, double carried) {
        force += mass_in * (carried - value_[f]);
        inflow += std::max(mass_in, 0.0);
      };
      admit(through_cell_[faces.minus[f]], carried_through_cell_[faces.minus[f]]);
      admit(-through_cell_[faces.plus[f]], carried_through_cell_[faces.plus[f]]);
      admit(across_vertex_[faces.start[f]] * faces.distance[f], carried_across_vertex_[faces.start[f]]);
      admit(-across_vertex_[faces.end[f]] * faces.distance[f], carried_across_vertex_[faces.end[f]]);
      // More cannot stay than the volume holds; the bound keeps the new velocity among the old ones.
      rate[f] = mixture.free[f] * force / std::max(fluid_share * mixture.mass[f], inflow * step);
    };
    each(faces.owned_along[axis], [&](Face f) { find_rate(f, 1); });
    for (const WallFace& wall : wall_faces_) {
      const Face f = wall.face;
      if (!faces.owned_along[axis].contains(f)) continue;
      // In a boundary layer this balances friction, so both must act on the same mass. Otherwise the cells'
      // own is better, as it belongs to the middle of the step.
      const double in_cells = (flow.cut.open[faces.minus[f]] + flow.cut.open[faces.plus[f]]) / 2;
      find_rate(f, std::lerp(std::max(flow.cut.aperture[f], in_cells), wall.fluid_share, wall.resolved));
    }
  }
}

// The fractions moved with an earlier velocity, and past a solid's earlier cuts. Within one fluid this makes
// up for both.
void Advection::catch_up(const Flow& flow, const Mixture& mixture, const Midstep& midstep,
                         FaceField& mass_flux) const {
  const auto& faces = flow.mesh.faces;
  const auto density = [&](Face f) {
    return std::min(mixture.density[faces.minus[f]], mixture.density[faces.plus[f]]);
  };
  const CutCells& cut = flow.cut;
  cut.with_apertures([&](auto aperture) {
    each(faces.all, [&](Face f) {
      mass_flux[f] += aperture(f) * density(f) * faces.area[f] * (midstep.velocity[f] - flow.velocity[f]);
    });
  });
  for (const auto [f, volume] : through_cuts_)
    mass_flux[f] += density(f) * (cut.aperture[f] * faces.area[f] * flow.velocity[f] - volume);
}

void Advection::share_mass_flux(const Mesh& mesh, const FaceField& flux, int axis) {
  const auto& low = mesh.cells.face[2 * axis];
  const auto& high = mesh.cells.face[2 * axis + 1];
  each(mesh.cells.leaves, [&](Cell c) { through_cell_[c] = (flux[low[c]] + flux[high[c]]) / 2; });
  const auto& edge = mesh.vertices.edge[1 - axis];
  const VertexField& inverse_span = mesh.vertices.inverse_span[1 - axis];
  each(mesh.vertices.all,
       [&](Vertex v) { across_vertex_[v] = (flux[edge[0][v]] + flux[edge[1][v]]) / 2 * inverse_span[v]; });
  for (const Junction& j : mesh.junctions_along(axis))
    through_cell_[j.pair] = through_cell_[j.fine[0]] + through_cell_[j.fine[1]];
  for (const Junction& j : mesh.junctions_along(1 - axis))
    across_vertex_[j.hanging] = flux[j.whole] / mesh.faces.length[j.whole];
}

// A volume that is losing most of its mass must give up its own velocity, or what remains would recoil.
// `trust` scales the second-order terms down for that.
void Advection::reconstruct(const Flow& flow, const Mixture& mixture, const Midstep& midstep, int axis) {
  const auto& faces = flow.mesh.faces;
  const CellField& strain = midstep.gradient.strain[axis];
  const VertexField& shear = midstep.gradient.shear[axis];
  const double step = midstep.length;
  const CellField& density = mixture.density;
  FaceField& both_cells = value_;
  VertexField& density_ratio = carried_across_vertex_;  // of the face before it to the one after
  each(faces.along[axis], [&](Face f) { both_cells[f] = density[faces.minus[f]] + density[faces.plus[f]]; });
  const auto& edge = flow.mesh.vertices.edge[axis];
  each(flow.mesh.vertices.all,
       [&](Vertex v) { density_ratio[v] = both_cells[edge[0][v]] / both_cells[edge[1][v]]; });

  const auto reconstruct_with = [&](Face f, const std::array<double, 4>& gradients, double aperture) {
    const double outflow =
        std::max(-through_cell_[faces.minus[f]], 0.0) + std::max(through_cell_[faces.plus[f]], 0.0) +
        (std::max(-across_vertex_[faces.start[f]], 0.0) + std::max(across_vertex_[faces.end[f]], 0.0)) *
            faces.distance[f];
    const double trust = mixture.mass[f] / std::max(mixture.mass[f], outflow * step);
    value_[f] = flow.velocity[f] + trust * (midstep.velocity[f] - flow.velocity[f]);
    const double ratio = density[faces.minus[f]] / density[faces.plus[f]];
    normal_slope_[f] = trust * weighted_slope(gradients[0], gradients[1], ratio, 1 / ratio);
    side_slope_[f] = trust * aperture *
                     weighted_slope(gradients[2], gradients[3], density_ratio[faces.start[f]],
                                    1 / density_ratio[faces.end[f]]);
  };
  const auto gradients_around = [&](Face f) {
    return std::array{strain[faces.minus[f]], strain[faces.plus[f]], shear[faces.start[f]],
                      shear[faces.end[f]]};
  };
  each(faces.whole_along[axis], [&](Face f) { reconstruct_with(f, gradients_around(f), 1); });
  for (const WallFace& wall : wall_faces_) {
    const Face f = wall.face;
    if (faces.axis(f) == axis)
      reconstruct_with(f, gradients_at_wall(flow, wall, midstep.velocity[f], gradients_around(f)),
                       flow.cut.aperture[f]);
  }
  for (const Junction& j : flow.mesh.junctions_along(axis)) {
    for (const Face half : j.halves) {
      value_[half] = value_[j.whole] + midstep.velocity[half] - midstep.velocity[j.whole];
      normal_slope_[half] = normal_slope_[j.whole];
    }
  }
}

void Advection::pick_upwind(const Flow& flow, int axis) {
  const Mesh& mesh = flow.mesh;
  const auto& low = mesh.cells.face[2 * axis];
  const auto& high = mesh.cells.face[2 * axis + 1];
  each(mesh.cells.leaves, [&](Cell c) {
    const auto [upwind, reach] = upwind_of(through_cell_[c], low[c], high[c]);
    carried_through_cell_[c] = value_[upwind] + reach * mesh.cells.size[c] * normal_slope_[upwind];
  });
  const auto& edge = mesh.vertices.edge[axis];
  each(mesh.vertices.all, [&](Vertex v) {
    const auto [upwind, reach] = upwind_of(across_vertex_[v], edge[0][v], edge[1][v]);
    carried_across_vertex_[v] = value_[upwind] + reach * mesh.faces.length[upwind] * side_slope_[upwind];
  });
  for (const InflowFace& entry : flow.inflow) {
    if (entry.side / 2 == axis) continue;
    for (const int end : {0, 1}) {
      const Vertex v = (end == 0 ? mesh.faces.start : mesh.faces.end)[entry.face];
      const bool enters = outward(entry.side) * across_vertex_[v] < 0;
      carried_across_vertex_[v] = enters ? entry.along[end] : value_[edge[0][v]];
    }
  }
  for (const Junction& j : mesh.junctions_along(axis))
    carried_through_cell_[j.pair] = (carried_through_cell_[j.fine[0]] + carried_through_cell_[j.fine[1]]) / 2;
  for (const Junction& j : mesh.junctions_along(1 - axis)) {
    carried_across_vertex_[j.hanging] = (carried_across_vertex_[mesh.faces.start[j.whole]] +
                                         carried_across_vertex_[mesh.faces.end[j.whole]]) /
                                        2;
  }
}

// A shut face has the mean velocity of its neighbours, which suits a fluid that slips. In a boundary layer
// that would lag by a step, and be far too fast. There the open volume's own profile goes on instead.
void Advection::continue_into_solid(const Flow& flow, int axis) {
  const auto& faces = flow.mesh.faces;
  for (const WallFace& wall : wall_faces_) {
    const Face f = wall.face;
    if (faces.axis(f) != axis) continue;
    const std::array carried{&carried_through_cell_[faces.minus[f]], &carried_through_cell_[faces.plus[f]],
                             &carried_across_vertex_[faces.start[f]], &carried_across_vertex_[faces.end[f]]};
    for (int n = 0; n < 4; ++n) {
      if (flow.cut.aperture[wall.others[n]] != 0) continue;
      const double rise = outward(n) * faces.length[f] / 2 * (n < 2 ? normal_slope_ : side_slope_)[f];
      *carried[n] = std::lerp(*carried[n], value_[f] + rise, wall.resolved);
    }
  }
}

}  // namespace velia
