"""The numeric variables of a MAT-file, as tables."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .sheet import MOST_CELLS, Sheet, Unreadable, check_cells, choose, table_text

# No flight can be fitted to fewer points, so shorter arrays are settings.
FEWEST_ROWS = 10
DEEPEST_STRUCT = 8


def is_table_shape(shape: tuple[int, ...]) -> bool:
    """Leaves out settings, and images and stacks of them."""
    sides = sorted(side for side in shape if side != 1)
    return 1 <= len(sides) <= 2 and sides[-1] >= FEWEST_ROWS and 0 < np.prod(sides, dtype=float) <= MOST_CELLS


@dataclass
class Variables:
    arrays: dict[str, NDArray[np.float64]] = field(default_factory=dict)  # by names such as "trial.t"
    has_objects: bool = False  # tables and timetables, which MATLAB stores in a form that it does not publish

    def add(self, name: str, array: NDArray[Any]) -> None:
        """Time runs along the longer side."""
        if array.dtype.kind not in "fiu" or not is_table_shape(array.shape):
            return
        matrix = np.atleast_2d(np.squeeze(array)).astype(np.float64)
        self.arrays[name] = matrix if matrix.shape[0] >= matrix.shape[1] else matrix.T

    def _groups(self) -> dict[str, list[str]]:
        """Arrays of one length, in one struct or in none, are the columns of a table if one is a vector."""
        together: dict[tuple[str, int], list[str]] = {}
        for name, array in self.arrays.items():
            together.setdefault((name.rpartition(".")[0], len(array)), []).append(name)
        groups: dict[str, list[str]] = {}
        for names in together.values():
            if any(self.arrays[name].shape[1] == 1 for name in names):
                groups["+".join(names)] = names
            else:
                groups.update({name: [name] for name in names})
        return groups

    def _sheet(self, title: str, names: list[str]) -> Sheet:
        rows = np.hstack([self.arrays[name] for name in names]).tolist()
        if len(names) == 1:
            return Sheet(title, table_text(rows))
        header = []
        for name in names:
            own, width = name.rpartition(".")[2], self.arrays[name].shape[1]
            header += [own] if width == 1 else [f"{own}_{k + 1}" for k in range(width)]
        return Sheet(title, table_text([header, *rows]), first_line=0)

    def sheets(self, wanted: str) -> list[Sheet]:
        """`wanted` is a table, or a variable or a struct in one."""
        groups = self._groups()
        if not groups or (self.has_objects and wanted and not any(wanted in title for title in groups)):
            raise Unreadable(
                "holds a table, a timetable or another object, which only MATLAB can read; export it with "
                "writetable or writetimetable, or save its columns as plain arrays" if self.has_objects else
                f"holds no numeric vector or matrix of between {FEWEST_ROWS} rows and {MOST_CELLS:,} cells"
            )
        if wanted in self.arrays and self.arrays[wanted].shape[1] > 1:
            return [self._sheet(wanted, [wanted])]
        titles = [
            title for title, names in groups.items()
            if wanted and any(wanted in (name, name.rpartition(".")[0]) for name in names)
        ] or choose(list(groups), wanted)
        check_cells(sum(self.arrays[name].size for title in titles for name in groups[title]))
        return [self._sheet(title, groups[title]) for title in titles]
