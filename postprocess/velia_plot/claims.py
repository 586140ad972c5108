"""The numbers behind each claim of the paper. They are measured here, and judged by the reader."""
from __future__ import annotations

from typing import Iterator, NamedTuple, Sequence

import numpy as np

from .quantities import (
    CONTACT_TIME,
    DEFORMATION,
    DENSITY,
    DEPTH,
    PRESSING_TIME,
    RADIUS,
    RESTITUTION,
    RESTITUTION_SQUARED,
    SPEED,
    Quantity,
)
from .style import CM_S, MS
from .sweeps import Curve, collapsed
from .tables import Array, Row, Table, number

# Speeds above this part of the slowest one that does not simply bounce count as near sinking.
NEAR_SINKING = 0.85


class Finding(NamedTuple):
    claim: str
    quantity: str
    value: str


Measured = Iterator[tuple[str, str]]


def _rebounds(sphere: Curve) -> Table:
    return sphere.table.having(CONTACT_TIME.key).where(lambda row: row["outcome"] == "bounce")


def _span(values: Array) -> str:
    return f"{values.min():.3g} to {values.max():.3g}"


def _contact_time(spheres: Sequence[Curve]) -> Measured:
    for sphere in spheres:
        covered = sphere.table.where(lambda row: row["outcome"] in ("sink", "resurrection"))
        limit = NEAR_SINKING * float(np.min(covered[SPEED], initial=np.inf))
        clear = _rebounds(sphere).where(lambda row: number(row[SPEED]) < limit)
        if len(clear) > 1:
            times = CONTACT_TIME.of(clear)
            yield (
                f"{sphere.label}, {_span(clear[SPEED] / CM_S.size)} cm/s",
                f"{_span(times)} ms, a range of {np.ptp(times) / times.mean():.0%} of the mean",
            )


def _periods(spheres: Sequence[Curve]) -> Measured:
    periods = [collapsed(_rebounds(sphere))[2] for sphere in spheres]
    for label, values in [
        *zip((sphere.label for sphere in spheres), periods),
        ("all", np.concatenate([[], *periods])),
    ]:
        if values.size > 0:
            yield label, f"{_span(values)} periods, mean {values.mean():.3f}"


def _with_speed(spheres: Sequence[Curve], metric: Quantity) -> Measured:
    for sphere in spheres:
        values = metric.of(_rebounds(sphere))
        if values.size > 1:
            yield sphere.label, (
                f"rises in {(np.diff(values) > 0).sum()} of {values.size - 1} steps of speed; "
                f"{_span(values)} {metric.unit.name}".strip()
            )


def _at_common_speed(pair: Sequence[Table], metric: Quantity) -> str:
    low, high = max(table[SPEED][0] for table in pair), min(table[SPEED][-1] for table in pair)
    if low > high:
        return "no speed at which both were seen to bounce"
    speed = (low + high) / 2
    values = [float(np.interp(speed, table[SPEED], table[metric.key])) for table in pair]
    return " | ".join(metric.unit.show(value, 3) for value in values) + f" at {CM_S.show(speed, 3)}"


def _across_spheres(
    spheres: Sequence[Curve], metric: Quantity, varied: Quantity, fixed: Quantity
) -> Measured:
    """Neighbouring spheres that differ in one thing, interpolated to a speed at which both bounce."""
    tables = sorted(
        filter(None, map(_rebounds, spheres)), key=lambda table: (table[fixed.key][0], table[varied.key][0])
    )
    for pair in zip(tables, tables[1:]):
        first, second = (table.rows[0] for table in pair)
        if first[fixed.key] == second[fixed.key]:
            yield f"{fixed.show(first)}: {varied.show(first)} | {varied.show(second)}", _at_common_speed(
                pair, metric
            )


def _depth_collapse(spheres: Sequence[Curve]) -> Measured:
    table = Table([], [row for sphere in spheres for row in _rebounds(sphere).rows]).having("spring_period_s")
    if len(table) < 4:
        return
    for name, (speed, depth) in (
        ("unscaled", (table[SPEED], table[DEPTH.key])),
        ("scaled", collapsed(table)[:2]),
    ):
        scatter = np.std(depth - np.polyval(np.polyfit(speed, depth, 1), speed)) / depth.mean()
        yield f"all, {name}", f"RMS scatter about one straight line: {scatter:.1%} of the mean"


def _deformation(spheres: Sequence[Curve]) -> Measured:
    for sphere in spheres:
        values = DEFORMATION.of(sphere.table.having(DEFORMATION.key))
        if values.size > 0:
            yield sphere.label, f"{_span(values)}%; under 5% in {(values < 5).sum()} of {values.size} impacts"


def model_pairs(weak: Table) -> list[tuple[Row, Row]]:
    """The DNS and the kinematic match of each impact that has both."""
    by_model = [
        {row["model"]: row for row in group.rows} for group in weak.groups([RADIUS.key, DENSITY.key, SPEED])
    ]
    return [(rows["dns"], rows["km"]) for rows in by_model if len(rows) == 2]


def _impact_name(row: Row) -> str:
    return f"{RADIUS.show(row)}, {DENSITY.show(row)}, {CM_S.show(number(row[SPEED]))}"


def _agreement(weak: Table) -> Measured:
    for pair in model_pairs(weak):

        def both(metric: Quantity) -> str:
            values = [number(row[metric.key]) / metric.unit.size for row in pair]
            shown = " | ".join(f"{value:.3g}" if np.isfinite(value) else "none" for value in values)
            return f"{metric.name} {shown} {metric.unit.name}".strip()

        yield _impact_name(pair[0]), "; ".join(
            [
                *map(both, (DEPTH, PRESSING_TIME, RESTITUTION_SQUARED)),
                f"slope {number(pair[1]['max_slope']):.2f}",
            ]
        )


def _outcomes(table: Table) -> Measured:
    for row in table.sorted_by(SPEED).rows:
        time = number(row[CONTACT_TIME.key])
        yield (
            f"{_impact_name(row)}, level {row['mesh.max_level']}",
            row["outcome"] + (f", back after {MS.show(time, 3)}" if np.isfinite(time) else ""),
        )


def findings(spheres: Sequence[Curve], weak: Table, resurrection: Table) -> list[Finding]:
    measured = {
        "Contact time hardly depends on speed until near sinking": _contact_time(spheres),
        "Contact time collapses near 0.6 spring periods": _periods(spheres),
        "Restitution rises with speed, to about 0.5": _with_speed(spheres, RESTITUTION),
        "Restitution rises with density": _across_spheres(spheres, RESTITUTION, DENSITY, RADIUS),
        "Depth rises with speed": _with_speed(spheres, DEPTH),
        "Depth rises with density": _across_spheres(spheres, DEPTH, DENSITY, RADIUS),
        "Depth rises with radius": _across_spheres(spheres, DEPTH, RADIUS, DENSITY),
        "Depth collapses under the spring scaling": _depth_collapse(spheres),
        "Deformation stays under 5%": _deformation(spheres),
        "The DNS and the kinematic match agree for weak impacts (DNS | kinematic match)": _agreement(weak),
        "A sphere resurrects at speeds between bouncing and sinking": _outcomes(resurrection),
    }
    return [Finding(claim, *row) for claim, rows in measured.items() for row in rows]
