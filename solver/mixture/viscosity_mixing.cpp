// A layer of two fluids stretches with their mean viscosity and shears with their mean fluidity. A grid's
// cells and vertices each see both kinds of strain where the interface slopes, so neither mean can serve: at
// a large ratio the one stiffens a cell and a half of the thin fluid, and the other softens as much of the
// thick one. Instead a stress belongs to the fluid in which it lies. That ties to the thick fluid just those
// faces that it wets, and errs as often to one side as to the other.
#include "solver/mixture/viscosity_mixing.hpp"

#include <algorithm>

#include "physics/interface/components.hpp"
#include "physics/interface/fraction_view.hpp"
#include "solver/mixture/film_friction.hpp"

namespace velia {
namespace {

/// A cell counts as holding a fluid from this share on.
constexpr double least_share = 0.01;

double viscosity_of(const Fluid& fluid) { return std::max(fluid.viscosity, 1e-100); }

/// Two fluids, by their viscosities.
struct Pair {
  double thin;
  double thick;
  double weak_tie;
};

// The part of its mean viscosity that a cell keeps with no corner in the thick fluid. That stiffens the thin
// fluid there, so it is no more than two things need. Tension must not shake the thick fluid in such a cell,
// which takes a viscosity in proportion to tension time / size, until the time is that in which tension moves
// the thick fluid itself. And the cell's kinematic viscosity must not fall far under both fluids', or a body
// force would drive it far faster than either.
Pair pair_of(double thin, double thick, double thick_over_thin_density, double tension_viscosity) {
  const double kinematic_ratio = thin / thick * thick_over_thin_density;
  return {thin, thick,
          std::max(std::min(0.003, 0.01 * tension_viscosity / thick), 0.1 * std::min(kinematic_ratio, 1.0))};
}

double tension_viscosity(const Flow& flow, std::size_t tracer) {
  return flow.problem.tracers[tracer].tension * flow.time / flow.problem.finest_cell();
}

}  // namespace

void MixedViscosity::remesh(const Mesh& mesh) {
  in_cell.resize(mesh.cells.all.last);
  at_vertex.resize(mesh.vertices.all.last);
}

// Each tracer is mixed with the ambient fluid alone. Where several meet, the one that thickens it most and
// the one that thins it most both act.
void MixedViscosity::update(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const Loan loan = scratch_.lend(thick_, wetness_, immersion_, film_, unclaimed_, claim_, cell_thinning_,
                                  vertex_thinning_);
  const double ambient = viscosity_of(flow.problem.ambient);
  each(mesh.cells.leaves, [&](Cell c) { in_cell[c] = ambient, cell_thinning_[c] = 1; });
  each(mesh.vertices.all, [&](Vertex v) { at_vertex[v] = ambient, vertex_thinning_[v] = 1; });
  unloaded.clear();
  const Loan for_films = thin_film_.begin(flow, scratch_);
  const Problem& problem = flow.problem;
  if (problem.has_flow_curves() || !problem.touches.empty()) find_local_viscosities(flow);
  Phase touching;
  for (std::size_t k = 0; k < flow.fractions.size(); ++k) {
    if (problem.touches_any(k)) {
      touching.push_back(k);
    } else if (!problem.tracers[k].fluid.curve && !problem.ambient.curve) {
      mix_uniform(flow, k);
    } else if (problem.tracers[k].fluid.curve != problem.ambient.curve) {
      mix_varying(flow, {k});
    }
  }
  if (!touching.empty()) mix_varying(flow, touching);
  each(mesh.cells.leaves, [&](Cell c) { in_cell[c] *= cell_thinning_[c]; });
  each(mesh.vertices.all, [&](Vertex v) { at_vertex[v] *= vertex_thinning_[v]; });
  thin_film_.laminate(flow, local_, in_cell, at_vertex, immersion_);
  lubricate_wall(flow, at_vertex);
  mesh.fill_pairs(in_cell);
}

void MixedViscosity::find_local_viscosities(const Flow& flow) {
  local_.resize(flow.fractions.size() + 1);
  for (std::size_t k = 0; k < flow.fractions.size(); ++k)
    find_local_viscosity(flow, flow.problem.tracers[k].fluid, flow.fractions[k], scratch_, local_[k]);
  flow.find_ambient_share(thick_);
  find_local_viscosity(flow, flow.problem.ambient, thick_, scratch_, local_.back());
  in_cell = local_.back().in_cell;
  at_vertex = local_.back().at_vertex;
}

void MixedViscosity::mix_uniform(const Flow& flow, std::size_t tracer) {
  const Fluid& own = flow.problem.tracers[tracer].fluid;
  const Fluid& ambient = flow.problem.ambient;
  if (viscosity_of(own) == viscosity_of(ambient)) return;
  const bool is_thick = own.viscosity > ambient.viscosity;
  const Fluid& thin = is_thick ? ambient : own;
  const Fluid& thick = is_thick ? own : ambient;
  const Pair pair = pair_of(viscosity_of(thin), viscosity_of(thick), thick.density / thin.density,
                            tension_viscosity(flow, tracer));
  find_thick_share(flow, {tracer}, is_thick);
  mix(
      flow, [pair](auto) { return pair; }, [viscosity = viscosity_of(ambient)](auto) { return viscosity; });
}

// It may be the thicker fluid in one place and the thinner in another, so it is mixed as both.
void MixedViscosity::mix_varying(const Flow& flow, const Phase& phase) {
  const Fluid& ambient = flow.problem.ambient;
  LocalViscosity blend;
  if (phase.size() > 1) blend_viscosities(flow, phase, local_, blend);
  const LocalViscosity& own = phase.size() > 1 ? blend : local_[phase.front()];
  const LocalViscosity& around = local_.back();
  for (const bool is_thick : {true, false}) {
    double density_ratio = 0;
    double tension = 0;
    for (const std::size_t k : phase) {
      const Fluid& thin = is_thick ? ambient : flow.problem.tracers[k].fluid;
      const Fluid& thick = is_thick ? flow.problem.tracers[k].fluid : ambient;
      if (thick.greatest_viscosity() <= thin.least_viscosity()) continue;
      density_ratio = std::max(density_ratio, thick.density / thin.density);
      tension = std::max(tension, tension_viscosity(flow, k));
    }
    if (density_ratio == 0) continue;
    find_thick_share(flow, phase, is_thick);
    const auto pair_at = [&](auto place) {
      return pair_of(is_thick ? around[place] : std::min(own[place], around[place]),
                     is_thick ? std::max(own[place], around[place]) : around[place], density_ratio, tension);
    };
    mix(flow, pair_at, [&](auto place) { return around[place]; });
  }
}

void MixedViscosity::find_thick_share(const Flow& flow, const Phase& phase, bool is_thick) {
  const Range<Cell> cells = flow.mesh.cells.all;
  CellField& part = unclaimed_;
  for (const std::size_t k : phase) {
    CellField& share = k == phase.front() ? thick_ : part;
    each(cells, [&](Cell c) { share[c] = flow.fractions[k][c]; });
    if (is_thick) thin_film_.let_go(flow, k, share);
    if (k != phase.front()) each(cells, [&](Cell c) { thick_[c] = std::min(thick_[c] + part[c], 1.0); });
  }
  if (!is_thick) each(cells, [&](Cell c) { thick_[c] = 1 - thick_[c]; });
}

template <class Pairs, class Ambient>
void MixedViscosity::mix(const Flow& flow, Pairs pair_at, Ambient ambient) {
  find_immersion(flow.mesh);
  let_go_of_open_sides(flow);
  mix_in_cells(flow.mesh, pair_at, ambient);
  mix_at_vertices(flow.mesh, pair_at, ambient);
}

// A vertex lies in a fluid if all four of its cells hold some. The change is gradual, so that no face gets
// more than four times the thick fluid's viscosity for its mass.
void MixedViscosity::find_immersion(const Mesh& mesh) {
  const auto& faces = mesh.faces;
  each(faces.whole, [&](Face f) {
    const double minus = thick_[faces.minus[f]];
    const double plus = thick_[faces.plus[f]];
    wetness_[f] = std::min(std::min(minus, plus) * (1 / least_share), std::min(2 * (minus + plus), 1.0));
  });
  const auto& edge = mesh.vertices.edge;
  each(mesh.vertices.all, [&](Vertex v) {
    immersion_[v] = std::min(std::min(wetness_[edge[0][0][v]], wetness_[edge[0][1][v]]),
                             std::min(wetness_[edge[1][0][v]], wetness_[edge[1][1][v]]));
  });
  for (const Junction& j : mesh.junctions) {
    const double share = std::min({thick_[j.fine[0]], thick_[j.fine[1]], thick_[j.coarse]});
    immersion_[j.hanging] = std::min(4 * share, 1.0);
  }
}

// The stress on an open side is that of a stream that goes on beyond it, and a wall bears its force. A body
// that touches no wall has only the thin fluid to bear it, and its own viscosity there would fling it
// sideways.
void MixedViscosity::let_go_of_open_sides(const Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const auto& boundaries = flow.problem.boundaries;
  if (std::ranges::none_of(boundaries, &Boundary::is_open)) return;
  std::array<double, 2> meets{};  // whether the thick and the thin fluid reach an open side
  for (const auto [face, cell, side] : mesh.boundary) {
    if (!boundaries[side].is_open()) continue;
    if (thick_[cell] >= least_share) meets[0] = 1;
    if (thick_[cell] < least_share) meets[1] = 1;
  }
  mesh.communicator().max(meets);
  if (meets[0] * meets[1] == 0) return;

  const Components bodies(mesh, thick_, least_share);
  std::vector<double> held(bodies.count, 0);
  const auto hold = [&](Cell cell) {
    if (bodies.body[cell] != Components::none) held[bodies.body[cell]] = 1;
  };
  for (const auto [face, cell, side] : mesh.boundary) {
    if (!boundaries[side].is_open()) hold(cell);
  }
  for (const Cell cell : flow.cut.band) {
    if (!flow.cut.is_whole(cell)) hold(cell);
  }
  mesh.communicator().max(held);
  for (const auto [face, cell, side] : mesh.boundary) {
    if (bodies.body[cell] == Components::none || held[bodies.body[cell]] != 0) continue;
    immersion_[mesh.faces.start[face]] = immersion_[mesh.faces.end[face]] = 0;
    if (mesh.faces.owned.contains(face) && std::ranges::count(unloaded, face, &BoundaryFace::face) == 0)
      unloaded.push_back({face, cell, side});
  }
}

// With two corners in the thick fluid a cell has the mean viscosity, which is exact for a level layer that
// stretches. With fewer, that would tie faces that lie wholly in the thin fluid.
template <class Pairs, class Ambient>
void MixedViscosity::mix_in_cells(const Mesh& mesh, Pairs pair_at, Ambient ambient) {
  const auto& corner = mesh.cells.corner;
  each(mesh.cells.leaves, [&](Cell c) {
    const Pair pair = pair_at(c);
    const double a = immersion_[corner[0][c]], b = immersion_[corner[1][c]];
    const double p = immersion_[corner[2][c]], q = immersion_[corner[3][c]];
    const double second_deepest =
        std::max(std::min(std::max(a, b), std::max(p, q)), std::max(std::min(a, b), std::min(p, q)));
    const double weight = std::max(std::min(thick_[c], second_deepest), pair.weak_tie * thick_[c]);
    const double viscosity = pair.thin + weight * (pair.thick - pair.thin);
    in_cell[c] = std::max(in_cell[c], viscosity);
    cell_thinning_[c] = std::min(cell_thinning_[c], viscosity * (1 / ambient(c)));
  });
}

// The first vertices outside the thick fluid carry the resistance of all the thin fluid between them and the
// interface, which is exact for a level layer that shears.
template <class Pairs, class Ambient>
void MixedViscosity::mix_at_vertices(const Mesh& mesh, Pairs pair_at, Ambient ambient) {
  each(mesh.vertices.all, [&](Vertex v) {
    const Pair pair = pair_at(v);
    film_[v] = (1 - immersion_[v]) * pair.thin / (pair.thin + immersion_[v] * (pair.thick - pair.thin));
  });
  const auto& corner = mesh.cells.corner;
  each(mesh.cells.leaves, [&](Cell c) {
    const double a = film_[corner[0][c]], b = film_[corner[1][c]];
    const double p = film_[corner[2][c]], q = film_[corner[3][c]];
    unclaimed_[c] = (1 - thick_[c] - (a + b + p + q) / 4) / std::max(a * a + b * b + p * p + q * q, 1.0);
  });
  mesh.fill_pairs(unclaimed_);
  FaceField& both_sides = wetness_;
  each(mesh.faces.whole_along[0],
       [&](Face f) { both_sides[f] = unclaimed_[mesh.faces.minus[f]] + unclaimed_[mesh.faces.plus[f]]; });
  const auto& edge = mesh.vertices.edge[0];
  each(mesh.vertices.all,
       [&](Vertex v) { claim_[v] = film_[v] * (both_sides[edge[0][v]] + both_sides[edge[1][v]]); });
  for (const Junction& j : mesh.junctions) claim_[j.hanging] = 0;  // it has no four cells
  each(mesh.vertices.all, [&](Vertex v) {
    const Pair pair = pair_at(v);
    const double thick_fluidity = 1 / pair.thick;
    const double extra_fluidity = 1 / pair.thin - thick_fluidity;
    const double viscosity = 1 / (thick_fluidity + extra_fluidity * film_[v] * std::max(1 + claim_[v], 0.25));
    at_vertex[v] = std::max(at_vertex[v], viscosity);
    vertex_thinning_[v] = std::min(vertex_thinning_[v], viscosity * (1 / ambient(v)));
  });
}

}  // namespace velia
