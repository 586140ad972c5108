#include "solver/flow_solver.hpp"

#include <fmt/format.h>

#include <cmath>

#include "physics/solid/cut_mesh.hpp"
#include "solver/regridding/initial_state.hpp"
#include "solver/regridding/refinement.hpp"
#include "solver/regridding/regrid.hpp"
#include "solver/regridding/workload.hpp"
#include "solver/solid/chambers.hpp"
#include "solver/step_size.hpp"
#include "solver/storage/cell_rows.hpp"
#include "solver/storage/stored_partition.hpp"
#include "solver/time_step.hpp"
#include "support/memory_pages.hpp"

namespace velia {
namespace {

// The mesh is reviewed once the fastest fluid has crossed this many cells, or the velocity has changed by
// this part of itself, or after this many steps, or this many of the longest that the optional terms allow.
constexpr double crossings_between_regrids = 8;
constexpr double renewal_between_regrids = 0.5;
constexpr double most_steps_between_regrids = 100;
constexpr double terms_steps_between_regrids = 3;

std::string dilation_key(const Tracer& tracer) { return fmt::format("dilation_{}", tracer.name); }

}  // namespace

struct FlowSolver::Parts {
  /// `leaves` is a level, or the leaves themselves.
  template <class Leaves>
  Parts(const Problem& problem, Communicator communicator, const Leaves& leaves)
      : forest(Grid(problem.domain), communicator.counted_in(profile.traffic), leaves),
        flow(problem, forest),
        time_step(flow, profile),
        step_size(flow.problem) {
    numerics.slowing.resize(problem.tracers.size());
  }

  void remesh() {
    time_step.remesh();
    watch.remesh(flow);
  }

  void take_fields_from(const Snapshot& snapshot) {
    std::vector<double> rows = snapshot.values;
    if (const auto sizes = stored_partition(snapshot, forest)) {
      forest.restore_partition(*sizes, rows, row_width(flow));
    } else if (forest.communicator().size() > 1) {
      move_to_leaves(forest, rows, flow);
      forest.partition(workloads(flow, flow.step), rows, row_width(flow));
    }
    move_to_leaves(forest, rows, flow);
  }

  void plan_step() {
    step_size.terms_limit = time_step.optional_terms().longest_step();
    step_size.terms_stable = time_step.optional_terms().stable_step();
    step_size.plan(flow);
  }

  bool adapt() {
    time_step.free_scratch();
    staleness = 0;
    flow.solid.meshed_at = shift_to_mesh_for(flow);
    const MeshTolerance tolerance = mesh_tolerance(flow, step_size.fixed_limit());
    numerics.gas_leeway = std::max(numerics.gas_leeway, tolerance.greatest_leeway());
    if (!regrid(forest, flow, mark_cells(flow, wisp, tolerance))) return false;
    ++profile.regrids;
    remesh();
    time_step.clean_after_regrid();
    return true;
  }

  /// Calls visit(name, value) for the numbers that checkpoints of earlier releases lack. A run that resumes
  /// from one keeps the values that they have here.
  template <class Visit>
  void each_optional_number(Visit visit) {
    visit("datum", flow.datum);
    visit("crossings", flow.crossings);
    visit("capillary_step", flow.capillary_step);
    visit("peak_speed", flow.peak_speed);
    visit("peak_motion", step_size.error.peak_motion);
    visit("stirring", step_size.error.stirring);
    visit("ripple_licence", step_size.error.licence);
    visit("accurate_step", step_size.error.longest_step);
    auto limit = static_cast<double>(step_size.limit);
    visit("step_limit", limit);
    step_size.limit = static_cast<Limit>(limit >= 0 && limit < limit_names.size() ? limit : 0);
    numerics.each_number(flow.problem, visit);
    for (const Account account : accounts_of(flow.problem))
      visit(std::string(name_of(account)), flow.accounts[account]);
    for (DeclaredCellField& field : flow.cell_fields) {
      if (field.guides_mesh) visit("peak_range_of_" + field.name, field.peak_range);
    }
  }

