"""Several trajectories in one figure, aligned at touch-down."""
from __future__ import annotations

from pathlib import Path
from typing import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .run import Run, ask_velia
from .style import GREY, INK, MARKERS, MM, MS, legend_beside, one_line, panels, plain, reference_line
from .tables import InputError, Table


def read_measured(path: Path, program: str) -> Table:
    """Time since touch-down and the south pole's height, in SI."""
    return Table.parse(ask_velia(program, "analyse", "--csv", str(path.absolute()), warn=True))


def run_labels(runs: Sequence[Run]) -> list[str]:
    """The shortest kind of label that tells the runs apart."""
    for labels in (
        [run.method() if _same_sphere(runs) else "" for run in runs],
        [run.name if _same_sphere(runs) and len({r.method() for r in runs}) == 1 else "" for run in runs],
        [run.details if _same_title(runs) else run.heading for run in runs],
    ):
        if len(set(labels)) == len(runs) and all(labels):
            return labels
    return [str(run.folder) for run in runs]


def _same_sphere(runs: Sequence[Run]) -> bool:
    return len({run.sphere() for run in runs}) == 1


def _same_title(runs: Sequence[Run]) -> bool:
    return len({run.case["title"] for run in runs}) == 1


def runs_heading(runs: Sequence[Run]) -> str:
    names = one_line(", ".join(dict.fromkeys(run.name for run in runs)))
    return f"{names}\n{runs[0].sphere()}" if _same_sphere(runs) else names


def draw_overlay(
    axes: Axes, runs: Sequence[Run], labels: Sequence[str], colours: Sequence[str] = (), aligned: bool = True
) -> None:
    """Time counts from touch-down if `aligned`, and otherwise from the start of each run."""
    for k, (run, label) in enumerate(zip(runs, labels)):
        colour = colours[k] if colours else None
        if run.model == "spring" and np.isfinite(run.metric("contact_time_s")):
            axes.axvline(
                run.metric("contact_time_s") / MS.size,
                color=GREY,
                linestyle=":",
                label=plain(label) + ": end of contact",
            )
        elif run.is_impact and run.trajectory:
            axes.plot(
                (run.trajectory["time_s"] - (run.touch_down if aligned else 0)) / MS.size,
                (run.trajectory["centre_m"] - run.radius) / MM.size,
                color=colour,
                label=plain(label),
                linestyle="--" if run.model == "km" else "-",
            )
        else:
            raise InputError(f"{run.folder} has no sphere's trajectory to overlay")
    reference_line(axes, 0)
    axes.set(
        xlabel=MS.label("time since touch-down" if aligned else "time"),
        ylabel=MM.label("centre's height less one radius"),
    )


def overlay_figure(runs: Sequence[Run], measured: Sequence[tuple[str, Table]] = ()) -> Figure:
    figure, (axes,) = panels(1, runs_heading(runs))
    figure.set_figwidth(9)
    draw_overlay(axes, runs, run_labels(runs))
    for k, (name, table) in enumerate(measured):
        axes.plot(
            table["time_s"] / MS.size,
            table["south_pole_m"] / MM.size,
            MARKERS[k % len(MARKERS)],
            color=INK,
            markersize=3,
            markerfacecolor="none",
            markeredgewidth=0.6,
            markevery=1 + len(table) // 300,
            label=plain(name),
            zorder=1.5,
        )
    legend_beside(axes)
    return figure
