"""Figures of many runs: metrics against a key, a map of outcomes, and the paper's collapses."""
from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .album import Album
from .laboratory import Laboratory, Setting
from .quantities import (
    CONTACT_TIME,
    DEFORMATION,
    DEPTH,
    GROUPS,
    IMPACT_SPEED,
    POLE_DEPTH,
    PRESSING_TIME,
    REBOUND_METRICS,
    RESTITUTION,
    SPEED,
    WEAK_METRICS,
    Quantity,
    series_quantity,
    telling_columns,
)
from .run import study_heading
from .style import (
    CM_S,
    COLOURS,
    INK,
    MARKERS,
    OUTCOME_STYLES,
    legend_beside,
    new_figure,
    panels,
    reference_line,
)
from .tables import Array, InputError, Row, Table, number, read_json

# How a run that does not simply bounce is marked among the metrics.
MARKS = {"float": "^", "resurrection": "*", "sink": "v", "merge": "P", "undecided": "$?$", "failed": "x"}
MARK_STYLE = {"linestyle": "none", "markerfacecolor": "none", "markeredgewidth": 1.1}


@dataclass
class Curve:
    """The runs that differ only along the horizontal axis."""

    label: str
    table: Table
    style: dict[str, Any]
    setting: dict[str, float] = field(default_factory=dict)  # the values of the keys that set it apart


def curve_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def split_curves(table: Table, along: Quantity, others: Sequence[Quantity]) -> list[Curve]:
    return [
        Curve(
            ", ".join(other.show(group.rows[0]) for other in others),
            group.sorted_by(along.key),
            curve_style(k),
            {other.key: number(group.rows[0][other.key]) for other in others},
        )
        for k, group in enumerate(table.groups([other.key for other in others]))
    ]


def _mark_outcomes(axes: Axes, curves: Sequence[Curve], along: Quantity, metric: Quantity) -> None:
    """A mark goes around the run's value; or, where it has none, in its curve's row along the foot."""
    seen = set()
    rows_used = 0
    for curve in curves:
        at_foot = False
        for row, place, value in zip(curve.table.rows, along.positions(curve.table), metric.of(curve.table)):
            outcome = verdict(row)
            if outcome not in MARKS or (outcome == "undecided" and row.get("model") == "spring"):
                continue
            seen.add(outcome)
            style = {"marker": MARKS[outcome], "color": curve.style["color"], **MARK_STYLE}
            if np.isfinite(value) and outcome != "failed":
                axes.plot([place], [value], gid=outcome, **style, markersize=11)
            else:
                height = 0.035 + 0.04 * (rows_used % 6)
                axes.plot([place], [height], gid=outcome, transform=axes.get_xaxis_transform(), **style)
                at_foot = True
        rows_used += at_foot
    for outcome in filter(seen.__contains__, MARKS):
        axes.plot([], [], marker=MARKS[outcome], color=INK, label=outcome, **MARK_STYLE)


def draw_metric(
    axes: Axes,
    curves: Sequence[Curve],
    along: Quantity,
    metric: Quantity,
    measured: Sequence[Laboratory] = (),
) -> None:
    for curve in curves:
        done = curve.table.where(lambda row: row["status"] == "done")
        label = curve.label or ("Velia" if measured else "")
        axes.plot(along.positions(done), metric.of(done), label=label, **curve.style)
    settings = [Setting(curve.setting, curve.style["color"]) for curve in curves]
    for k, laboratory in enumerate(measured):
        laboratory.draw(axes, along, metric, settings, k)
    axes.set(xlabel=along.label, ylabel=metric.label)
    low, high = axes.get_ylim()
    from_zero = metric in (CONTACT_TIME, PRESSING_TIME, RESTITUTION, DEPTH, POLE_DEPTH, DEFORMATION)
    axes.set_ylim((0, 1.05 * high) if from_zero else (low - 0.1 * (high - low), high))
    _mark_outcomes(axes, curves, along, metric)


def metrics_figure(
    curves: Sequence[Curve],
    along: Quantity,
    metrics: Sequence[Quantity],
    title: str = "",
    measured: Sequence[Laboratory] = (),
) -> Figure:
    columns = 2 if len(metrics) == 4 else 3
    figure, axes = panels(len(metrics), title, columns)
    for panel, metric in zip(axes, metrics):
        draw_metric(panel, curves, along, metric, measured)
    if axes[0].get_legend_handles_labels()[0]:
        figure.set_figwidth(figure.get_figwidth() + 1.8)
        legend_beside(axes[min(columns, len(axes)) - 1])
    return figure


def verdict(row: Row) -> str:
    return row.get("condition") or row.get("outcome") or "done" if row["status"] == "done" else row["status"]


def draw_outcomes(axes: Axes, table: Table, along: Quantity, heights: Sequence[float]) -> None:
    places = along.positions(table)
    for outcome, (colour, marker) in OUTCOME_STYLES.items():
        chosen = [k for k, row in enumerate(table.rows) if verdict(row) == outcome]
        if chosen:
            axes.plot(
                [places[k] for k in chosen],
                [heights[k] for k in chosen],
                marker,
                color=colour,
                markersize=8,
                markeredgecolor="white",
                markeredgewidth=0.5,
                label=outcome,
            )
    axes.set_xlabel(along.label)


