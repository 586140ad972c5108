#include "solver/regridding/initial_state.hpp"

#include "physics/flow/formula.hpp"
#include "physics/flow/on_faces.hpp"
#include "physics/interface/near_shapes.hpp"
#include "physics/interface/shape_fraction.hpp"
#include "physics/solid/cut_mesh.hpp"
#include "solver/boundaries/inflow.hpp"
#include "solver/mixture/mixture.hpp"
#include "solver/regridding/refinement.hpp"
#include "solver/regridding/workload.hpp"
#include "solver/solid/extension.hpp"
#include "solver/storage/cell_rows.hpp"

namespace velia {
namespace {

// The tracer T's share of what lies outside the solid's shapes S, or in its holes W:
//   T and (not S or W) = T - (T less W) + (T less S and W).
double share_of_fluid(const Tracer& tracer, const Solid& solid, const Grid& grid, Square square) {
  std::vector<Shape> cut_out = tracer.without;
  const auto less = [&](const std::vector<Shape>& shapes) {
    cut_out.insert(cut_out.end(), shapes.begin(), shapes.end());
    return shape_fraction(tracer.shapes, grid, square, cut_out);
  };
  const double whole = less({});
  const double less_holes = less(solid.without);
  const double less_both = less(solid.shapes);
  const double fluid = 1 - shape_fraction(solid.shapes, grid, square, solid.without);
  if (fluid < 1e-6) return whole;
  const double share = (whole - less_holes + less_both) / fluid;
  return share < 1e-7 ? 0 : share > 1 - 1e-7 ? 1 : share;
}

void fill_fraction(Flow& flow, std::size_t k) {
  const Mesh& mesh = flow.mesh;
  const Tracer& tracer = flow.problem.tracers[k];
  NearShapes near(tracer, mesh.grid());
  for (const Cell cell : mesh.cells.owned) {
    const Square square = mesh.cells.square[cell];
    const Tracer& part = near(square);
    flow.fractions[k][cell] = flow.cut.is_whole(cell)
                                  ? shape_fraction(part, mesh.grid(), square)
                                  : share_of_fluid(part, *flow.problem.solid, mesh.grid(), square);
  }
}

// Each face gets the momentum of the tracers in its control volume.
void fill_fields(Flow& flow) {
  const Mesh& mesh = flow.mesh;
  const Problem& problem = flow.problem;
  clear_fields(flow);
  flow.inflow.clear();
  cut_new_mesh(flow);
  for (std::size_t k = 0; k < problem.tracers.size(); ++k) fill_fraction(flow, k);
  for (const DeclaredCellField& field : flow.cell_fields) {
    if (!field.start) continue;
    for (const Cell cell : mesh.cells.owned) (*field.values)[cell] = field.start(mesh.cells.square[cell]);
  }
  exchange_fields(flow);
  if (problem.solid) {
    for (CellField& fraction : flow.fractions) extend_into_solid(flow, fraction);
  }

  Scratch scratch(mesh);
  Mixture mixture(scratch);
  mixture.remesh(flow);
  for (const int axis : {0, 1}) {
    const Formula background(problem.initial_velocity[axis]);
    for (const Face face : mesh.faces.whole_along[axis]) {
      if (mixture.free[face] == 0) continue;
      double momentum = 0;
      double mass = 0;
      for (const Cell cell : {mesh.faces.minus[face], mesh.faces.plus[face]}) {
        mass += mixture.density[cell] * mesh.cells.volume[cell];
        for (std::size_t k = 0; k < problem.tracers.size(); ++k) {
          const Tracer& tracer = problem.tracers[k];
          momentum += tracer.fluid.density * tracer.velocity[axis] * flow.fractions[k][cell] *
                      mesh.cells.volume[cell];
        }
      }
      flow.velocity[face] = momentum / mass + background(mesh.centre(face), 0);
    }
  }
  if (problem.supplied_velocity) {
    const FaceField supplied = on_faces(problem.supplied_velocity, mesh, mesh.faces.whole, 0);
    for (const Face face : mesh.faces.whole)
      flow.velocity[face] += mixture.free[face] != 0 ? supplied[face] : 0;
  }
  Inflow(problem).remesh(flow);
  for (const InflowFace& entry : flow.inflow) flow.velocity[entry.face] = entry.velocity;
  interpolate_halves(mesh.junctions, mixture.evenness, flow.velocity);
  mesh.face_halo.exchange_fields(flow.velocity);
  if (problem.solid) extend_motion_into_solid(flow);
}

/// Or the floor's, if there are none.
double mean_height_of_density_jumps(const Flow& flow) {
  const auto& faces = flow.mesh.faces;
  const double floor = flow.problem.domain.origin.y;
  std::array<double, 2> sums{};
  for (const Face face : faces.owned) {
    const double jump =
        flow.open_area(face) * std::abs(flow.density(faces.plus[face]) - flow.density(faces.minus[face]));
    sums[0] += jump;
    sums[1] += jump * (flow.mesh.centre(face).y - floor);
  }
  flow.mesh.communicator().sum(sums);
  return floor + (sums[0] > 0 ? sums[1] / sums[0] : 0);
}

}  // namespace

void set_initial_state(Forest& forest, Flow& flow, double step) {
  if (flow.problem.solid && flow.problem.solid->moves())
    flow.solid.velocity = Formula(flow.problem.solid->velocity)({}, 0);
  const auto start_on_new_mesh = [&] {
    flow.mesh.rebuild(forest);
    fill_fields(flow);
  };
  fill_fields(flow);
  for (;;) {
    std::vector<Mark> marks = mark_cells(flow, 0, mesh_tolerance(flow, step));
    std::replace(marks.begin(), marks.end(), Mark::coarsen, Mark::keep);
    const std::int64_t before = forest.global_size();
    forest.adapt(marks);
    if (forest.global_size() == before) break;
    forest.partition();
    start_on_new_mesh();
  }
  if (forest.communicator().size() > 1) {
    std::vector<double> no_rows;
    forest.partition(workloads(flow, step), no_rows, 0);
    start_on_new_mesh();
  }
  flow.peak_speed = 0;  // the coarse meshes on the way may have misjudged it
  flow.datum = mean_height_of_density_jumps(flow);
}

}  // namespace velia
