"""Figures of many runs: metrics against a key, a map of outcomes, and the paper's collapses."""
from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .quantities import (
    CONTACT_TIME,
    DEFORMATION,
    DEPTH,
    IMPACT_SPEED,
    PRESSING_TIME,
    REBOUND_METRICS,
    RESTITUTION,
    SPEED,
    WEAK_METRICS,
    Quantity,
    telling_columns,
)
from .style import (
    CM_S,
    COLOURS,
    MARKERS,
    OUTCOME_STYLES,
    Album,
    legend_beside,
    new_figure,
    panels,
    reference_line,
)
from .tables import Array, Row, Table, read_json


@dataclass
class Curve:
    """The runs that differ only along the horizontal axis."""

    label: str
    table: Table
    style: dict[str, Any]


def curve_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def split_curves(table: Table, along: Quantity, others: Sequence[Quantity]) -> list[Curve]:
    return [
        Curve(
            ", ".join(other.show(group.rows[0]) for other in others),
            group.sorted_by(along.key),
            curve_style(k),
        )
        for k, group in enumerate(table.groups([other.key for other in others]))
    ]


def draw_metric(axes: Axes, curves: Sequence[Curve], along: Quantity, metric: Quantity) -> None:
    for curve in curves:
        done = curve.table.where(lambda row: row["status"] == "done")
        axes.plot(along.positions(done), metric.of(done), label=curve.label, **curve.style)
    axes.set(xlabel=along.label, ylabel=metric.label)
    if metric in (CONTACT_TIME, PRESSING_TIME, RESTITUTION, DEPTH, DEFORMATION):
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])


def metrics_figure(
    curves: Sequence[Curve], along: Quantity, metrics: Sequence[Quantity], title: str = ""
) -> Figure:
    figure, axes = panels(len(metrics), title)
    for panel, metric in zip(axes, metrics):
        draw_metric(panel, curves, along, metric)
    if len(curves) > 1:
        figure.set_figwidth(figure.get_figwidth() + 1.8)
        legend_beside(axes[min(2, len(axes) - 1)])
    return figure


def verdict(row: Row) -> str:
    return row.get("outcome") or "done" if row["status"] == "done" else row["status"]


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


def outcomes_figure(curves: Sequence[Curve], along: Quantity) -> Figure:
    """A row for each curve."""
    figure = new_figure(8, 1.3 + min(0.42 * len(curves), 9))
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


def plot_sweep(album: Album, folder: Path) -> None:
    table = Table.read(folder / "sweep.csv")
    varied = [Quantity.varied(about) for about in read_json(folder / "sweep.json")["varied"]]
    along = max(varied, key=lambda key: (key.key == SPEED, table.has(key.key), len(table.groups([key.key]))))
    curves = split_curves(table, along, [key for key in varied if key != along])
    impacts = table.has("radius_m")
    if impacts:
        metrics = [metric for metric in REBOUND_METRICS if table.has(metric.key)]
    else:
        metrics = telling_columns({name: table[name] for name in table.names})
    if metrics:
        album.save("metrics", metrics_figure(curves, along, metrics))
    if table.has(PRESSING_TIME.key):
        album.save("weak-metrics", metrics_figure(curves, along, WEAK_METRICS))
    if impacts or not metrics:
        album.save("outcomes", outcomes_figure(curves, along))
    if table.having(CONTACT_TIME.key).has("spring_period_s") and table.has(DEPTH.key):
        album.save("collapse", collapse_figure(curves))
