#!/usr/bin/python3
"""Counts what the busiest rank sends, receives and holds, for a problem that grows with the ranks.

The ranks may share cores, since nothing is timed. Open MPI's monitor counts every message, with those of
p4est, PETSc and the collective operations."""
import argparse
import json
import os
import pathlib
import re
import subprocess
import sys
import tempfile

import numpy as np
from benchmark import AS_ROOT, HERE

BOXES = {2: (2, 1), 4: (2, 2), 8: (4, 2), 16: (4, 4), 32: (8, 4)}
# The ambient and the drops' viscosity, the step, the steps between frames, and the counts of steps whose
# difference is taken.
FLOWS = {
    "inertial": (0.002, 0.02, 0.001, 20, (20, 100)),
    "frames": (0.002, 0.02, 0.001, 1, (4, 12)),
    "creeping": (10, 100, 1e-5, 2, (8, 10)),  # the step takes that long to grow
}
HEADINGS = ["ranks", "cells a rank", "neighbours", "messages to one of them", "messages in collectives",
            "those over log2(ranks)", "kB sent", "kB received", "MB held"]


def falling_drops(ranks, flow, steps):
    """One drop in each unit square, and as many squares as ranks."""
    width, height = BOXES[ranks]
    ambient, viscosity, step, between_frames, _ = FLOWS[flow]
    drops = ", ".join(
        f"{{ centre = [{i + 0.47}, {j + 0.55}], radius = 0.3 }}" for i in range(width) for j in range(height)
    )
    level = 7 + int(np.log2(height))
    return f"""units = "dimensionless"
domain = {{ geometry = "planar", size = [{width}, {height}], gravity = 1 }}
ambient = {{ density = 0.1, viscosity = {ambient} }}
mesh = {{ max_level = {level}, min_level = {level - 1}, velocity_error = "none" }}
time = {{ end = {steps * step}, max_step = {step} }}
output = {{ fields_every = {between_frames * step}, series_every = "step" }}
[tracer.drops]
density = 1
viscosity = {viscosity}
surface_tension = 0.01
velocity = [0, -1]
sphere = [{drops}]
"""


def count(velia, ranks, flow, steps):
    """The run's summary, and from each rank to each: the direct messages, those of collectives, and bytes."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(scratch)
        (folder / "case.toml").write_text(falling_drops(ranks, flow, steps))
        monitor = {
            "pml_monitoring_enable": "2",
            "pml_monitoring_enable_output": "3",
            "pml": "ob1,monitoring",
            "pml_monitoring_filename": str(folder / "sent"),
            "mpi_yield_when_idle": "1",
        }
        done = subprocess.run(
            [
                "mpirun",
                "--oversubscribe",
                "--bind-to",
                "none",
                "-n",
                str(ranks),
                velia,
                "run",
                "case.toml",
                "--profile",
                "-o",
                "out",
            ],
            cwd=folder,
            capture_output=True,
            text=True,
            env=os.environ | AS_ROOT | {f"OMPI_MCA_{key}": value for key, value in monitor.items()},
        )
        if done.returncode != 0:
            sys.exit(done.stderr)
        totals = np.zeros((3, ranks, ranks))
        for path in folder.glob("sent.*.prof"):
            pairs = re.findall(r"(?m)^([EI])\t(\d+)\t(\d+)\t(\d+) bytes\t(\d+) msgs", path.read_text())
            for kind, sender, receiver, size, messages in pairs:
                totals["EI".index(kind), int(sender), int(receiver)] += int(messages)
                totals[2, int(sender), int(receiver)] += int(size)
        return json.loads((folder / "out/summary.json").read_text()), totals


def measure(velia, ranks, flow):
    (short, before), (long, after) = (count(velia, ranks, flow, steps) for steps in FLOWS[flow][-1])
    steps = long["steps"] - short["steps"]
    crept = [round(run["numerics"]["creeping_share"] * run["steps"]) for run in (short, long)]
    assert crept[1] - crept[0] == (steps if flow == "creeping" else 0)
    direct, collective, size = (after - before) / steps
    neighbours = ((direct >= 1) & ~np.eye(ranks, dtype=bool)).sum(axis=1).max()
    in_collectives = collective.sum(axis=1).max()
    profile = long["profile"]
    held = profile["busiest_rank_memory_bytes"]
    return (profile["peak_cells"] / ranks, neighbours, direct.max(), in_collectives,
            in_collectives / np.log2(ranks), size.sum(axis=1).max() / 1e3, size.sum(axis=0).max() / 1e3,
            held / 1e6)


def print_table(velia, flow, counts):
    print(f"\n{flow}, for a step\n\n|", " | ".join(HEADINGS), "|\n|" + " --- |" * len(HEADINGS))
    for ranks in counts:
        print(f"| {ranks} |", " | ".join(f"{value:,.0f}" for value in measure(velia, ranks, flow)), "|")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--velia", type=pathlib.Path, default=HERE.parents[1] / "build/velia")
    parser.add_argument("--flows", nargs="+", choices=FLOWS, default=list(FLOWS))
    parser.add_argument("--ranks", nargs="+", type=int, choices=BOXES, default=list(BOXES))
    arguments = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    for name in arguments.flows:
        print_table(arguments.velia.resolve(), name, arguments.ranks)