def outcomes_figure(curves: Sequence[Curve], along: Quantity, title: str = "") -> Figure:
    """A row for each curve."""
    figure = new_figure(8, 1.6 + min(0.42 * len(curves), 9), title)
    axes = figure.add_subplot()
    table = Table(curves[0].table.names, [row for curve in curves for row in curve.table.rows])
    draw_outcomes(axes, table, along, [k for k, curve in enumerate(curves) for _ in curve.table.rows])
    axes.set_yticks(range(len(curves)), [curve.label for curve in curves])
    axes.set_ylim(-0.6, len(curves) - 0.4)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=4, handletextpad=0.1)
    return figure


def collapsed(table: Table) -> tuple[Array, Array, Array]:
    """Speed, depth and contact time in the spring model's scales."""
    period, length = table["spring_period_s"], table["capillary_length_m"]
    return (
        table["radius_m"] / table["time_unit_s"] * period / length,
        (table[DEPTH.key] - table["static_deflection_m"]) / length,
        table[CONTACT_TIME.key] / period,
    )


def collapse_figure(curves: Sequence[Curve], title: str = "") -> Figure:
    """The impacts that return to their starting height, as they are and in the spring model's scales."""
    figure, axes = panels(4, title, columns=2)
    for curve in curves:
        table = curve.table.having(CONTACT_TIME.key)
        style = {**curve.style, "linestyle": "none", "label": curve.label}
        speed = table["radius_m"] / table["time_unit_s"] / CM_S.size
        scaled_speed, scaled_depth, scaled_time = collapsed(table)
        for panel, x, y in zip(
            axes,
            (speed, scaled_speed) * 2,
            (DEPTH.of(table), scaled_depth, CONTACT_TIME.of(table), scaled_time),
        ):
            panel.plot(x, y, **style)
    reference_line(axes[3], 0.6, "0.6")
    axes[3].set_ylim(0, max(1, axes[3].get_ylim()[1]))
    for panel, across, up in zip(
        axes,
        (IMPACT_SPEED.label, r"scaled speed, $V\,T / l_\sigma$") * 2,
        (
            DEPTH.label,
            r"scaled depth, $(\delta - \delta_\mathrm{st}) / l_\sigma$",
            CONTACT_TIME.label,
            "contact time in spring periods, $t_c / T$",
        ),
    ):
        panel.set(xlabel=across, ylabel=up)
    if len(curves) > 1:
        figure.set_figwidth(figure.get_figwidth() + 2)
        legend_beside(axes[1])
    return figure


def _sweep_axes(table: Table, varied: Sequence[Quantity], against: str | None) -> tuple[Quantity, Quantity]:
    """The key that runs along each curve, and the quantity that is drawn for it."""
    ranked = sorted(
        varied,
        key=lambda q: (q.key == against, q.key == SPEED, table.has(q.key), len(table.groups([q.key]))),
        reverse=True,
    )
    if against in (None, ranked[0].key):
        return ranked[0], ranked[0]
    groups = {group.key: group for group in GROUPS if table.has(group.key)}
    if against not in groups:
        choices = ", ".join([*(key.key for key in varied), *groups])
        raise InputError(f"--against: this sweep has no {against}; it has {choices}")
    for key in ranked:
        curves = table.having(against).groups([other.key for other in varied if other != key])
        if any(np.ptp(curve[against]) > 0 for curve in curves):
            return key, groups[against]
    return ranked[0], groups[against]


def plot_sweep(
    album: Album, folder: Path, program: str, against: str | None = None, measured: Sequence[Path] = ()
) -> None:
    table = Table.read(folder / "sweep.csv")
    sweep = read_json(folder / "sweep.json")
    varied = [Quantity.varied(about) for about in sweep["varied"]]
    own = [series_quantity(name) for name in sweep.get("metrics", []) if table.has(name)]
    running, along = _sweep_axes(table, varied, against)
    curves = split_curves(table, running, [key for key in varied if key != running])
    title = study_heading(folder, [row["folder"] for row in table.rows], program, [key.key for key in varied])
    laboratories = [Laboratory(path, folder, table, along, program) for path in measured]

    def measures(metric: Quantity) -> bool:
        return any(laboratory.table.has(metric.key) for laboratory in laboratories)

    impacts = table.has("radius_m")
    if impacts:
        metrics = [metric for metric in REBOUND_METRICS if table.has(metric.key) or measures(metric)]
        metrics += filter(measures, (POLE_DEPTH, DEFORMATION))
    else:
        finals = [series_quantity(name) for name in table.names if name.startswith("final_")]
        metrics = list(filter(measures, finals))
        if not metrics and not own:
            metrics = telling_columns({name: table[name] for name in table.names})
    metrics = own + metrics
    weak = impacts and (table.has(PRESSING_TIME.key) or any(map(measures, WEAK_METRICS[:2])))
    drawn = [*metrics, *(WEAK_METRICS if weak else ())]
    for path, laboratory in zip(measured, laboratories):
        if not any(laboratory.table.has(metric.key) for metric in drawn):
            raise InputError(f"{path} has none of this sweep's results")
    if metrics:
        album.save("metrics", metrics_figure(curves, along, metrics, title, laboratories))
    if weak:
        album.save("weak-metrics", metrics_figure(curves, along, WEAK_METRICS, title, laboratories))
    if impacts or not metrics:
        album.save("outcomes", outcomes_figure(curves, along, title))
    if table.having(CONTACT_TIME.key).has("spring_period_s") and table.has(DEPTH.key):
        album.save("collapse", collapse_figure(curves, title))
