"""What `velia analyse` has fitted to measured trajectories, alone and against simulations."""
from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .overlay import draw_overlay, run_labels, runs_heading
from .quantities import CONTACT_TIME, DEPTH, RESTITUTION, Quantity
from .run import Run
from .style import (
    BLUE,
    CM_S,
    GREEN,
    GREY,
    INK,
    MARKERS,
    MM,
    MS,
    ORANGE,
    RED,
    legend_beside,
    new_figure,
    one_line,
    plain,
    prefixed,
    reference_line,
)
from .tables import Array, floats

METRICS = (Quantity("impact_speed_m_s", "impact speed", CM_S), CONTACT_TIME, RESTITUTION, DEPTH)
PARTS = {"fall": ("flight before", BLUE), "dip": ("lowest point", ORANGE), "rise": ("flight after", GREEN)}
POINTS: dict[str, Any] = {"linestyle": "none", "markersize": 3, "markerfacecolor": "none", "mew": 0.6}
LEFT_OUT: dict[str, Any] = {"linestyle": "none", "color": RED, "markersize": 6, "mew": 1.4, "zorder": 4}


@dataclass
class Arc:
    start: float
    stop: float
    scatter: float
    coefficients: list[float]

    def height(self, time: Array) -> Array:
        return np.asarray(np.polyval(self.coefficients, time), dtype=np.float64)


@dataclass
class Trial:
    """In SI, with time counted from touch-down."""

    file: str
    time: Array
    height: Array
    left_out: NDArray[np.bool_]
    arcs: dict[str, Arc]
    metrics: dict[str, float]

    @property
    def name(self) -> str:
        return one_line(str(Path(*Path(self.file).parts[-2:])))


def read_trials(content: bytes) -> list[Trial]:
    return [
        Trial(
            trial["file"],
            floats(trial["time"]),
            floats(trial["height"]),
            np.array(trial["left_out"], dtype=np.bool_),
            {part: Arc(**arc) for part, arc in trial["arcs"].items()},
            dict(zip(trial["metrics"], floats(trial["metrics"].values()))),
        )
        for trial in json.loads(content)
    ]


def _shown(metric: Quantity, value: float) -> str:
    return metric.unit.show(value, 4 if metric.unit.name else 3) if np.isfinite(value) else "-"


def _mark_left_out(axes: Axes, time: Array, values: Array, label: str = "") -> None:
    """A point beyond the axes is an arrowhead at their edge, so that it does not flatten the rest."""
    low, high = axes.get_ylim()
    axes.set_ylim(low, high)
    shown = np.clip(values, low, high)
    for marker, chosen in (("x", values == shown), ("^", values > high), ("v", values < low)):
        if chosen.any():
            axes.plot(time[chosen], shown[chosen], marker=marker, clip_on=False, **LEFT_OUT)
    if label and time.size > 0:
        axes.plot([], [], marker="x", label=label, **LEFT_OUT)


def fit_figure(trial: Trial) -> Figure:
    """The points with their parabolas, above their distances from those."""
    figure = new_figure(9, 6, trial.name)
    upper, lower = figure.subplots(2, 1, sharex=True, gridspec_kw={"height_ratios": (2, 1)})
    time, kept = trial.time / MS.size, ~trial.left_out
    upper.plot(time[kept], trial.height[kept] / MM.size, marker="o", color=GREY, label="measured", **POINTS)
    unit = prefixed("m", 3 * max([1e-9, *(arc.scatter for arc in trial.arcs.values())]))
    residual = np.full(time.size, np.nan)
    contact_time = trial.metrics[CONTACT_TIME.key]
    for part, arc in trial.arcs.items():
        name, colour = PARTS[part]
        # A flight is drawn on to the surface, where its speed is taken.
        start = min(arc.start, contact_time) if part == "rise" else arc.start
        stop = max(arc.stop, 0) if part == "fall" else arc.stop
        along = np.linspace(start, stop, 200)
        upper.plot(along / MS.size, arc.height(along) / MM.size, color=colour, linewidth=1.2, label=name)
        inside = (trial.time >= start) & (trial.time <= stop)
        residual[inside] = (trial.height[inside] - arc.height(trial.time[inside])) / unit.size
        fitted = kept & (trial.time >= arc.start) & (trial.time <= arc.stop)
        label = f"scatter {unit.show(float(f'{arc.scatter:.2g}'))}"
        lower.plot(time[fitted], residual[fitted], marker="o", color=colour, label=label, **POINTS)
    for axes in (upper, lower):
        reference_line(axes, 0)
    _mark_left_out(upper, time[~kept], trial.height[~kept] / MM.size, f"left out ({np.sum(~kept)})")
    reach = 1.3 * max(np.abs(lower.get_ylim()))
    lower.set_ylim(-reach, reach)
    _mark_left_out(lower, time[~kept], residual[~kept])

    found = [metric for metric in METRICS if np.isfinite(trial.metrics[metric.key])]
    upper.set_title(",   ".join(f"{m.name} {_shown(m, trial.metrics[m.key])}" for m in found), pad=14)
    upper.set_ylabel(MM.label("south pole's height"))
    lower.set(xlabel=MS.label("time since touch-down"), ylabel=unit.label("residual"))
    for axes in (upper, lower):
        legend_beside(axes)
    return figure


def _draw_metrics(axes: Axes, rows: Sequence[tuple[str, list[float]]]) -> None:
    axes.axis("off")
    table = axes.table(
        [[plain(one_line(name)), *map(_shown, METRICS, values)] for name, values in rows],
        colLabels=["", *(metric.name for metric in METRICS)],
        cellLoc="left",
        colLoc="left",
        edges="open",
        bbox=(0, 0, 1, 1),
    )
    table.auto_set_font_size(False)
    table.set_fontsize(9)
    table.auto_set_column_width(range(1 + len(METRICS)))


def comparison_figure(trials: Sequence[Trial], runs: Sequence[Run]) -> Figure:
    """The trials over the runs, aligned at touch-down, above the metrics of each."""
    labels = run_labels(runs)
    names = [trial.name for trial in trials]
    if len(set(names)) < len(names):
        names = [trial.file for trial in trials]
    rows = [(name, [trial.metrics[m.key] for m in METRICS]) for name, trial in zip(names, trials)]
    rows += [(label, [run.metric(m.key) for m in METRICS]) for label, run in zip(labels, runs)]
    heights = (4, 0.22 * (len(rows) + 1))
    figure = new_figure(9.5, sum(heights) + 0.4, runs_heading(runs))
    axes, below = figure.subplots(2, 1, gridspec_kw={"height_ratios": heights})
    draw_overlay(axes, runs, labels)
    for k, (name, trial) in enumerate(zip(names, trials)):
        time, height = trial.time[~trial.left_out], trial.height[~trial.left_out]
        axes.plot(
            time / MS.size,
            height / MM.size,
            marker=MARKERS[k % len(MARKERS)],
            color=INK,
            markevery=1 + time.size // 200,
            label=plain(name),
            zorder=1.5,
            **POINTS,
        )
    axes.set_ylabel(MM.label("south pole's height") + "\nfor a run, the centre's less one radius")
    legend_beside(axes)
    _draw_metrics(below, rows)
    return figure
