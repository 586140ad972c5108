#include "solver/terms/tension.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "mesh/select.hpp"
#include "physics/interface/triple_lines.hpp"
#include "solver/boundaries/open_surface.hpp"
#include "solver/solid/contact_pull.hpp"
#include "solver/terms/capillary_limit.hpp"

namespace velia {

void Tension::note_fractions(const Flow& flow) {
  earlier_.resize(flow.fractions.size());
  for (std::size_t k = 0; k < earlier_.size(); ++k) {
    earlier_loans_.push_back(scratch_.lend(earlier_[k]));
    earlier_[k] = flow.fractions[k];
  }
}

// Few cells change, so a list of them takes far less memory than the copies.
void Tension::note_rises(const Flow& flow) {
  rises_.resize(earlier_.size());
  std::vector<Cell> changed;
  for (std::size_t k = 0; k < rises_.size(); ++k) {
    const auto rise = [&](Cell c) { return Rise{c, flow.fractions[k][c] - earlier_[k][c]}; };
    select(flow.mesh.cells.owned, changed, [&](Cell c) { return rise(c).amount != 0; });
    rises_[k].resize(changed.size());
    std::ranges::transform(changed, rises_[k].begin(), rise);
  }
  earlier_loans_.clear();
}

void Tension::compute(const Flow& flow, const Mixture& mixture, std::span<const FreeBodies> free,
                      FaceField& acceleration, CellField& pressure_gain) {
  const Problem& problem = flow.problem;
  const Range<Face> owned = flow.mesh.faces.owned;
  const std::array loans{scratch_.lend(potential_, known_, push_), curvature_.borrow(scratch_)};
  FaceField& force = acceleration;
  pull_on_solid_ = in_slowed_ripples_ = 0;
  const TripleLines triple_lines(flow);
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    const FractionView outline(flow, k);
    curvature_.compute(outline);
    if (problem.touches_any(k)) triple_lines.mend(outline, curvature_);
    if (flow.cut.exist()) pull_on_solid_ += contact_pull(outline, curvature_);
    const bool varies = problem.tracers[k].has_varying_tension();
    pull(flow,
         {flow.fractions[k], free[k], problem.outline_tension(k),
          varies ? &flow.local_tensions[k].value : nullptr, flow.excess_weight(k), ripple_slowing(flow, k)},
         force);
    if (!rises_.empty()) carry_jump(flow.mesh, rises_[k], pressure_gain);
  }
  for (const Touch& pair : problem.touches) {
    const CellField joint = flow.joint_fraction(pair);
    const FractionView outline(flow.mesh, joint);
    curvature_.compute(outline);
    triple_lines.mend(outline, curvature_);
    pull(flow, {joint, FreeBodies(flow, joint, 0), problem.outline_tension(pair)}, force);
  }
  open_pressure_.add_force(flow, mixture, force);
  each(owned, [&](Face f) { acceleration[f] = force[f] * mixture.inverse_mass[f]; });
}

// Tension gives a closed surface no net force or torque, and gravity gives it its weight less its buoyancy.
// The discrete sum misses that by enough to propel a stiff sphere, or to spin a viscous drop.
void Tension::pull(const Flow& flow, const Outline& outline, FaceField& force) {
  find_potential(flow, outline, force);
  for (const FreeBodies::Part& part : outline.free.parts()) push_[part.face] = 0;
  add_force(flow, outline.fraction, force);
  outline.free.take_back(push_, outline.weight, force);
}

bool Tension::crosses_open_side(const Flow& flow, const Outline& outline) const {
  const auto& boundaries = flow.problem.boundaries;
  if (outline.tension == 0 || std::ranges::none_of(boundaries, &Boundary::is_open)) return false;
  return flow.mesh.communicator().any(std::ranges::any_of(flow.mesh.boundary, [&](const BoundaryFace& edge) {
    return boundaries[edge.side].is_open() && outline.fraction[edge.cell] > wisp && curvature_.has(edge.cell);
  }));
}

