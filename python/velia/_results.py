"""What a run or a study has found."""
from __future__ import annotations

import contextlib
import csv
import io
import json
import tempfile
from functools import cached_property
from pathlib import Path
from typing import Any, Dict, Mapping
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from . import _cases, _figures
from ._errors import CaseError
from ._frames import Frame
from ._shipped import call_program

Table = Dict[str, NDArray[Any]]
SUMMARIES = ("summary.json", "convergence.json", "sweep.json", "threshold.json", "fit.json", "track.json")
TEXT_COLUMNS = ("title", "tracer", "kind", "first", "second", "status", "folder", "velia_version")


def _column(name: str, cells: list[str]) -> NDArray[Any]:
    if name not in TEXT_COLUMNS:
        with contextlib.suppress(ValueError):
            return np.array([float(cell or "nan") for cell in cells])
    return np.array(cells, dtype=np.str_)


def _parse(text: str) -> Table:
    # The file of a run that is still going may end in part of a row.
    names, *rows = list(csv.reader(io.StringIO(text[: text.rfind("\n") + 1]))) or [[]]
    return {
        name: _column(name, [row[k] if k < len(row) else "" for row in rows]) for k, name in enumerate(names)
    }


def _listed(path: Path) -> dict[float, Path]:
    try:
        entries = list(ElementTree.parse(path).iter("DataSet")) if path.exists() else []
    except ElementTree.ParseError as error:
        raise CaseError(f"{path} is damaged: {error}") from None
    return {float(entry.attrib["timestep"]): path.parent / entry.attrib["file"] for entry in entries}


class Result:
    """A table is a dict of NumPy arrays by column, with NaN for an empty cell. A missing one is empty."""

    def __init__(self, summary: dict[str, Any], texts: Mapping[str, str], folder: Path | None) -> None:
        self.summary = summary
        """The content of summary.json, or of a study's own JSON file."""
        self.folder = folder
        self._texts = {name.removesuffix(".csv"): text for name, text in texts.items() if text}

    def __repr__(self) -> str:
        ending = self.summary.get("outcome") or self.summary.get("ended") or "a study"
        return f"<velia.Result: {ending}, with the tables {', '.join(self._texts) or 'none'}>"

    @cached_property
    def tables(self) -> dict[str, Table]:
        """Every table, by its file's name without ".csv": "sweep", say, or "lines/across"."""
        return {name: _parse(text) for name, text in self._texts.items()}

    @property
    def series(self) -> Table:
        return self.tables.get("series", {})

    @property
    def trajectory(self) -> Table:
        return self.tables.get("trajectory", {})

    @property
    def drops(self) -> Table:
        return self.tables.get("drops", {})

    @property
    def film(self) -> Table:
        return self.tables.get("film", {})

    @property
    def contacts(self) -> Table:
        return self.tables.get("contacts", {})

    @property
    def lines(self) -> dict[str, Table]:
        return {
            name.removeprefix("lines/"): table
            for name, table in self.tables.items()
            if name.startswith("lines/")
        }

    @property
    def frames(self) -> list[Frame]:
        """In order of time. A run without a folder has none."""
        if self.folder is None:
            return []
        fields, axisymmetric = _listed(self.folder / "fields.pvd"), self.summary.get("geometry") != "planar"
        return [
            Frame(time, fields[time], path, axisymmetric)
            for time, path in _listed(self.folder / "interfaces.pvd").items()
            if time in fields
        ]

    @property
    def runs(self) -> list[Result]:
        """A study's finished runs: in the order of its table or its levels, if it has those."""
        if self.folder is None:
            return []
        listed = [table["folder"] for table in self.tables.values() if "folder" in table]
        names = listed[0] if listed else self.summary.get("folders", [])
        return [
            open(self.folder / name)
            for name in names
            if name and (self.folder / name / SUMMARIES[0]).exists()
        ]

    def plot(self, *columns: str) -> Any:
        """A Matplotlib figure of these columns of the series or the trajectory, in time."""
        known = self.series | self.trajectory
        if not columns or not set(columns) <= set(known):
            raise ValueError(f"name some of the columns {', '.join(known)}")
        time = next(iter(known))
        return _figures.histories(known[time], time, {name: known[name] for name in columns})

    def figures(self, *flags: str) -> dict[str, _figures.Picture]:
        """Those of `velia plot`, with any of its flags, by name. It needs a folder, and only reads it."""
        if self.folder is None:
            raise ValueError("figures() needs a run with a folder; plot() draws its columns without one")
        with tempfile.TemporaryDirectory() as scratch:
            call_program("plot", self.folder, "-o", scratch, "--format", "png", *flags)
            return {
                path.stem: _figures.Picture(path.read_bytes()) for path in sorted(Path(scratch).glob("*.png"))
            }


def open(folder: _cases.Path) -> Result:
    """The results in the folder of a run or a study, from any release."""
    path = Path(folder).absolute()
    found = [path / name for name in SUMMARIES if (path / name).is_file()]
    if not found and not (path / "paper.csv").is_file():
        raise CaseError(f"{folder} holds neither a finished run nor the results of a study")
    try:
        summary = json.loads(found[0].read_bytes()) if found else {}
        if not isinstance(summary, dict):
            raise ValueError("it holds no object")
    except ValueError as error:
        raise CaseError(f"{found[0]} is damaged: {error}") from None
    files = sorted([*path.glob("*.csv"), *path.glob("lines/*.csv")])
    return Result(
        summary,
        {file.relative_to(path).as_posix(): file.read_text("utf-8-sig", "replace") for file in files},
        path,
    )
