#!/usr/bin/python3
"""Prints the first table of docs/performance.md, in about 20 minutes. Keep the machine otherwise idle."""
import argparse
import pathlib
import statistics
import sys
import tempfile
import time

import numpy as np
from benchmark import HERE, Bench, cell_step_ns

CASES = HERE.parents[1] / "cases"
GERRIS_OVER_RELEASE = 130
MILLION = ("mesh.min_level=max", "time.end=0.8 us")
GENERAL = {
    "a rising bubble": (9, (), "examples/rising-bubble"),
    "a viscous drop": (8, ("tracer.drop.viscosity=20 cSt", "time.end=1 ms"), "verification/oscillating-drop"),
    "a drop on a uniform mesh of a million cells": (10, MILLION, "verification/oscillating-drop"),
}


def seconds(summary):
    return summary["wall_time_s"]


def grown_bytes(summary):
    profile = summary["profile"]
    return profile["peak_memory_bytes"] - profile["start_up_memory_bytes"]


def cache_bytes_per_second():
    """Of a sum of arrays that together are as large as a level-11 impact."""
    a, b, c = np.ones((3, 500_000))
    start = time.perf_counter()
    for _ in range(500):
        np.add(a, b, out=c)
    return 500 * 3 * a.nbytes / (time.perf_counter() - start)


def row(*cells):
    print("|", " | ".join(cells), "|")


def compare(label, old, new, aim):
    row(label, f"{old:.1f} s", f"{new:.1f} s", f"{old / new:.2f} times faster", aim)


def gain(label, one_rank, two_ranks, aim):
    row(label, "", f"{two_ranks:.1f} s", f"{one_rank / two_ranks:.2f} times faster", aim)


def print_table(new, old, fine):
    row("run", "Velia 1.0", "this version", "ratio", "aim")
    row(*["---"] * 5)

    def medians(*run, **options):
        pairs = [[seconds(bench.start(*run, **options)()) for bench in (old, new)] for _ in range(5)]
        return map(statistics.median, zip(*pairs))

    before, now = medians(9)
    compare("pseudo-solid, level 9", before, now, "2")
    row("the same against Gerris", "", "", f"{GERRIS_OVER_RELEASE * before / now:.0f} times faster", "200")

    def one_two_and_twins():
        one, two = (seconds(new.start(fine, ranks=ranks)()) for ranks in (1, 2))
        twins = [new.start(fine) for _ in range(2)]
        return one, two, max(seconds(finish()) for finish in twins)

    released = seconds(old.run(fine))
    rounds = [one_two_and_twins() for _ in range(5)]
    one, two, twins = map(statistics.median, zip(*rounds))
    compare(f"pseudo-solid, level {fine}", released, one, "3")
    rigid = seconds(new.run(fine, "sphere.rigid=true"))
    compare(f"rigid, level {fine}, against the pseudo-solid of 1.0", released, rigid, "4")
    gain(f"level {fine}, two ranks against one", one, two, "1.7")
    gain("the same, by the fastest run of each", *(min(times[k] for times in rounds) for k in (0, 1)), "")
    row("two runs side by side", "", f"{twins:.1f} s", f"{2 * one / twins:.2f} times the work", "")

    coarse = []
    summary = new.in_slices(fine + 1, lambda: coarse.append(cell_step_ns(new.start(9)())))
    finest = seconds(summary) / summary["cell_steps"] * 1e9
    ratio = f"{finest / statistics.mean(coarse):.2f} times the cost"
    row(f"a cell-step at level {fine + 1} against level 9", "", f"{finest:.0f} ns", ratio, "at most 1.15")

    for label, (level, settings, case) in GENERAL.items():
        compare(label, *medians(level, *settings, case=CASES / f"{case}.toml"), "1")

    def further_cell(bench):
        small, large = (bench.run(level, "mesh.min_level=max", "time.end=0.02 R/V") for level in (7, 9))
        return f"{(grown_bytes(large) - grown_bytes(small)) / (4**9 - 4**7) / 1e3:.2f} kB"

    row("memory for each further cell", further_cell(old), further_cell(new), "", "at most 1.2 kB")
    stream = f"{cache_bytes_per_second() / 1e9:.0f} GB/s"
    row("what one core streams through its last cache", "", stream, "", "")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("released", type=pathlib.Path, help="the program of Velia 1.0")
    parser.add_argument("--velia", type=pathlib.Path, default=HERE.parents[1] / "build/velia")
    parser.add_argument("--fine-level", type=int, default=11, help="lower it for a quick trial")
    arguments = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory() as scratch:
        programs = (Bench(str(path.resolve()), scratch) for path in (arguments.velia, arguments.released))
        print_table(*programs, arguments.fine_level)