  Profile profile;
  Forest forest;
  Flow flow;
  TimeStep time_step;
  StepSize step_size;
  MarginWatch watch;
  NumericsRecord numerics;
  std::int64_t steps = 0;
  std::int64_t cell_steps = 0;
  double staleness = 0;  // the mesh is reviewed at 1
  bool on_frame = true;
  std::optional<double> dissipated = 0;
  double dissipation = 0;  // its rate
};

FlowSolver::FlowSolver(const Problem& problem, Communicator communicator)
    : parts_(std::make_unique<Parts>(problem, communicator,
                                     std::min(problem.refinement.min_level, problem.refinement.max_level))) {
  Parts& p = *parts_;
  set_initial_state(p.forest, p.flow, p.step_size.fixed_limit());
  if (problem.solid) refuse_sealed_chambers(p.flow);
  p.remesh();
  p.step_size.terms_stable = p.time_step.optional_terms().stable_step();
  p.step_size.begin(p.flow);
  p.time_step.project_initial_velocity();
  p.step_size.begin(p.flow);
  p.time_step.start();
  p.dissipation = p.time_step.findings().dissipation;
  p.plan_step();
  p.time_step.free_scratch();
  p.profile = {};
}

FlowSolver::FlowSolver(const Problem& problem, Communicator communicator, const Snapshot& snapshot)
    : parts_(std::make_unique<Parts>(problem, communicator, std::span<const Square>(snapshot.cells))) {
  Parts& p = *parts_;
  Flow& flow = p.flow;
  if (snapshot.columns != column_names(flow))
    throw std::invalid_argument("the stored fields are not those of this case");
  flow.time = snapshot.number("time");
  flow.step = snapshot.number("next_step");
  flow.landing = snapshot.number("next_landing");
  for (std::size_t k = 0; k < problem.tracers.size(); ++k)
    flow.dilation[k] = snapshot.number(dilation_key(problem.tracers[k]));
  p.time_step.optional_terms().at(&Term::restore, snapshot);
  flow.capillary_step = flow.step;
  p.each_optional_number([&](const std::string& name, double& value) {
    if (snapshot.scalars.contains(name)) value = snapshot.number(name);
  });
  p.steps = std::llround(snapshot.number("steps"));
  p.cell_steps = std::llround(snapshot.number("cell_steps"));
  p.staleness = snapshot.number("mesh_staleness");
  p.on_frame = snapshot.number("on_frame") != 0;
  p.dissipated =
      snapshot.scalars.contains("dissipated") ? std::optional(snapshot.number("dissipated")) : std::nullopt;
  if (p.dissipated) p.dissipation = snapshot.number("dissipation");

  p.take_fields_from(snapshot);
  p.remesh();

  const int level_change =
      std::abs(problem.refinement.max_level - static_cast<int>(snapshot.number("max_level")));
  for (int pass = 0; level_change > 0 && pass <= 2 * level_change && p.adapt();) ++pass;
  // The stored step stands unless new limits or a new landing forbid it.
  if (level_change > 0 || !p.step_size.suits(flow, snapshot.number("longest_step"))) p.plan_step();
  p.profile = {};
}

FlowSolver::~FlowSolver() = default;

void FlowSolver::step() {
  Parts& p = *parts_;
  Flow& flow = p.flow;
  const bool lands = flow.landing - flow.time < 1.5 * flow.step;
  // The dissipation is held for a few steps once they are a small part of the run. An odd number sees both
  // sweeps.
  const bool measures =
      p.steps < 500 || p.steps % 7 == 0 || is_creeping(flow) || !flow.problem.numerics.shortcuts;
  p.numerics.note(flow, p.step_size.limit);
  p.time_step.advance(lands ? flow.landing : flow.time + flow.step, static_cast<int>(p.steps % 2), measures);
  p.numerics.creeping += p.time_step.findings().was_creeping ? 1 : 0;
  p.numerics.loosely_solved += p.time_step.findings().was_stiff && flow.problem.numerics.shortcuts ? 1 : 0;
  p.numerics.without_dissipation += measures ? 0 : 1;
  p.step_size.error.note(p.time_step.findings().change, flow.step, flow.problem.numerics.step_factor);
  const double before = p.dissipation;
  if (measures) p.dissipation = p.time_step.findings().dissipation;
  if (p.dissipated) *p.dissipated += flow.step * (before + p.dissipation) / 2;
  p.on_frame = lands;
  p.cell_steps += cells();
  ++p.steps;
  ++p.profile.steps;

  p.profile.timers.time("regrid", [&] {
    if (p.staleness >= 1 || flow.mesh.communicator().any(p.watch.used_up(flow))) p.adapt();
  });
  p.profile.timers.time("step size", [&] {
    p.plan_step();
    p.staleness += std::max(
        {flow.crossings / crossings_between_regrids, p.step_size.error.renewal / renewal_between_regrids,
         1 / most_steps_between_regrids, flow.step / p.step_size.terms_limit / terms_steps_between_regrids});
    // A creeping flow follows its mesh at once, however steady it is, and its step costs far more than a
    // review.
    if (is_creeping(flow)) p.staleness = 1;
  });
  if (lands) p.time_step.free_scratch();
}

const Flow& FlowSolver::flow() const { return parts_->flow; }
double FlowSolver::time() const { return parts_->flow.time; }
bool FlowSolver::finished() const { return time() >= flow().problem.end_time * (1 - 1e-12); }
bool FlowSolver::landed() const { return side_reached(flow()).has_value(); }
bool FlowSolver::on_frame() const { return parts_->on_frame; }
std::optional<double> FlowSolver::dissipated_energy() const { return parts_->dissipated; }
std::int64_t FlowSolver::steps() const { return parts_->steps; }
std::int64_t FlowSolver::cell_steps() const { return parts_->cell_steps; }
std::int64_t FlowSolver::cells() const { return parts_->forest.global_size(); }
const NumericsRecord& FlowSolver::numerics() const { return parts_->numerics; }
const Profile& FlowSolver::profile() const { return parts_->profile; }

Snapshot FlowSolver::snapshot() const {
  parts_->time_step.free_scratch();
  return_free_pages();
  const Parts& p = *parts_;
  const Problem& problem = p.flow.problem;
  Snapshot snapshot{.scalars = {{"time", p.flow.time},
                                {"next_step", p.flow.step},
                                {"next_landing", p.flow.landing},
                                {"longest_step", p.step_size.fixed_limit()},
                                {"max_level", problem.refinement.max_level},
                                {"steps", p.steps},
                                {"cell_steps", p.cell_steps},
                                {"mesh_staleness", p.staleness},
                                {"on_frame", p.on_frame}},
                    .cells = p.forest.leaves(),
                    .columns = column_names(p.flow),
                    .values = pack_rows(p.flow)};
  parts_->each_optional_number(
      [&](const std::string& name, double value) { snapshot.scalars[name] = value; });
  store_partition(p.forest, snapshot);
  p.time_step.optional_terms().at(&Term::store, snapshot);
  for (std::size_t k = 0; k < problem.tracers.size(); ++k)
    snapshot.scalars[dilation_key(problem.tracers[k])] = p.flow.dilation[k];
  if (p.dissipated) snapshot.scalars.insert({{"dissipated", *p.dissipated}, {"dissipation", p.dissipation}});
  return snapshot;
}

}  // namespace velia
