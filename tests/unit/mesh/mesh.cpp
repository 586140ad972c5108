#include "mesh/mesh.hpp"
#include "tests/unit/catch.hpp"
#include "tests/unit/mesh/roughen.hpp"

using namespace velia;

TEST_CASE("the tables of a random mesh obey Gauss's theorem") {
  const Geometry geometry = GENERATE(Geometry::planar, Geometry::axisymmetric);
  const unsigned seed = GENERATE(1, 2, 3);
  const Grid grid({geometry, {0, -1}, {1, 1.5}});
  Forest forest(grid, Communicator::self(), 2);
  roughen(forest, seed, 6);
  const Mesh mesh(forest);
  REQUIRE(mesh.junctions.size() > 10);

  // u = (x, 3 y) has the divergence 4 in the plane and 5 about the axis.
  FaceField velocity(mesh.faces.all.last);
  for (const Face face : mesh.faces.whole) {
    velocity[face] = mesh.faces.axis(face) == 0 ? mesh.centre(face).x : 3 * mesh.centre(face).y;
  }
  interpolate_halves(mesh.junctions, PairField(mesh.cells.pairs(), 1), velocity);
  double volume = 0;
  for (const Cell cell : mesh.cells.owned) {
    double outflow = 0;
    for (int side = 0; side < 4; ++side) {
      const Face face = mesh.cells.face[side][cell];
      outflow += outward(side) * velocity[face] * mesh.faces.area[face];
    }
    REQUIRE(outflow / mesh.cells.volume[cell] == Approx(grid.axisymmetric() ? 5 : 4));
    volume += mesh.cells.volume[cell];
  }
  CHECK(volume == Approx(grid.axisymmetric() ? 0.75 : 1.5));
}

TEST_CASE("a forest is rebuilt from its leaves, and refuses leaves that leave a hole") {
  const Grid grid({Geometry::planar, {}, {3, 1}});
  Forest forest(grid, Communicator::self(), 1);
  roughen(forest, 4, 6);
  std::vector<Square> leaves = forest.leaves();
  CHECK(Forest(grid, Communicator::self(), leaves).leaves() == leaves);
  leaves.pop_back();
  CHECK_THROWS_WITH(Forest(grid, Communicator::self(), leaves), ContainsSubstring("do not fill"));
}
