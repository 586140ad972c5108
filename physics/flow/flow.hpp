#pragma once

#include <vector>

#include "mesh/mesh.hpp"
#include "physics/flow/accounts.hpp"
#include "physics/flow/cut_cells.hpp"
#include "physics/flow/declared_fields.hpp"
#include "physics/flow/gas_film.hpp"
#include "physics/flow/problem.hpp"

namespace velia {

/// Fractions this near to 0 or 1 are rounding errors.
inline constexpr double rounded_fraction = 1e-12;

/// What an inflow side prescribes on one of its faces.
struct InflowFace : BoundaryFace {
  double velocity = 0;        ///< the mean normal one, in the middle of the coming step
  std::vector<double> share;  ///< by tracer: its part of the flux then
  std::array<double, 2>
      along{};  ///< the velocity along the side at the face's start and end, at the flow's time
};

/// A contact line on a surface with hysteresis.
struct ContactPin {
  static constexpr int on_solid = 4;

  int tracer;
  int surface;  ///< a Side, or on_solid
  Vec2 place;   ///< less the way that its surface has gone
  Vec2 towards_dry;
  double angle;  ///< that it has now
};

/// A tension that varies along an interface.
struct LocalTension {
  CellField value;         ///< in the interface's cells, and 0 elsewhere
  double mean_energy = 0;  ///< the interface's free energy over its area
};

/// The components of a symmetric tensor. The third direction is around the axis, or out of the plane.
enum Component { xx, yy, xy, hoop };
inline constexpr auto polymer_stress_names = std::to_array<std::string_view>(
    {"polymer_stress_xx", "polymer_stress_yy", "polymer_stress_xy", "polymer_stress_hoop"});

/// The state of a flow: all that one step hands to the next. Ghosts, pairs and halves are up to date.
///
/// Velocities are normal to the faces, and half a step ahead of the fractions.
struct Flow {
  Flow(Problem posed, const Forest& forest);
  Flow(const Flow&) = delete;
  Flow& operator=(const Flow&) = delete;

  Problem problem;
  Mesh mesh;
  double time = 0;
  double gravity;        ///< at that time
  double step = 0;       ///< the length of the coming step
  double landing = 0;    ///< the next frame or end time, which is a whole number of such steps away
  double crossings = 0;  ///< the cells that the fastest fluid crosses in this step
  double capillary_step =
      0;  ///< the capillary limit that this step needs, which flow past the mesh lengthens
  /// The y from which hydrostatic pressure is counted. Near the interfaces it keeps the pressure's jumps
  /// small.
  double datum = 0;
  double peak_speed = 0;  ///< the greatest that flow_scale()'s has been at a review of the mesh

  std::vector<CellField> fractions;  ///< of each cell's fluid volume, by tracer
  CellField pressure;                ///< less the hydrostatic part: p + density gravity (y - datum)
  CellField pressure_trend;          ///< its rate of change, for the next solve's first guess
  FaceField velocity;                ///< at time + step / 2
  FaceField acceleration;            ///< the velocity's rate of change
  FaceField forcing;                 ///< the part of that due to pressure, tension and gravity

  /// These, and those that optional terms add before the flow starts or is restored.
  std::vector<DeclaredCellField> cell_fields;
  std::vector<DeclaredFaceField> face_fields;

  /// By tracer: the part of its volume that it owes to what the pressure solves left of the divergence.
  std::vector<double> dilation;

  // What optional terms tell the rest. Each is empty or neutral without its term.
  std::vector<LocalTension> local_tensions;  ///< by tracer
  std::array<CellField, 4> polymer_stress;   ///< by Component
  double thickening = 1;                     ///< the greatest kinematic viscosity, over the greatest at rest
  Accounts accounts;
  GasFilm film;
  std::vector<std::string> warnings;  ///< the same on all ranks

  /// Of owned and ghost cells. These follow from the mesh and the time, so they are not stored.
  std::vector<InflowFace> inflow;

  std::vector<ContactPin> pins;  ///< of all ranks

  SolidState solid;
  /// Empty without a solid. Fractions, pressure and velocities go on for one cell into it, for stencils to
  /// read and for the cells that it is about to uncover.
  CutCells cut;

  double solid_velocity_now() const { return solid.velocity - step / 2 * solid.acceleration; }
  double fluid_volume(Cell cell) const { return cut.open_share(cell) * mesh.cells.volume[cell]; }

  double aperture(Face face) const { return cut.exist() ? cut.aperture[face] : 1; }
  double open_area(Face face) const { return aperture(face) * mesh.faces.area[face]; }

  double velocity_now(Face face) const { return velocity[face] - step / 2 * acceleration[face]; }

  FaceField velocities_now() const {
    FaceField now(mesh.faces.all.last);
    each(mesh.faces.all, [&](Face f) { now[f] = velocity_now(f); });
    return now;
  }

  /// The mean over a cell, at `time`.
  Vec2 velocity_now(Cell cell) const {
    const auto& face = mesh.cells.face;
    return {(velocity_now(face[west][cell]) + velocity_now(face[east][cell])) / 2,
            (velocity_now(face[south][cell]) + velocity_now(face[north][cell])) / 2};
  }

  /// A tracer's weight less its buoyancy, per unit volume, at the flow's time.
  double excess_weight(std::size_t tracer) const { return problem.excess_density(tracer) * gravity; }

  /// That of a tracer's outline, in one of its cells.
  double tension(std::size_t tracer, Cell cell) const {
    return problem.tracers[tracer].has_varying_tension() ? local_tensions[tracer].value[cell]
                                                         : problem.outline_tension(tracer);
  }

  /// The fractions of two touching tracers together.
  CellField joint_fraction(const Touch& pair) const;
  /// What the tracers that are more than dyes leave to the ambient fluid.
  void find_ambient_share(CellField& share) const;

  void warn(const std::string& text);

  /// The hydrostatic pressure that the flow's own lacks, in fluid of that density.
  double hydrostatic(double fluid_density, double y) const { return -fluid_density * gravity * (y - datum); }

  /// What the output gives for a pressure like the flow's own: the ambient fluid at rest has 0 at y = 0.
  double whole_pressure(double reduced, double fluid_density, double y) const {
    return reduced + hydrostatic(fluid_density, y) - hydrostatic(problem.ambient.density, 0);
  }

  /// Linear in the fractions, so that mass moves exactly as they do.
  double density(Cell cell) const {
    double mixed = problem.ambient.density;
    for (std::size_t k = 0; k < fractions.size(); ++k)
      mixed += problem.excess_density(k) * fractions[k][cell];
    return mixed;
  }

  /// For measurements, at that rate of shear. The solver has a finer rule.
  double mean_viscosity(Cell cell, double rate) const {
    const double ambient = problem.ambient.viscosity_at(rate);
    double mixed = ambient;
    for (std::size_t k = 0; k < fractions.size(); ++k)
      mixed += (problem.tracers[k].fluid.viscosity_at(rate) - ambient) * fractions[k][cell];
    return mixed;
  }

  /// For measurements: the polymers' stress on a side, from the two cells next to it.
  double polymer_stress_on(const BoundaryFace& edge, Component component) const;
};

}  // namespace velia
