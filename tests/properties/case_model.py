"""A case as data that can be transformed, and its text. Formulas name their variables {x}, {y} and {t}."""
import json
from dataclasses import dataclass, field

SIDES = ("left", "right", "bottom", "top")


@dataclass
class Shape:
    kind: str  # spheroid or box about the centre; or layer, below a cosine with its crest at the centre's x
    centre: list
    half: list  # the semi-axes; for a layer, the wavelength and the amplitude
    floor: int = -1  # a layer fills the side below (-1) or above (+1) its surface
    as_formula: bool = False

    def formula(self):
        (x, y), (a, b) = self.centre, self.half
        if self.kind == "spheroid":
            return f"1 - sqrt(((x - ({x})) / {a})^2 + ((y - ({y})) / {b})^2)"
        if self.kind == "box":
            return f"min({a} - abs(x - ({x})), {b} - abs(y - ({y})))"
        return f"({self.floor}) * (y - ({y}) - ({b}) * cos(2 * pi * (x - ({x})) / {a}))"

    def table(self):
        (x, y), (a, b) = self.centre, self.half
        if self.as_formula or (self.kind == "layer" and self.floor > 0):
            return "formula", {"inside": self.formula()}
        if self.kind == "spheroid":
            return "spheroid", {"centre": [x, y], "semi_axes": [a, b]}
        if self.kind == "box":
            return "box", {"lower": [x - a, y - b], "upper": [x + a, y + b]}
        return "wavy_layer", {"top": y, "amplitude": b, "wavelength": a, "crest": x}


@dataclass
class Body:
    name: str
    shapes: list
    density: float
    viscosity: float = 0
    tension: float = 0
    velocity: list = field(default_factory=lambda: [0, 0])  # a solid's second may be a formula
    motion: str = ""  # only a solid has one
    angle: float = 90
    hysteresis: float = 0  # either side of the angle
    slip: float = 0
    inlet: tuple = ()  # a side, and a formula
    curve: dict = field(default_factory=dict)  # the keys of a viscosity that depends on the shear
    polymer: dict = field(default_factory=dict)
    surfactant: dict = field(default_factory=dict)
    tension_factor: str = ""  # a formula
    tension_with: dict = field(default_factory=dict)

    def is_plain(self):
        return not (self.curve or self.polymer or self.surfactant or self.tension_factor or self.tension_with)


@dataclass
class Side:
    kind: str = "slip"
    speed: float = 0
    slip: float = 0
    angle: float = 90
    hysteresis: float = 0
    velocity: list = field(default_factory=list)  # of an inflow, as two formulas
    absorber: float = 0
    pressure: str = ""  # of an open side: hydrostatic, or a formula for its excess over the ambient fluid's


@dataclass
class Scalar:
    diffusivity: float
    initial: str
    on_sides: list = field(default_factory=lambda: [""] * 4)


@dataclass
class Case:
    axisymmetric: bool
    size: list
    sides: list
    ambient: Body
    origin: list = field(default_factory=lambda: [0, 0])
    gravity: float = 0
    shaking: dict = field(default_factory=dict)
    tracers: list = field(default_factory=list)
    solid: Body = None
    scalar: Scalar = None
    film: dict = field(default_factory=dict)
    initial_velocity: list = field(default_factory=lambda: ["0", "0"])
    body_force: list = field(default_factory=lambda: ["0", "0"])
    level: int = 5
    uniform: bool = False
    end: float = 1
    speed: float = 1  # that its drives can bring about
    settings: dict = field(default_factory=dict)

    def bodies(self):
        return self.tracers + ([self.solid] if self.solid else [])

    def is_periodic(self, axis):
        return self.sides[2 * axis].kind == "periodic"


def _plain(formula):
    return formula.format(x="x", y="y", t="t") if isinstance(formula, str) else formula


def _value(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    return json.dumps(value)


def _hysteresis(surface):
    ends = {"receding_angle": -surface.hysteresis, "advancing_angle": surface.hysteresis}
    return {key: surface.angle + offset for key, offset in ends.items() if offset}


def _pressure(case, side):
    if side.pressure in ("", "hydrostatic"):
        return side.pressure
    factor = " * (1 - {amplitude} * cos(2 * pi * {frequency} * t))"
    shaken = factor.format(**case.shaking) if case.shaking else ""
    return f"{_plain(side.pressure)} - {case.ambient.density * case.gravity}{shaken} * y"


def _boundary(case):
    keys = {}
    for name, side in list(zip(SIDES, case.sides))[case.axisymmetric:]:
        keys[name] = "moving-wall" if side.speed else side.kind
        optional = {
            "speed": side.speed,
            "slip_length": side.slip,
            "absorber": side.absorber,
            "velocity": list(map(_plain, side.velocity)),
            "contact_angle": side.angle != 90 and side.angle,
            "pressure": _pressure(case, side),
        } | _hysteresis(side)
        keys |= {f"{name}_{key}": value for key, value in optional.items() if value}
    return keys


def _liquid(body):
    tables = {"polymer": body.polymer, "surfactant": body.surfactant, "tension_with": body.tension_with}
    return {"density": body.density, "viscosity": body.curve or body.viscosity} | {
        key: table for key, table in tables.items() if table
    }


def _body(body):
    keys = {}
    for kind, table in map(Shape.table, body.shapes):
        keys.setdefault(kind, []).append(table)
    if body.motion:
        keys |= {"motion": body.motion, "contact_angle": body.angle, "slip_length": body.slip}
        keys |= _hysteresis(body)
        keys |= {"density": body.density} if body.motion == "free" else {}
        return keys | ({"velocity": [0, _plain(body.velocity[1])]} if body.motion != "fixed" else {})
    if body.inlet:
        keys["inflow"] = {"side": SIDES[body.inlet[0]], "inside": _plain(body.inlet[1])}
    tension = f"{body.tension} * ({_plain(body.tension_factor)})" if body.tension_factor else body.tension
    return keys | _liquid(body) | {"surface_tension": tension, "velocity": body.velocity}


def case_text(case):
    sections = {
        "domain": {
            "geometry": "axisymmetric" if case.axisymmetric else "planar",
            "origin": case.origin,
            "size": case.size,
            "gravity": case.gravity,
            "shaking": case.shaking or "none",
        },
        "boundary": _boundary(case),
        "ambient": _liquid(case.ambient),
        **{f"{'solid' if body.motion else 'tracer'}.{body.name}": _body(body) for body in case.bodies()},
        "flow": {
            "initial_velocity": list(map(_plain, case.initial_velocity)),
            "body_force": list(map(_plain, case.body_force)),
        },
        "mesh": {"max_level": case.level, "min_level": case.level if case.uniform else 3},
        "time": {"end": case.end},
        "output": {"fields_every": "never", "series_every": "step"},
    }
    if case.film:
        sections["film"] = {"model": "lubrication"} | case.film
    if case.scalar:
        formulas = {"initial": case.scalar.initial, **dict(zip(SIDES, case.scalar.on_sides))}
        sections["scalar.heat"] = {key: _plain(text) for key, text in formulas.items() if text}
        sections["scalar.heat"]["diffusivity"] = case.scalar.diffusivity
    for key, value in case.settings.items():
        section, name = key.rsplit(".", 1)
        sections.setdefault(section, {})[name] = value
    lines = ['units = "dimensionless"']
    for name, keys in sections.items():
        lines += [f"\n[{name}]", *(f"{key} = {_value(value)}" for key, value in keys.items())]
    return "\n".join(lines) + "\n"
