"""The columns of studies' tables, and how figures name and scale them."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .style import CM_S, G_CM3, MM, MS, PERCENT, UM, Unit, plain
from .tables import Array, Row, Table, number

SPEED = "sphere.impact_speed"
SPHERE_KINDS = {"true": "rigid", "false": "pseudo-solid"}


@dataclass(frozen=True)
class Quantity:
    """A column, and how to show it."""

    key: str
    name: str
    unit: Unit = Unit()

    @staticmethod
    def varied(about: dict[str, Any]) -> Quantity:
        name = about["key"].replace(".", " ").replace("_", " ").replace("sphere impact", "impact")
        name = name.removeprefix("parameters ")
        name = "sphere" if about["key"] == "sphere.rigid" else name
        unit = about["unit"].replace("^3", "³").replace("^2", "²").replace("um", "µm")
        return Quantity(about["key"], plain(name), Unit(unit, about["unit_in_si"]))

    @property
    def label(self) -> str:
        return self.unit.label(self.name)

    def of(self, table: Table) -> Array:
        return table[self.key] / self.unit.size

    def positions(self, table: Table) -> Array | list[str]:
        """Places along an axis: numbers, or else names."""
        return self.of(table) if table.has(self.key) else [self.show(row) for row in table.rows]

    def show(self, row: Row) -> str:
        value = number(row[self.key])
        if self.key == "sphere.rigid":
            return SPHERE_KINDS.get(row[self.key], plain(row[self.key]))
        if not np.isfinite(value):
            return plain(row[self.key])
        return self.unit.show(value) if self.unit.name else f"{self.name} {value:.4g}"


RADIUS = Quantity("sphere.radius", "radius", MM)
DENSITY = Quantity("sphere.density", "density", G_CM3)
IMPACT_SPEED = Quantity(SPEED, "impact speed", CM_S)
CONTACT_TIME = Quantity("contact_time_s", "contact time", MS)
RESTITUTION = Quantity("restitution", "restitution")
DEPTH = Quantity("max_depth_m", "depth", MM)
DEFORMATION = Quantity("max_deformation", "deformation", PERCENT)
POLE_DEPTH = Quantity("max_pole_depth_m", "south pole's depth", MM)
PRESSING_TIME = Quantity("pressing_time_s", "pressing time", MS)
RESTITUTION_SQUARED = Quantity("restitution_squared", "restitution squared")
FILM = Quantity("min_film_m", "thinnest air film", UM)
FILM_ON_AXIS = Quantity("film_axis_m", "air film on the axis", UM)
WEBER = Quantity("weber", "Weber number ρV²R/σ")
GROUPS = (
    WEBER,
    Quantity("reynolds", "Reynolds number RV/ν"),
    Quantity("bond", "Bond number ρgR²/σ"),
    Quantity("froude", "Froude number V²/gR"),
    Quantity("density_ratio", "density ratio"),
)
SPHERE = (RADIUS, DENSITY)
REBOUND_METRICS = (CONTACT_TIME, RESTITUTION, DEPTH)
WEAK_METRICS = (PRESSING_TIME, RESTITUTION_SQUARED, DEPTH)
# The columns of series.csv that say most of a flow, best first.
TELLING_ENDINGS = (
    " force y", "kinetic energy", "max speed", " y", " v", " y max", " y min", " x max", " area"
)


def series_quantity(key: str) -> Quantity:
    """A column of series.csv, with the unit that its name ends in."""
    name = key.removeprefix("final_")
    for suffix, unit in (
        ("_m_s", "m/s"),
        ("_J_m", "J/m"),
        ("_J", "J"),
        ("_N_m", "N/m"),
        ("_N", "N"),
        ("_Pa", "Pa"),
        ("_m3", "m³"),
        ("_m2", "m²"),
        ("_m", "m"),
    ):
        if name.endswith(suffix):
            return Quantity(key, plain(name.removesuffix(suffix).replace("_", " ")), Unit(unit))
    return Quantity(key, plain(name.replace("_", " ")))


def telling_columns(columns: dict[str, Array]) -> list[Quantity]:
    """Those final values of a general case that differ between the runs, up to nine."""

    def varies(values: Array) -> bool:
        values = values[np.isfinite(values)]
        return values.size > 0 and bool(np.ptp(values) > 1e-5 * np.abs(values).max() + 1e-30)

    finals = [series_quantity(key) for key in columns if key.startswith("final_")]
    ranked = [final for ending in TELLING_ENDINGS for final in finals if final.name.endswith(ending)]
    ranked = list(dict.fromkeys(ranked))
    return ([final for final in ranked if varies(columns[final.key])] or ranked)[:9]
