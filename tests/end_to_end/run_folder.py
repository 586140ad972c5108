"""Reads a run's folder with the tools that users have, and watches a run in progress."""
import csv
import json
import os
import pathlib
import signal
import subprocess
import time
import xml.etree.ElementTree as ElementTree

from program import command_line


def settings(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def table(path):
    """A list of numbers for each column; None for an empty cell."""
    with open(path, newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name]) if row[name] else None for row in rows] for name in rows[0]}


def frames(collection):
    """The time and the path of each frame of a .pvd file."""
    return [(float(entry.get("timestep")), collection.parent / entry.get("file"))
            for entry in ElementTree.parse(collection).iter("DataSet")]


class Job:
    """A run in the background, which ends with the `with` block at the latest."""

    def __init__(self, folder, *arguments, ranks=1, stderr=subprocess.PIPE):
        self.folder, self.ranks = folder, ranks
        # Open MPI would wait for seconds before it cleared up after a failed job.
        environment = {**os.environ, "OMPI_MCA_odls_base_sigkill_timeout": "0"}
        self.process = subprocess.Popen(command_line(*arguments, "-o", folder, ranks=ranks), env=environment,
                                        stdout=subprocess.DEVNULL, stderr=stderr, text=True)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        if self.process.poll() is None:
            self.kill()

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert self.process.poll() is None, self.process.stderr.read()
            assert time.monotonic() < deadline
            time.sleep(0.002)

    def wait_for_rows(self, count):
        series = self.folder / "series.csv"
        self.wait_until(lambda: series.exists() and series.read_bytes().count(b"\n") > count)

    def rank_ids(self):
        if self.ranks == 1:
            return [self.process.pid]
        tasks = pathlib.Path(f"/proc/{self.process.pid}/task")
        return sorted(int(pid) for path in tasks.glob("*/children") for pid in path.read_text().split())

    def kill(self):
        for pid in self.rank_ids():
            try:
                os.kill(pid, signal.SIGKILL)
            except ProcessLookupError:
                pass
        self.finish()

    def finish(self):
        """The exit status and the text on standard error."""
        _, errors = self.process.communicate(timeout=120)
        return self.process.returncode, errors
