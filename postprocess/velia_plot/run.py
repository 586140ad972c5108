"""A run's folder, finished or not."""
from __future__ import annotations

import json
import subprocess
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from .style import CM_S, G_CM3, MM, Unit, prefixed
from .tables import InputError, Table, number, read_json

MODEL_NAMES = {"dns": "DNS", "km": "kinematic match", "spring": "spring model"}


def ask_velia(program: str, *arguments: str) -> str:
    """What the program prints. It alone knows how to read cases and measured tables."""
    done = subprocess.run([program, *arguments], capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode != 0:
        raise InputError(done.stderr.strip().removeprefix("velia: "))
    return done.stdout


class Run:
    def __init__(self, folder: Path, program: str = "velia") -> None:
        self.folder = folder
        self.case: dict[str, Any] = json.loads(
            ask_velia(program, "check", "--json", str(folder.absolute() / "case.toml"))
        )
        summary = folder / "summary.json"
        self.summary = read_json(summary) if summary.exists() else {}
        self.values: dict[str, str] = self.case["values"]
        self.model: str = self.case["model"]
        self.is_impact = "sphere.radius" in self.values
        self.axisymmetric = self.is_impact or self.values["domain.geometry"] == "axisymmetric"
        self.dimensionless = self.values.get("units") == "dimensionless"

    def value(self, key: str) -> float:
        """A quantity of the case, in SI."""
        return number(self.values[key].split()[0])

    def metric(self, key: str) -> float:
        """A number of the summary, or NaN."""
        found = self.summary.get(key)
        return float("nan") if found is None else float(found)

    @cached_property
    def trajectory(self) -> Table:
        return Table.read(self.folder / "trajectory.csv")

    @cached_property
    def series(self) -> Table:
        return Table.read(self.folder / "series.csv")

    @property
    def radius(self) -> float:
        return self.value("sphere.radius")

    @cached_property
    def touch_down(self) -> float:
        """When the centre first comes down to one radius above the still surface."""
        height, time = self.trajectory["centre_m"] - self.radius, self.trajectory["time_s"]
        below = np.flatnonzero(height <= 0)
        if below.size == 0 or below[0] == 0:
            return 0.0
        return float(np.interp(0, height[[below[0], below[0] - 1]], time[[below[0], below[0] - 1]]))

    def unit(self, base: str, largest: float) -> Unit:
        return Unit() if self.dimensionless else prefixed(base, largest)

    @cached_property
    def time_unit(self) -> Unit:
        return self.unit("s", 10 * self.case["time_unit_s"] if self.is_impact else self.value("time.end"))

    @property
    def method(self) -> str:
        level = f", level {self.values['mesh.max_level']}" if self.model == "dns" else ""
        return MODEL_NAMES[self.model] + level

    @property
    def subject(self) -> str:
        if not self.is_impact:
            return str(self.case["title"] or self.folder.absolute().name)
        return (
            f"Radius {MM.show(self.radius)}, {G_CM3.show(self.value('sphere.density'))}, "
            f"{CM_S.show(self.value('sphere.impact_speed'))}"
        )

    @property
    def heading(self) -> str:
        outcome = self.summary.get("outcome", "undecided") or "undecided"
        return f"{self.subject}{'' if outcome == 'undecided' else ': ' + outcome} ({self.method})"
