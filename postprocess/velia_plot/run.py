"""A run's folder, finished or not."""
from __future__ import annotations

import json
import subprocess
import sys
from functools import cached_property
from pathlib import Path
from typing import Any, Collection, Sequence

import numpy as np

from .style import CM_S, G_CM3, MM, UM, Unit, one_line, prefixed
from .tables import InputError, Table, number, read_json
from .terminal import say

MODEL_NAMES = {"dns": "DNS", "km": "kinematic match", "spring": "spring model"}


def ask_velia(program: str, *arguments: str, warn: bool = False) -> str:
    """What the program prints. It alone knows how to read cases and measured tables."""
    done = subprocess.run([program, *arguments], capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode != 0:
        raise InputError(done.stderr.strip().removeprefix("velia: "))
    if warn and done.stderr:
        say(done.stderr.rstrip(), sys.stderr)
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

    @cached_property
    def solid(self) -> str | None:
        """The name of the rigid body in the results, if there is one."""
        if self.is_impact:
            return "sphere" if self.model == "dns" and self.values.get("sphere.rigid") == "true" else None
        return next((key.split(".")[1] for key in self.values if key.startswith("solid.")), None)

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

    @property
    def weight(self) -> float:
        return 4 / 3 * np.pi * self.radius**3 * self.value("sphere.density") * self.value("domain.gravity")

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
    def name(self) -> str:
        """The case's title, or else the name of its folder."""
        return one_line(self.case["title"] or self.folder.resolve().name)

    def method(self, without: Collection[str] = ()) -> str:
        """The model, the level and how a rigid sphere is wetted, less the keys that a study varies."""
        if "model" in without:
            return ""
        meshed = self.model == "dns" and "mesh.max_level" not in without
        level = f", level {self.values['mesh.max_level']}" if meshed else ""
        return MODEL_NAMES[self.model] + level + self._rigidity(without)

    def _rigidity(self, without: Collection[str]) -> str:
        if not (self.is_impact and self.solid) or "sphere.rigid" in without:
            return ""
        angle, slip = self.value("sphere.contact_angle"), self.value("sphere.slip_length")
        parts = {"rigid": "rigid", "contact_angle": f"{angle:.4g}°", "slip_length": f"slip {UM.show(slip)}"}
        return "".join(f", {text}" for key, text in parts.items() if f"sphere.{key}" not in without)

    def sphere(self, without: Collection[str] = ()) -> str:
        """Its radius, density and speed, likewise; empty unless the case is an impact."""
        listed = (("radius", "radius ", MM), ("density", "", G_CM3), ("impact_speed", "", CM_S))
        return ", ".join(
            name + unit.show(self.value(f"sphere.{key}"))
            for key, name, unit in listed
            if self.is_impact and f"sphere.{key}" not in without
        )

    @property
    def details(self) -> str:
        outcome = self.summary.get("outcome", "undecided") or "undecided"
        return _described(self.sphere() + ("" if outcome == "undecided" else ": " + outcome), self.method())

    @property
    def heading(self) -> str:
        return f"{self.name}\n{self.details}"


def _described(subject: str, method: str) -> str:
    return f"{subject} ({method})" if subject and method else subject or method


def study_heading(folder: Path, runs: Sequence[str], program: str, varied: Collection[str]) -> str:
    """The case's title, and what all the runs share. A study that has lost its runs has its folder's name."""
    for name in filter(None, runs):
        if (folder / name / "case.toml").exists():
            run = Run(folder / name, program)
            title = ("" if "title" in varied else run.case["title"]) or folder.resolve().name
            return f"{one_line(title)}\n{_described(run.sphere(varied), run.method(varied))}".rstrip()
    return one_line(folder.resolve().name)
