#include "solver/terms/wall_holds.hpp"

#include "physics/interface/shape_fraction.hpp"
#include "physics/solid/cut_mesh.hpp"
#include "tests/unit/catch.hpp"

using namespace velia;

namespace {

constexpr int level = 5;
constexpr double cell = 1.0 / (1 << level);

/// On a slightly wavy layer of water, so many cells deep, over a wall or over a solid floor.
double hold_on_layer(double depth, bool on_solid) {
  const double floor = on_solid ? 6.3 * cell : 0;
  const std::vector<Shape> layer{Layer{.top = floor + depth * cell, .amplitude = cell / 20, .wavelength = 1}};
  Problem problem{.domain = {Geometry::planar},
                  .ambient = {1e-3, 1e-5},
                  .tracers = {{.fluid = {1, 1e-3}, .tension = 1}},
                  .refinement = {.min_level = level, .max_level = level}};
  problem.boundaries[south].kind = Boundary::Kind::no_slip;
  if (on_solid) problem.solid = Solid{.shapes = {Layer{.top = floor}}};
  const Forest forest(Grid(problem.domain), Communicator::world(), level);
  Flow flow(problem, forest);
  cut_new_mesh(flow);
  const Mesh& mesh = flow.mesh;
  flow.fractions[0] = CellField(mesh.cells.all.last);
  for (const Cell c : mesh.cells.leaves)
    flow.fractions[0][c] = shape_fraction(layer, mesh.grid(), mesh.cells.square[c]);
  return find_wall_holds(flow)[0].layer;
}

}  // namespace

TEST_CASE("A surface lets go of a deepening layer gradually", "[ranks]") {
  const bool on_solid = GENERATE(false, true);
  // It fades over a cell, so by 0.05 between samples. A crest that enters a new cell adds its height.
  constexpr double stride = 0.05;
  double before = hold_on_layer(2, on_solid);
  CHECK(before > 0.99);
  for (int n = 1; n <= 80; ++n) {
    const double hold = hold_on_layer(2 + n * stride, on_solid);
    CHECK(hold == Approx(before).margin(2 * stride));
    before = hold;
  }
  CHECK(before == 0);
}
