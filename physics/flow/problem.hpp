#pragma once

#include <array>
#include <functional>
#include <limits>
#include <memory>
#include <numbers>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "mesh/grid.hpp"
#include "physics/flow/fluid.hpp"

// A two-phase flow problem, as the solver sees it. Values are in any consistent units; case files give SI.

namespace velia {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

inline constexpr double right_angle = std::numbers::pi / 2;

class Formula;

/// A vector field as two formulas in x, y and t (r and z are other names for x and y). Empty means zero.
using VectorFormula = std::array<std::string, 2>;

/// A vector field that a program supplies, at many points and one time. Ranks call it apart from each other.
using VectorFunction = std::function<std::vector<Vec2>(std::span<const Vec2>, double)>;

/// An ellipse in the plane, or the spheroid that it sweeps about the axis.
struct Spheroid {
  Vec2 centre;
  Vec2 semi_axes;
};

/// Everything between `bottom` and the surface y = top + amplitude cos(2 pi (x - crest) / wavelength).
struct Layer {
  double bottom = -unlimited;
  double top = 0;
  double amplitude = 0;
  double wavelength = 1;
  double crest = 0;
};

/// A rectangle in the plane, or the cylinder or tube that it sweeps about the axis.
struct Rectangle {
  Vec2 lower;
  Vec2 upper;
};

/// Wherever a formula is positive at time 0.
struct Implicit {
  std::shared_ptr<const Formula> inside;
};

using Shape = std::variant<Spheroid, Layer, Rectangle, Implicit>;

/// The part of an inflow side through which a tracer enters.
struct Inlet {
  Side side = south;
  std::string inside;  ///< a formula in x, y and t that is positive there
};

/// An insoluble one, which multiplies the tension by 1 + elasticity ln(1 - coverage): Langmuir's law.
struct Surfactant {
  double coverage = 0;  ///< at the start, as a part of the most that the interface can hold
  double elasticity = 0;
  double diffusivity = 0;        ///< along the interface
  std::string coverage_formula;  ///< in x and y, in place of that number
};

/// A body of fluid with an interface of its own. Distinct tracers never coalesce.
struct Tracer {
  std::string name;
  Fluid fluid;
  double tension = 0;          ///< against the ambient fluid; where it varies, the greatest
  Vec2 velocity;               ///< at the start
  std::vector<Shape> shapes;   ///< their union is the tracer at the start
  std::vector<Shape> without;  ///< cut out of that
  std::vector<Inlet> inlets;
  std::array<std::optional<double>, 4> contact_angles;  ///< by Side: its own, in place of the wall's
  std::string tension_formula;  ///< in x, y and t; empty if the clean tension is uniform
  std::optional<Surfactant> surfactant;

  bool has_varying_tension() const { return surfactant || !tension_formula.empty(); }
};

/// Two tracers that meet with a tension of their own, and with no film between them.
struct Touch {
  std::size_t first;
  std::size_t second;
  double tension;

  bool has(std::size_t tracer) const { return tracer == first || tracer == second; }
};

/// Gravity that changes in time.
struct VaryingGravity {
  std::string formula;   ///< in t
  double strongest = 0;  ///< the greatest size that it has in the run
};

/// A passive scalar: the flow carries it and it diffuses, alike in all fluids, but it acts on nothing.
struct Scalar {
  std::string name;
  double diffusivity = 0;
  std::string initial;                                ///< a formula in x and y
  std::array<std::optional<std::string>, 4> on_side;  ///< by Side: the value that it holds, in x, y and t
};

/// The angles between which a contact line is pinned, in radians through the tracer.
struct Hysteresis {
  double receding;
  double advancing;
};

/// The model of the gas film on the axis, where it is thinner than the mesh.
struct FilmModel {
  double mean_free_path = 0;
  double hamaker = 0;
  bool merge = true;  ///< whether two bodies of one liquid join where it breaks
};

/// A rigid body that moves along y, if at all.
struct Solid {
  enum class Motion { fixed, driven, free };
  std::string name;
  std::vector<Shape> shapes;   ///< their union is the solid at the start
  std::vector<Shape> without;  ///< cut out of that
  Motion motion = Motion::fixed;
  double density = 0;    ///< when free
  std::string velocity;  ///< along y, as a formula in t: at the start when free, and always when driven
  double contact_angle = right_angle;  ///< in radians, through the tracers
  double slip_length = 0;              ///< Navier's
  std::optional<Hysteresis> hysteresis;

  bool is_free() const { return motion == Motion::free; }
  bool moves() const { return motion != Motion::fixed; }
};

struct Boundary {
  enum class Kind { slip, no_slip, open, inflow };
  Kind kind = Kind::slip;              ///< the axis is a slip wall, and a periodic side's kind has no effect
  double wall_speed = 0;               ///< of a no-slip wall along itself, towards +x or +y
  double slip_length = 0;              ///< Navier's, of a no-slip wall
  double contact_angle = right_angle;  ///< of a wall or an inflow, in radians through the tracer
  VectorFormula velocity;              ///< of an inflow
  std::optional<Hysteresis> hysteresis;
  // An open side holds the ambient fluid's hydrostatic pressure, unless one of these is set.
  bool holds_start_pressure = false;    ///< the hydrostatic one of all fluids as they start
  std::optional<std::string> pressure;  ///< a formula in x, y and t
  double absorber = 0;  ///< the width of a beach before the left or right side, on which waves die