// The jump of the reduced pressure into the tracer: tension curvature + (density - ambient density) g height.
// An interface that crosses an open side goes on beyond it, and adds its pressure to the force there.
void Tension::find_potential(const Flow& flow, const Outline& outline, FaceField& force) {
  const Mesh& mesh = flow.mesh;
  const auto tension = [&](Cell cell) {
    return outline.local_tension != nullptr ? (*outline.local_tension)[cell] : outline.tension;
  };
  const double weight = outline.weight;
  std::optional<OpenSurface> open;
  if (crosses_open_side(flow, outline)) {
    open.emplace(flow, outline.fraction, curvature_);
    open->add_laplace_pressure(outline.tension, force);
  }
  potential_.assign(mesh.cells.all.last, 0);
  known_.assign(mesh.cells.all.last, 0);
  for (const Cell cell : curvature_.cells()) {
    const double curvature = open ? open->curvature(cell) : curvature_.curvature(cell);
    potential_[cell] = tension(cell) * curvature + weight * (curvature_.height(cell) - flow.datum);
    known_[cell] = 1;
  }
  // A body of about a cell keeps its fluid whatever the flow does, so its curvatures would pump the ambient
  // fluid through it for ever. Its tension comes on as it grows from one cell to a few.
  for (const auto [cell, filled] : outline.free.specks()) {
    if (known_[cell] == 0) continue;
    const double share = std::max(0.0, (filled - 1) / (FreeBodies::largest_speck - 1));
    potential_[cell] = std::lerp(weight * (curvature_.height(cell) - flow.datum), potential_[cell], share);
  }
  const double held =
      ripples_.soften(flow, outline.fraction, curvature_, known_, outline.slowing, potential_);
  if (held > 0) in_slowed_ripples_ += held / outline.tension;
  for (const Cell cell : curvature_.uncovering()) {
    potential_[cell] =
        tension(cell) * curvature_.curvature(cell) + weight * (curvature_.height(cell) - flow.datum);
    known_[cell] = 1;
  }
  for (const Junction& j : mesh.junctions) {
    const double count = known_[j.fine[0]] + known_[j.fine[1]];
    if (count == 0) continue;
    potential_[j.pair] = (potential_[j.fine[0]] + potential_[j.fine[1]]) / count;
    known_[j.pair] = 1;
  }
}

// force = potential grad(fraction), with the pressure's own difference across the face.
void Tension::add_force(const Flow& flow, const CellField& fraction, FaceField& force) {
  const auto& faces = flow.mesh.faces;
  // A face between two cells with a potential is left to the one on its high side.
  const auto push_on = [&](Face f, Cell from) {
    const Cell minus = faces.minus[f];
    const Cell plus = faces.plus[f];
    if (!faces.owned.contains(f) || (from == minus && known_[plus] != 0)) return;
    push_[f] = (potential_[minus] + potential_[plus]) / (known_[minus] + known_[plus]) *
               (fraction[plus] - fraction[minus]) * faces.area[f];
    force[f] += push_[f];
  };
  for (const std::vector<Cell>* cells : {&curvature_.cells(), &curvature_.uncovering()}) {
    for (const Cell cell : *cells) {
      for (const auto& face : flow.mesh.cells.face) push_on(face[cell], cell);
    }
  }
  for (const Junction& j : flow.mesh.junctions) {
    if (known_[j.pair] != 0) push_on(j.whole, j.pair);
  }
}

// The pressure jumps by the potential, so a cell gains that times the rise of its fraction. No trend in time
// foresees this, and without it a stiff sphere's first guess errs a hundred times more.
void Tension::carry_jump(const Mesh& mesh, std::span<const Rise> rises, CellField& gain) const {
  for (const auto [cell, rise] : rises) {
    double sum = potential_[cell];
    double count = known_[cell];
    // A cell that the interface has just left has no potential of its own.
    for (int side = 0; known_[cell] == 0 && side < 4; ++side) {
      const Cell other = mesh.cells.neighbour[side][cell];
      if (other != no_cell) sum += potential_[other], count += known_[other];
    }
    if (count > 0) gain[cell] += sum / count * rise;
  }
}

}  // namespace velia
