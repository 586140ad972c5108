"""Which figures suit one run."""
from __future__ import annotations

import sys
from typing import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import histories
from .album import Album
from .film import film_figure, film_table
from .frames import list_frames
from .instruments import instrument_columns, instruments_figure
from .phases import phases_figure
from .run import Run
from .scene import View
from .snapshots import STRIP_WIDTH, Strip, choose_frames, mesh_figure, save_movie
from .style import new_figure
from .tables import InputError
from .terminal import say


def above_strip(title: str, draw: Callable[[Axes], None], strip: Strip | None) -> Figure:
    """A curve over time, with the strip below it if there is one."""
    heights = [3.4, strip.height] if strip else [4.0]
    figure = new_figure(max(strip.width, 8.5) if strip else 0.7 * STRIP_WIDTH, sum(heights) + 0.4, title)
    if strip:
        upper, lower = figure.subfigures(2, 1, height_ratios=heights)
        strip.draw(lower, lower.add_gridspec()[0])
    draw((upper if strip else figure).add_subplot())
    return figure


def make_strip(run: Run, times: Sequence[float] = (), view: View = View()) -> Strip | None:
    """None, with a note on standard error, where there are no snapshots to show."""
    frames = list_frames(run)
    try:
        if frames:
            return Strip(run, choose_frames(run, frames, times), view)
        say(f"No snapshots: {run.folder} has no frames (see output.fields_every).", sys.stderr)
    except ImportError:
        say(
            "No snapshots: reading frames needs VTK for Python. Install python3-vtk9, or python3-paraview if "
            "you use ParaView.",
            sys.stderr,
        )
    return None


def plot_run(
    album: Album, run: Run, times: Sequence[float] = (), view: View = View(), movie: bool = False
) -> None:
    strip = None if run.model == "spring" else make_strip(run, times, view)
    if not strip and (times or view != View() or movie):
        raise InputError("--times, --field, --window, --streamlines and --movie need snapshots")
    if run.model == "spring":
        album.save("overview", histories.spring_figure(run))
        return
    if not (run.trajectory if run.is_impact else run.series):
        raise InputError(f"{run.folder} holds no results yet")

    def draw_history(axes: Axes) -> None:
        histories.draw_main_history(axes, run)
        for snapshot in strip.snapshots if strip else []:
            axes.plot(
                snapshot.time / run.time_unit.size,
                0,
                "k^",
                transform=axes.get_xaxis_transform(),
                clip_on=False,
                markersize=4,
            )

    album.save("overview", above_strip(run.heading, draw_history, strip))
    if run.is_impact:
        album.save("trajectory", histories.trajectory_figure(run))
    elif any(key.startswith("tracer.") for key in run.values):
        album.save("tracers", histories.tracers_figure(run))
    if run.model == "km":
        album.save("contact", histories.contact_figure(run))
    elif run.solid:
        album.save("solid", histories.solid_figure(run))
    elif run.is_impact:
        album.save("deformation", histories.deformation_figure(run))
    if run.trajectory.has("force_N"):
        album.save("force", histories.force_figure(run))
    if "pushes" in run.summary:
        album.save("phases", phases_figure(run))
    if film := film_table(run):
        album.save("film", film_figure(run, film))
    if run.series:
        album.save("energy", histories.energy_figure(run))
    if instrument_columns(run):
        album.save("instruments", instruments_figure(run))
    if strip:
        album.save("strip", strip.figure())
    if strip and run.model == "dns":
        album.save("mesh", mesh_figure(run, list_frames(run), view))
    if movie:
        save_movie(album, run, list_frames(run), view)
