"""Reads the CSV and JSON files of runs and studies."""
from __future__ import annotations

import csv
import io
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Row = dict[str, str]


class InputError(Exception):
    """What the user asked for cannot be drawn. The message names the cause."""


def number(text: str | None) -> float:
    """The number in a cell, or NaN."""
    try:
        return float(text or "nan")
    except ValueError:
        return float("nan")


@dataclass
class Table:
    names: list[str]
    rows: list[Row]

    @staticmethod
    def parse(text: str) -> Table:
        # The file of a run that is still going may end in part of a row.
        reader = csv.DictReader(io.StringIO(text[: text.rfind("\n") + 1]), restval="")
        rows = list(reader)
        return Table(list(reader.fieldnames or []), rows)

    @staticmethod
    def read(path: Path) -> Table:
        """A missing file is an empty table."""
        return Table.parse(path.read_text(encoding="utf-8", errors="replace") if path.exists() else "")

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, name: str) -> Array:
        """A column as numbers, with NaN where it has none."""
        return np.array([number(row.get(name)) for row in self.rows], dtype=np.float64)

    def has(self, name: str) -> bool:
        return bool(np.isfinite(self[name]).any())

    def where(self, wanted: Callable[[Row], bool]) -> Table:
        return Table(self.names, [row for row in self.rows if wanted(row)])

    def having(self, name: str) -> Table:
        return self.where(lambda row: bool(np.isfinite(number(row.get(name)))))

    def sorted_by(self, name: str) -> Table:
        return Table(self.names, [self.rows[k] for k in np.argsort(self[name], kind="stable")])

    def groups(self, names: Sequence[str]) -> list[Table]:
        """The rows that agree in these columns, in the order in which they first appear."""
        found: dict[tuple[str, ...], Table] = {}
        for row in self.rows:
            found.setdefault(tuple(row[name] for name in names), Table(self.names, [])).rows.append(row)
        return list(found.values())


def floats(values: Iterable[float | None]) -> Array:
    """JSON's numbers, with NaN for null."""
    return np.array([np.nan if value is None else value for value in values], dtype=np.float64)


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except ValueError as error:
        raise InputError(f"{path} is damaged: {error}") from error
    if not isinstance(content, dict):
        raise InputError(f"{path} was not written by Velia")
    return content
