"""Draws one snapshot: the fluids or a field, the interfaces and the mesh, mirrored about the axis."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from .frames import Cells, Snapshot
from .run import Run
from .style import INK, SAND, WATER, Unit
from .tables import Array, InputError

MIRROR = np.array([-1.0, 1.0])
FILLS = (WATER, SAND, "#bfe3cf", "#ecc9dd")


@dataclass(frozen=True)
class Field:
    name: str
    unit: str
    colours: str
    signed: bool
    values: Callable[[dict[str, Array]], Array]


FIELDS = {
    "vorticity": Field("vorticity", "1/s", "RdBu_r", True, lambda arrays: arrays["vorticity"]),
    "vertical-velocity": Field(
        "vertical velocity", "m/s", "RdBu_r", True, lambda arrays: arrays["velocity"][:, 1]
    ),
    "speed": Field(
        "speed", "m/s", "YlGnBu", False, lambda arrays: np.array(np.linalg.norm(arrays["velocity"], axis=1))
    ),
    "pressure": Field("pressure", "Pa", "YlOrBr", False, lambda arrays: arrays["pressure"]),
}


class Scene:
    """A window and a colour scale that suit all of some snapshots."""

    def __init__(
        self, run: Run, snapshots: Sequence[Snapshot], field: str | None = None, reach: float = 2.6
    ) -> None:
        """An impact is shown out to `reach` radii from the axis, and any other case whole."""
        self.run = run
        self.lower, self.upper = self._window(snapshots, reach)
        self.unit: Unit = run.unit(
            "m", run.radius * 10 if run.is_impact else float(max(self.upper - self.lower))
        )
        self.field = FIELDS[field] if field else None
        self.scale = self._colour_scale(self.field, snapshots) if self.field else None

    @property
    def aspect(self) -> float:
        """Height over width."""
        width, height = self.upper - self.lower
        return float(height / width)

    def _window(self, snapshots: Sequence[Snapshot], reach: float) -> tuple[Array, Array]:
        if self.run.is_impact:
            side = reach * self.run.radius
            heights = np.concatenate([line[:, 1] for shot in snapshots for line in shot.lines["sphere"]])
            bottom, top = min(heights.min(), 0) - 0.35 * side, max(heights.max() + 0.15 * side, 0.55 * side)
            return np.array([-side, bottom]), np.array([side, top])
        cells = snapshots[0].cells
        assert cells is not None
        lower, upper = cells.lower.min(axis=0), cells.upper.max(axis=0)
        return np.array([-upper[0] if self.run.axisymmetric else lower[0], lower[1]]), upper

    def _visible(self, cells: Cells) -> NDArray[np.intp]:
        return np.flatnonzero(((cells.upper > self.lower) & (cells.lower < self.upper)).all(axis=1))

    def _colour_scale(self, field: Field, snapshots: Sequence[Snapshot]) -> ScalarMappable:
        lows, highs = [], []
        for cells in (snapshot.cells for snapshot in snapshots):
            if cells is None:
                raise InputError("--field needs a DNS: the kinematic match has no fields")
            # The pseudo-solid's own pressure, and the few extreme cells of the air film, would hide the rest.
            chosen = self._visible(cells)
            if self.run.is_impact and field.name == "pressure":
                chosen = chosen[cells.arrays["sphere"][chosen] == 0]
            low, high = np.percentile(field.values(cells.arrays)[chosen], (1.5, 98.5))
            lows.append(low)
            highs.append(high)
        reach = max(-min(lows), max(highs)) or 1.0
        norm = Normalize(-reach, reach) if field.signed else Normalize(min(lows), max(highs))
        # Without its darkest colours, against which the interfaces would not show.
        shades = colormaps[field.colours](
            np.linspace(0.12, 0.88, 255) if field.signed else np.linspace(0, 0.75, 255)
        )
        return ScalarMappable(norm, ListedColormap(shades))

    def draw(self, axes: Axes, snapshot: Snapshot, mesh: bool = False) -> None:
        if snapshot.cells is not None and self.field:
            self._draw_cells(axes, snapshot.cells, self.field, mesh)
        names = sorted(snapshot.lines, key=lambda name: name == "sphere")
        for k, name in enumerate(names):
            lines = snapshot.lines[name]
            if not self.field:
                outline = [self._without_loose_ends(line, snapshot) for line in lines] + self._lids(
                    snapshot, name
                )
                self._fill(axes, self._mirrored(outline), FILLS[k % len(FILLS)])
            axes.add_collection(
                LineCollection(
                    [line / self.unit.size for line in self._mirrored(lines)],
                    colors=INK,
                    linewidths=1.0,
                    capstyle="round",
                    zorder=3,
                )
            )
        (left, bottom), (right, top) = self.lower / self.unit.size, self.upper / self.unit.size
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], min_n_ticks=3))
        axes.set_title(f"$t$ = {self.run.time_unit.show(snapshot.time, 3)}")
        axes.grid(False)
        for spine in axes.spines.values():
            spine.set_visible(True)

    def label(self, axes: Sequence[Axes], left: Sequence[Axes], bottom: Sequence[Axes]) -> None:
        """Names the axes of the outer panels, and adds the colour bar."""
        across, up = ("r", "z") if self.run.axisymmetric else ("x", "y")
        for panel in axes:
            panel.set_xlabel(self.unit.label(f"${across}$") if panel in bottom else "")
            panel.set_ylabel(self.unit.label(f"${up}$") if panel in left else "")
            panel.tick_params(labelleft=panel in left, labelbottom=panel in bottom)
        if self.field:
            last = axes[-1]
            last.figure.colorbar(
                self.scale,
                cax=last.inset_axes([1.03, 0, 0.025, 1] if len(axes) == 1 else [1.08, 0, 0.07, 1]),
                extend="both",
                label=Unit("" if self.run.dimensionless else self.field.unit).label(self.field.name),
            )

    def _mirrored(self, lines: list[Array]) -> list[Array]:
        return lines + [(line * MIRROR)[::-1] for line in lines] if self.run.axisymmetric else lines

    @staticmethod
    def _without_loose_ends(line: Array, snapshot: Snapshot) -> Array:
        """Closes a scrap of interface, too thin for the mesh, that ends in the midst of the fluid."""
        if snapshot.cells is None or len(line) > 20:
            return line
        ends = line[[0, -1]]
        on_side = (ends == snapshot.cells.lower.min(axis=0)) | (ends == snapshot.cells.upper.max(axis=0))
        return line if on_side.any(axis=1).all() else np.vstack([line, line[0]])

    @staticmethod
    def _lids(snapshot: Snapshot, tracer: str) -> list[Array]:
        """Where the tracer touches the domain's top, as lines with the tracer on their left."""
        cells = snapshot.cells
        if cells is None or tracer not in cells.arrays:
            return []
        top = cells.upper[:, 1].max()
        chosen = (cells.upper[:, 1] == top) & (cells.arrays[tracer] > 0.5)
        return [
            np.array([[right, top], [left, top]])
            for left, right in zip(cells.lower[chosen, 0], cells.upper[chosen, 0])
        ]

    def _fill(self, axes: Axes, lines: list[Array], colour: str) -> None:
        # Each line is closed by way of the floor. The area under a line that runs to the left then winds
        # once, that under a line that runs to the right winds back, and what is left over is the tracer.
        floor = 2 * self.lower[1] - self.upper[1]
        loops = [np.vstack([line, [line[-1, 0], floor], [line[0, 0], floor], line[0]]) for line in lines]
        if loops:
            outline = Path.make_compound_path(*(Path(loop / self.unit.size, closed=True) for loop in loops))
            axes.add_artist(PathPatch(outline, facecolor=colour, linewidth=0, snap=False, in_layout=False))

    def _draw_cells(self, axes: Axes, cells: Cells, field: Field, mesh: bool) -> None:
        assert self.scale is not None
        chosen = self._visible(cells)
        (left, bottom), (right, top) = cells.lower[chosen].T, cells.upper[chosen].T
        squares = np.array([[left, bottom], [right, bottom], [right, top], [left, top]]).transpose(2, 0, 1)
        squares /= self.unit.size
        colours = self.scale.to_rgba(field.values(cells.arrays)[chosen])
        for half in (squares, squares * MIRROR) if self.run.axisymmetric else (squares,):
            axes.add_collection(
                PolyCollection(half, facecolors=colours, linewidths=0, antialiased=False, rasterized=True)
            )
        if mesh:
            axes.add_collection(
                PolyCollection(
                    squares,
                    facecolors="none",
                    edgecolors=INK,
                    linewidths=0.25,
                    alpha=0.5,
                    snap=False,
                    rasterized=len(squares) > 20000,
                )
            )
