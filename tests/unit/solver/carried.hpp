#pragma once

#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <numbers>

#include "physics/interface/shape_fraction.hpp"
#include "solver/regridding/initial_state.hpp"
#include "solver/regridding/refinement.hpp"
#include "solver/regridding/regrid.hpp"
#include "solver/terms/transport.hpp"
#include "tests/unit/catch.hpp"

namespace velia::carried_tracer {

using std::numbers::pi;
using StreamFunction = std::function<double(Vec2)>;

/// One tracer in the unit square, carried by a given flow.
struct Carried {
  Carried(Geometry geometry, const Shape& shape, const Refinement& refinement)
      : forest(Grid({geometry}), Communicator::self(), refinement.min_level),
        flow(
            {.domain = {geometry}, .tracers = {{.name = "dye", .shapes = {shape}}}, .refinement = refinement},
            forest) {
    set_initial_state(forest, flow, flow.step);
  }

  // A face's flux is the difference of the stream function between its ends, so no cell has a divergence.
  void set_velocity(const StreamFunction& stream, double scale = 1) {
    const Mesh& mesh = flow.mesh;
    for (const Face face : mesh.faces.all) {
      const int axis = mesh.faces.axis(face);
      Vec2 half;
      half[1 - axis] = mesh.faces.length[face] / 2;
      const double flux = (axis == 0 ? scale : -scale) *
                          (stream(mesh.centre(face) + half) - stream(mesh.centre(face) - half));
      flow.velocity[face] = mesh.faces.area[face] > 0 ? flux / mesh.faces.area[face] : 0;
    }
  }

  template <class Term>
  double integral(Term term) const {
    return total(flow.mesh.cells.owned, [&](Cell c) { return term(c) * flow.mesh.cells.volume[c]; });
  }
  double volume() const {
    return integral([&](Cell c) { return flow.fractions[0][c]; });
  }

  double largest_divergence() const {
    double largest = 0;
    for (const Cell cell : flow.mesh.cells.owned) {
      const auto flux = [&](Side side) {
        const Face face = flow.mesh.cells.face[side][cell];
        return flow.velocity[face] * flow.mesh.faces.area[face];
      };
      largest = std::max(largest, std::abs(flux(east) - flux(west) + flux(north) - flux(south)) /
                                      flow.mesh.cells.volume[cell]);
    }
    return largest;
  }

  /// Goes out and back in the given time, and returns the misplaced part of the volume.
  double round_trip(const StreamFunction& stream, double duration, const char* name) {
    const int steps = static_cast<int>(duration * (4 << flow.problem.refinement.max_level));
    const double start_volume = volume();
    double drift = 0;
    int regrids = 0;
    Scratch scratch(flow.mesh);
    Transport transport(scratch);
    flow.step = duration / steps;
    for (int step = 0; step < steps; ++step) {
      set_velocity(stream, std::cos(pi * (step + 0.5) / steps));
      FaceField mass_flux(flow.mesh.faces.all.last);
      transport.advance(flow, step % 2, mass_flux);
      if (step % 4 == 0) regrids += regrid(forest, flow, mark_cells(flow, wisp, {})) ? 1 : 0;
      drift = std::max(drift, std::abs(volume() / start_volume - 1));
      const double* fraction = flow.fractions[0].data();
      const auto [least, most] = std::minmax_element(fraction, fraction + flow.mesh.cells.owned.last);
      REQUIRE((*least >= 0 && *most <= 1));
    }
    // Fractions are clipped to [0, 1], so an overshoot would show here.
    CHECK(drift < 1e-10);
    CHECK(regrids > 10);
    const double misplaced = integral([&](Cell c) {
      return std::abs(flow.fractions[0][c] - shape_fraction(flow.problem.tracers[0].shapes, flow.mesh.grid(),
                                                            flow.mesh.cells.square[c]));
    });
    fmt::print("{}, level {}: {} regrids, volume drift {:.1e}, misplaced volume {:.2e}\n", name,
               flow.problem.refinement.max_level, regrids, drift, misplaced / start_volume);
    return misplaced / start_volume;
  }

  Forest forest;
  Flow flow;
};

inline double vortex(Vec2 p) { return std::pow(std::sin(pi * p.x) * std::sin(pi * p.y), 2) / pi; }

}  // namespace velia::carried_tracer
