"""Turns a tracer's interface lines into an outline that can be filled. The tracer lies left of each line."""
from __future__ import annotations

from collections import Counter

import numpy as np

from .frames import Cells, Snapshot
from .tables import Array

CONTACT_CELLS = 3  # a line that stops this near a solid meets it


def _to_nearest_side(point: Array, lower: Array, upper: Array) -> Array:
    x, y = point
    feet = np.array([[lower[0], y], [upper[0], y], [x, lower[1]], [x, upper[1]]])
    return np.array(feet[np.argmin(np.linalg.norm(feet - point, axis=1))])


def _loose_points(lines: list[Array], cells: Cells) -> tuple[list[Array], list[Array]]:
    """The starts and the ends that meet neither a line nor a side."""
    lower, upper = cells.lower.min(axis=0), cells.upper.max(axis=0)
    starts, ends = (
        Counter(tuple(line[k]) for line in lines if ((line[k] != lower) & (line[k] != upper)).all())
        for k in (0, -1)
    )
    return list(map(np.array, (starts - ends).elements())), list(map(np.array, (ends - starts).elements()))


def _wet_share(wall: Array, cells: Cells, tracer: str, solid: str) -> float:
    """How much of a solid's line the tracer covers, from the fractions of the cells beside it."""
    fluid = np.flatnonzero(cells.arrays[solid] < 0.9)
    centres = (cells.lower[fluid] + cells.upper[fluid]) / 2
    samples = wall[:: 1 + len(wall) // 64]
    beside = fluid[[np.argmin(np.linalg.norm(centres - point, axis=1)) for point in samples]]
    return float(np.mean(cells.arrays[tracer][beside] / (1 - cells.arrays[solid][beside])))


def _shores(lines: list[Array], walls: list[Array], cells: Cells, tracer: str, solid: str) -> list[Array]:
    """The stretches of a solid's lines that the tracer wets, reversed and joined to the tracer's own."""
    reach = CONTACT_CELLS * (cells.upper - cells.lower).min()
    shores = []
    changes = [np.zeros(len(wall), dtype=int) for wall in walls]
    # Going along a solid's line, the tracer begins where one of its lines starts, and ends where one ends.
    for points, change in zip(_loose_points(lines, cells), (1, -1)):
        for point in points:
            distances = [np.linalg.norm(wall - point, axis=1) for wall in walls]
            k = int(np.argmin([distance.min() for distance in distances]))
            if distances[k].min() < reach:
                vertex = np.argmin(distances[k])
                changes[k][vertex] += change
                shores.append(np.array([walls[k][vertex], point][::change]))
    for wall, change_at in zip(walls, changes):
        wet = np.cumsum(change_at)[:-1]
        wet += round(_wet_share(wall, cells, tracer, solid) - float(wet.mean()))
        cuts = [0, *(1 + np.flatnonzero(np.diff(wet))), len(wet)]
        for first, last in zip(cuts, cuts[1:]):
            stretch = wall[first:last + 1]
            shores += [stretch[::-1] if wet[first] > 0 else stretch] * abs(wet[first])
    return shores


def _links(lines: list[Array], cells: Cells) -> list[Array]:
    """Lines break where a sheet is too thin for the mesh. A loose end is led to a loose start or a side."""
    lower, upper = cells.lower.min(axis=0), cells.upper.max(axis=0)
    starts, ends = _loose_points(lines, cells)
    links = []
    for end in ends:
        side = _to_nearest_side(end, lower, upper)
        distances = [float(np.linalg.norm(start - end)) for start in starts]
        near = bool(starts) and min(distances) < 2 * np.linalg.norm(side - end)
        links.append(np.array([end, starts.pop(int(np.argmin(distances))) if near else side]))
    return links + [np.array([_to_nearest_side(start, lower, upper), start]) for start in starts]


def _lids(cells: Cells, tracer: str, lines: list[Array]) -> list[Array]:
    """The stretches of the domain's top that the tracer touches, between the lines that end there."""
    top = cells.upper[:, 1].max()
    row = np.flatnonzero(cells.upper[:, 1] == top)
    left, right, share = cells.lower[row, 0], cells.upper[row, 0], cells.arrays[tracer][row]
    # Going left along the top, the tracer begins where a line ends, and ends where one starts.
    meetings = sorted(
        ((line[k, 0], change) for line in lines for k, change in ((0, -1), (-1, 1)) if line[k, 1] == top),
        reverse=True,
    )
    cuts = np.array([right.max(), *(x for x, _ in meetings), left.min()])
    inside = np.cumsum([0, *(change for _, change in meetings)])
    # The fractions tell whether it holds the right corner.
    inside += round(float((share @ (right - left) + inside @ np.diff(cuts)) / (cuts[0] - cuts[-1])))
    return [np.array([[cuts[k], top], [cuts[k + 1], top]]) for k in np.flatnonzero(inside > 0)]


def closed_outline(snapshot: Snapshot, tracer: str, solid: str | None = None) -> list[Array]:
    """The lines and what closes them, but for the sides and the floor, which add no area under them."""
    lines, cells = snapshot.lines[tracer], snapshot.cells
    if cells is None or tracer not in cells.arrays:
        return lines
    if solid and solid != tracer and snapshot.lines[solid]:
        lines = lines + _shores(lines, snapshot.lines[solid], cells, tracer, solid)
    joined = lines + _links(lines, cells)
    return joined + _lids(cells, tracer, joined)
