"""Valid cases that mix every feature, one for each seed. A new feature joins them here.

The domain's shorter side is 1, and the densest fluid's density about 1. Bodies have 6 to 9 cells a radius,
and a run lasts until its fastest drive has moved them by a good part of that.
"""
import math
import random

from case_model import Body, Case, Scalar, Shape, Side

RADIUS = 0.25


class Dice(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def between(self, low, high):
        return round(self.uniform(low, high), 4)

    def decades(self, low, high):
        return float(f"{10 ** self.uniform(low, high):.3g}")

    def signed(self, low, high):
        return self.choice([-1, 1]) * self.between(low, high)


def _wall(dice):
    wall = Side(dice.choice(["slip", "no-slip"]))
    if wall.kind == "no-slip":
        wall.speed = dice.signed(0.2, 1) if dice.chance(0.2) else 0
        wall.slip = dice.between(0.01, 0.1) if dice.chance(0.3) else 0
    return wall


def _in_time(dice):
    """A factor of order 1."""
    period = dice.between(0.05, 0.6)
    return dice.choice(
        [
            "1",
            f"sin(2 * pi * {{t}} / {period})",
            f"min(1, {{t}} / {period})",
            f"exp(-(({{t}} - {period / 4}) / {period / 12})^2)",
        ]
    )


def _sides(dice, axisymmetric):
    sides = [Side() if axisymmetric else _wall(dice), _wall(dice), _wall(dice), _wall(dice)]
    if not axisymmetric and dice.chance(0.35):
        sides[0:2] = Side("periodic"), Side("periodic")
    elif dice.chance(0.15):
        sides[1] = Side("open")
    vertical = dice.choice(["walls"] * 3 + ["open"] * 2 + ["periodic"] * 2 + ["inflow"])
    if vertical == "periodic":
        sides[2:] = Side("periodic"), Side("periodic")
    elif vertical != "walls":
        sides[3] = Side("open")
    if vertical == "inflow":
        profile = "(1 - {x}^2)" if axisymmetric else "sin(pi * {x})^2"
        sides[2] = Side("inflow", velocity=["0", f"{dice.between(0.3, 1)} * {profile} * {_in_time(dice)}"])
    return sides


def _fluid(dice, name, density):
    """From a Reynolds number of a few hundred to creeping flow."""
    return Body(name, [], density, float(f"{density * dice.decades(-3, dice.choice([-1, -1, 1])):.3g}"))


def _blob(dice, case, height):
    half = [dice.between(0.2, 0.27), dice.between(0.2, 0.27)]
    return Shape("spheroid", [0 if case.axisymmetric else dice.between(0.4, 0.6), height], half)


def _tracer(dice, case, name, shape):
    light = case.ambient.density < 0.1
    tracer = _fluid(dice, name, dice.between(0.5, 2) if light else dice.decades(-3, 0.4))
    tracer.shapes = [shape]
    tracer.tension = dice.decades(-2.5, -0.5) if dice.chance(0.85) else 0
    if shape.kind != "layer" and dice.chance(0.5):
        tracer.velocity = [0 if case.axisymmetric else dice.signed(0, 0.5), dice.signed(0.1, 0.7)]
    return tracer


def _solid(dice, case, height):
    shape = _blob(dice, case, height)
    shape.kind = dice.choice(["spheroid", "spheroid", "box"])
    solid = Body(
        "solid", [shape], dice.between(0.5, 3), motion=dice.choice(["fixed", "driven", "free", "free"])
    )
    solid.velocity[1] = f"{dice.signed(0.1, 0.5)} * {_in_time(dice) if solid.motion == 'driven' else 1}"
    solid.angle = dice.choice([90, dice.between(50, 130)])
    solid.slip = dice.choice([0, dice.between(0.01, 0.05)])
    return solid


def _fill(dice, case):
    """The lower half may hold a layer, a drop on the floor or a free body, and the upper half another."""
    floor = case.sides[2]
    lower = dice.choice(
        ["nothing", "drop", "drop"]
        + {"periodic": [], "inflow": ["jet"] * 2}.get(floor.kind, ["layer", "layer", "floating", "sessile"])
    )
    if lower in ("layer", "floating"):
        surface = Shape(
            "layer", [0, dice.between(0.55, 0.7)], [dice.choice([0.5, 1]), dice.between(0.01, 0.05)]
        )
        case.tracers.append(_tracer(dice, case, "lower", surface))
        if lower == "floating":
            case.solid = _solid(dice, case, surface.centre[1] + dice.signed(0, 0.1))
    elif lower != "nothing":
        case.tracers.append(_tracer(dice, case, "lower", _blob(dice, case, 0.65 if lower == "drop" else 0)))
    if lower == "jet":
        shape = case.tracers[0].shapes[0]
        case.tracers[0].inlet = (2, f"{shape.half[0]} - abs({{x}} - {shape.centre[0]})")
    if lower == "sessile":
        case.tracers[0].velocity = [0, 0]
    if lower == "sessile" and case.tracers[0].tension:
        floor.angle = dice.between(45, 135)

    upper = dice.choice(["nothing", "drop", "drop"] + ([] if case.solid else ["solid"]))
    height = dice.between(1.27, 1.4)
    if upper == "solid":
        case.solid = _solid(dice, case, height)
    elif upper == "drop":
        shape = _blob(dice, case, height)
        if case.tracers and dice.chance(0.25):
            case.tracers[0].shapes.append(shape)
        else:
            case.tracers.append(_tracer(dice, case, "upper", shape))


def _drive(dice, case):
    if not case.is_periodic(1) and dice.chance(0.6):
        case.gravity = dice.decades(-0.5, 0.6)
    if dice.chance(0.3):
        profile = dice.choice(["1", "cos(pi * {x})" if case.axisymmetric else "sin(2 * pi * {x})"])
        case.body_force[1] = f"{dice.signed(1, 5)} * {profile} * {_in_time(dice)}"
    if dice.chance(0.3) or not case.bodies():
        u = dice.signed(0.2, 0.6)
        case.initial_velocity = (
            [
                f"{u} * j1(3.8317 * {{x}}) * cos(pi * {{y}})",
                f"{-u * 1.2197} * j0(3.8317 * {{x}}) * sin(pi * {{y}})",
            ]
            if case.axisymmetric
            else [
                f"{u / 2} * sin(2 * pi * {{x}}) * cos(pi * {{y}})",
                f"{-u} * cos(2 * pi * {{x}}) * sin(pi * {{y}})",
            ]
        )


def _surfaces(dice, case):
    """A wavy solid under a drop on the floor, hysteresis, an inflow's angle, and open sides' pressures."""
    floor = case.sides[2]
    if floor.angle != 90 and not case.solid and dice.chance(0.4):
        ground = Shape("layer", [0, dice.between(0.2, 0.3)], [1, dice.between(0.01, 0.08)])
        case.solid = Body("solid", [ground], 1, velocity=[0, "0"], motion="fixed", angle=floor.angle,
                          slip=floor.slip)
        drop = case.tracers[0].shapes[0]
        drop.centre[1] = ground.centre[1] + ground.half[1] * math.cos(2 * math.pi * drop.centre[0])
        floor.angle = 90
    if case.tracers and case.tracers[0].inlet and case.tracers[0].tension and dice.chance(0.5):
        floor.angle = dice.between(60, 135)
    for surface in [floor] * (floor.angle != 90) + [case.solid] * bool(case.solid):
        surface.hysteresis = dice.between(5, 30) if dice.chance(0.4) else 0
    if case.sides[1].kind == "open" and dice.chance(0.7):
        given = f"{dice.signed(0.2, 1) * case.ambient.density} * cos(pi * {{y}} / 2) * {_in_time(dice)}"
        case.sides[1].pressure = dice.choice(["hydrostatic", given])


def warm_patch(case):
    return f"exp(-(({{x}} - {0 if case.axisymmetric else 0.5})^2 + ({{y}} - 1)^2) / 0.06)"


def _scalar(dice, case):
    """A warm patch, and perhaps a floor that heats or an inflow that is warm."""
    if case.solid or not dice.chance(0.35):
        return
    case.scalar = Scalar(dice.choice([0, dice.decades(-3, 0)]), warm_patch(case))
    if not case.is_periodic(1) and dice.chance(0.5):
        case.scalar.on_sides[2] = f"0.3 * {_in_time(dice)}"


def _time(dice, case):
    speeds = [0.5, math.sqrt(case.gravity * RADIUS)]
    for tracer in case.tracers:
        inertia = tracer.density + case.ambient.density
        speeds.append(math.sqrt(tracer.tension / (inertia * RADIUS)))
    case.speed = max(speeds)
    case.end = round(dice.between(0.3, 0.6) * RADIUS / case.speed, 4)


def _shake(dice, case):
    if case.gravity and dice.chance(0.4):
        frequency = round(dice.between(0.3, 2) / case.end, 3)
        case.shaking = {"frequency": frequency, "amplitude": dice.between(0.3, 2)}
    if case.tracers and case.sides[1].kind != "periodic" and dice.chance(0.2):
        case.sides[1].absorber = dice.between(0.2, 0.6)


def _thicken(dice, case, fluid):
    """Each with a time or a stress of the order of the flow's."""
    time = float(f"{RADIUS / case.speed * dice.decades(-1, 0.5):.3g}")
    kind = dice.choice(["carreau", "herschel-bulkley", "polymer", "polymer"])
    if kind == "polymer":
        modulus = fluid.density * case.speed**2 * dice.decades(-1.3, 0)
        fluid.polymer = {"viscosity": modulus * time, "relaxation_time": time,
                         "extensibility": dice.choice(["none", 20])}
    elif kind == "carreau":
        fluid.curve = {"model": kind, "zero_shear": 3 * fluid.viscosity, "time": time,
                       "infinite_shear": fluid.viscosity / 3, "index": dice.between(0.3, 1.3)}
    else:
        index = dice.between(0.5, 1)
        fluid.curve = {"model": kind, "yield_stress": fluid.viscosity / time, "index": index,
                       "consistency": fluid.viscosity * time ** (index - 1), "creep_rate": 0.1 / case.end}


def _real_liquids(dice, case):
    if case.solid or not dice.chance(0.6):
        return
    for fluid in [case.ambient, *case.tracers]:
        if dice.chance(0.4):
            _thicken(dice, case, fluid)
    tense = [tracer for tracer in case.tracers if tracer.tension and not tracer.inlet]
    if len(tense) == 2 and case.sides[2].angle == 90 and dice.chance(0.5):
        tense[0].tension_with = {tense[1].name: max(tense[0].tension, tense[1].tension)}
        return
    for tracer in tense:
        if dice.chance(0.4):
            tracer.surfactant = {"coverage": dice.between(0.1, 0.5), "elasticity": dice.between(0.1, 0.5),
                                 "diffusivity": dice.choice([0, dice.decades(-3, -1)])}
        if dice.chance(0.3):
            tracer.tension_factor = f"1 + 0.2 * cos(pi * {{y}}) * {_in_time(dice)}"


def _film(dice, case):
    """Its bodies stay apart, so that the twins have the same tracers to compare."""
    plain = all(body.is_plain() for body in [case.ambient, *case.tracers])
    pinned = any(surface.hysteresis for surface in [*case.sides, *case.bodies()])
    if case.axisymmetric and case.tracers and plain and not pinned and not case.is_periodic(1):
        if dice.chance(0.7):
            case.film = {"mean_free_path": dice.choice([0, dice.decades(-5, -3)]), "merge": False,
                         "hamaker": dice.choice([0, dice.decades(-14, -11)])}


def generate(seed):
    dice = Dice(seed)
    axisymmetric = dice.chance(0.5)
    ambient = _fluid(dice, "ambient", dice.choice([1, dice.decades(-3, -1.1)]))
    case = Case(axisymmetric, [1, 2], _sides(dice, axisymmetric), ambient, uniform=dice.chance(0.25))
    _fill(dice, case)
    _drive(dice, case)
    _time(dice, case)
    _surfaces(dice, case)
    _scalar(dice, case)
    _shake(dice, case)
    _real_liquids(dice, case)
    _film(dice, case)
    return case
