"""Rebounds whose every position is known, and the shipped renderer that videos them."""
import json
import pathlib
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

from program import ROOT, command_line

sys.path.append(str(ROOT / "cases/examples/measured"))
from render_film import Camera, Scene, save_tiff  # noqa: E402

__all__ = ["PIXEL", "RATE", "Camera", "Rebound", "Scene", "Track", "needs_videos", "save_tiff"]

RATE = 10000
PIXEL = 5e-3 / 256

needs_videos = pytest.mark.skipif(not pathlib.Path(command_line()[0]).with_name("velia-films.so").exists(),
                                  reason="built without videos")


@dataclass
class Rebound:
    """Two flights joined by a cubic, in pixels and frames. The default is like the paper's typical impact."""
    speed: float = 2.9
    restitution: float = 0.44
    contact: float = 150
    before: float = 60.3
    after: float = 80
    gravity: float = 9.81 / PIXEL / RATE**2

    def heights(self):
        time = np.arange(int(self.before + self.contact + self.after)) - self.before
        share, later = time / self.contact, time - self.contact
        dip = -self.speed * time * (1 - share) * (1 - share + self.restitution * share)
        return np.select([time < 0, later > 0], [-self.speed * time - self.gravity * time**2 / 2,
                         self.restitution * self.speed * later - self.gravity * later**2 / 2], dip)


class Track:
    def __init__(self, folder):
        self.record = json.loads((folder / "track.json").read_text())
        self.table = np.genfromtxt(folder / "track.csv", delimiter=",", names=True)
        self.frames = self.table["frame"].astype(int)
        self.heights = self.table["south_pole_m"] / self.record["pixel_size_m"]
        self.ticks = self.table["time_s"] * self.record["frame_rate_hz"]
        self.warnings = " ".join(self.record["warnings"])
        self.folder = folder

    @classmethod
    def of(cls, video, *flags):
        folder = video.parent / "track"
        arguments = ["track", video, "--frame-rate", RATE, "--pixel-size", f"{PIXEL} m", "-o", folder, *flags]
        done = subprocess.run(command_line(*arguments), text=True, capture_output=True)
        assert done.returncode == 0, done.stderr
        return cls(folder)

    def errors(self, heights):
        return np.abs(self.heights - heights[self.frames])

    def metrics(self):
        done = subprocess.run(command_line("analyse", self.folder / "track.csv", "--json"), text=True,
                              capture_output=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)[0]
