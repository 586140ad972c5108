"""The gas film's profile in time."""
from __future__ import annotations

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from .run import Run
from .style import BLUE, GREY, RED, new_figure
from .tables import Table

MOST_PROFILES = 14


def film_table(run: Run) -> Table | None:
    """None unless the run has the model of the film, and a frame that holds one."""
    if run.values.get("film.model") != "lubrication":
        return None
    return Table.read(run.folder / "film.csv") or None


def film_figure(run: Run, film: Table) -> Figure:
    time, x, y, thickness, _ = (film[name] for name in film.names)
    suffix = "" if run.dimensionless else "_m"
    on_axis, least = run.series["film_axis" + suffix], run.series["film_least" + suffix]
    along, across, clock = run.unit("m", x.max()), run.unit("m", 30 * thickness.min()), run.time_unit
    figure = new_figure(11, 4.4, run.heading)
    profiles, history = figure.subplots(1, 2, sharey=True)

    times = np.unique(time)
    colours = ScalarMappable(Normalize(times[0] / clock.size, times[-1] / clock.size), "viridis")
    for moment in times[:: -(-len(times) // MOST_PROFILES)]:
        rows = time == moment
        distance = np.cumsum(np.hypot(np.diff(x[rows], prepend=0), np.diff(y[rows], prepend=y[rows][0])))
        colour = colours.to_rgba(moment / clock.size)
        profiles.semilogy(distance / along.size, thickness[rows] / across.size, color=colour, linewidth=1.2)
    profiles.set(xlabel=along.label("distance along the film"), ylabel=across.label("thickness"))
    profiles.set_xlim(left=0)
    figure.colorbar(colours, ax=profiles, label=clock.label("time"))

    moments = run.series[run.series.names[0]] / clock.size
    for values, colour, label in ((on_axis, BLUE, "on the axis"), (least, RED, "thinnest")):
        unbroken = np.where(values > 0, values, np.nan)
        history.semilogy(moments, unbroken / across.size, color=colour, label=label)
    if np.isfinite(cell := run.metric("finest_cell_m")):
        history.axhline(cell / across.size, color=GREY, linestyle=":", label="one cell")
    if np.isfinite(broke := run.metric("film_broke_s")):
        history.axvline(broke / clock.size, color=GREY, linestyle="--", label="it breaks")
    history.set(xlabel=clock.label("time"))
    history.legend()
    return figure