  bool is_open() const { return kind == Kind::open; }
  bool is_inflow() const { return kind == Kind::inflow; }
  /// Whether it prescribes the velocity along itself.
  bool grips() const { return kind == Kind::no_slip || is_inflow(); }
};

/// A rectangle with level limits of its own. A cell that overlaps several regions gets the highest
/// min_level; the lowest max_level applies to cells wholly inside. min_level wins a conflict.
struct Region {
  Vec2 lower{-unlimited, -unlimited};
  Vec2 upper{unlimited, unlimited};
  int min_level = 0;
  int max_level = deepest_level;
};

/// Interfaces are always at the finest level that their place allows.
struct Refinement {
  int min_level = 4;  ///< lowered to max_level where that is less
  int max_level = 9;
  /// A cell is split while its estimated interpolation error in velocity exceeds this speed. Empty means
  /// one in proportion to the flow's own.
  std::optional<double> velocity_error = unlimited;
  /// A cell is split while its vorticity times its size exceeds this speed.
  double vorticity_error = unlimited;
  std::vector<Region> regions;
};

struct Numerics {
  /// The largest part of a cell's volume that passes through it in a step; up to 0.5.
  double cfl = 0.45;
  /// The step over the capillary limit sqrt(mean density dx^3 / (pi tension)).
  double capillary_factor = 1.4;
  double max_step = unlimited;
  double step_factor = 1;   ///< multiplies the step, whatever sets it
  bool shortcuts = true;    ///< whether accuracy may be traded for speed
  double tolerance = 1e-5;  ///< of the pressure solve: the relative change of a cell's volume in a step
  /// PETSc options. The solvers have the prefixes pressure_ and viscous_: "-pressure_pc_type hypre".
  std::string petsc_options;
};

struct Problem {
  Domain domain;
  std::array<Boundary, 4> boundaries;  ///< indexed by Side
  double gravity = 0;                  ///< towards -y; where it varies, the part that has potential energy
  std::optional<VaryingGravity> varying_gravity;
  Fluid ambient;
  std::vector<Tracer> tracers;
  std::vector<Touch> touches;  ///< each tracer that is in one has one with every other such tracer
  std::optional<Solid> solid;
  std::optional<FilmModel> film;
  std::vector<Scalar> scalars;                           ///< none with a solid
  VectorFormula initial_velocity;                        ///< added to the tracers' own
  VectorFormula body_force;                              ///< per unit mass
  VectorFunction supplied_velocity;                      ///< if any, added to the initial one
  std::shared_ptr<const VectorFunction> supplied_force;  ///< likewise; its owner may change it between steps
  Refinement refinement;
  Numerics numerics;
  double end_time = 1;
  /// Steps land exactly on end_time and on the multiples of this, save one a quarter step from end_time.
  double frame_interval = unlimited;

  double finest_cell() const { return std::min(domain.size.x, domain.size.y) / (1 << refinement.max_level); }
  bool has_supplied_force() const { return supplied_force && *supplied_force; }
  double strongest_gravity() const { return varying_gravity ? varying_gravity->strongest : gravity; }
  /// The greatest kinematic viscosity among the fluids at rest.
  double greatest_diffusivity() const;
  /// Whether it only marks ambient fluid, and so has no effect on the flow.
  bool is_dye(const Tracer& tracer) const {
    return tracer.fluid == ambient && tracer.tension == 0 && !touches_any(&tracer - tracers.data());
  }
  bool has_flow_curves() const;
  bool has_polymers() const;
  bool has_absorbers() const { return boundaries[west].absorber + boundaries[east].absorber > 0; }

  bool touches_any(std::size_t tracer) const;
  // The energy of the interfaces is that of each tracer's outline and that of each touching pair's joint one,
  // with these tensions. Every interface lies on two outlines, whose tensions add up to its own.
  double outline_tension(std::size_t tracer) const;
  double outline_tension(const Touch& pair) const {
    return (tracers[pair.first].tension + tracers[pair.second].tension - pair.tension) / 2;
  }

  /// Whether any tracer is more than a dye.
  bool has_interfaces() const;
  double contact_angle(std::size_t tracer, int side) const {
    return tracers[tracer].contact_angles[side].value_or(boundaries[side].contact_angle);
  }
  /// Whether the side is no mirror to the tracer's interface.
  bool has_contact_angle(std::size_t tracer, int side) const {
    return contact_angle(tracer, side) != right_angle || boundaries[side].hysteresis.has_value();
  }
  /// How much denser than the ambient fluid a tracer is.
  double excess_density(std::size_t tracer) const { return tracers[tracer].fluid.density - ambient.density; }
  /// A tracer's weight less its buoyancy, per unit volume, in the steady gravity.
  double excess_weight(std::size_t tracer) const { return excess_density(tracer) * gravity; }
};

}  // namespace velia
