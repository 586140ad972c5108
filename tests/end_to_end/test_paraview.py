"""The shipped view, drawn by a real ParaView. VELIA_PVPYTHON is the command that runs its scripts.

Without a screen that might be `xvfb-run -a pvpython`.
"""
import os
import shlex
import subprocess

import numpy as np
import pytest
from PIL import Image

from program import ROOT, command_line

PVPYTHON = shlex.split(os.environ.get("VELIA_PVPYTHON", ""))
pytestmark = pytest.mark.skipif(not PVPYTHON, reason="needs ParaView, named by VELIA_PVPYTHON")
RUNS = {
    "impact": ["paper/typical", "--level", 7],
    "rigid": ["examples/rigid-bounce", "--level", 7],
    "planar": ["verification/rising-bubble", "--level", 5, "--set", "output.fields_every=0.5"],
}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    for name, arguments in RUNS.items():
        subprocess.run(command_line("run", *arguments, "-o", folder / name), check=True, capture_output=True)
    return folder


def view(*arguments):
    script = ROOT / "postprocess/paraview/view.py"
    return subprocess.run([*PVPYTHON, script, *arguments], text=True, capture_output=True)


def picture(run, tmp_path, *flags):
    """Red, green and blue from 0 to 1, in the middle 700 columns: without the clock and the colour bar."""
    done = view(run, *flags, "--save", tmp_path / "view.png")
    assert (done.returncode, done.stdout + done.stderr) == (0, "")
    return np.asarray(Image.open(tmp_path / "view.png").convert("RGB"))[:, 290:990].transpose(2, 0, 1) / 255


def test_a_section_has_the_field_and_the_interfaces_on_both_sides_of_the_axis(runs, tmp_path):
    red, _, blue = colours = picture(runs / "impact", tmp_path, "--time", "0.003")
    falling, ink = blue - red > 0.2, colours.max(axis=0) < 0.35
    for part in (falling, ink):
        assert part[:, :350].sum() > 1000
        assert part[:, :350].sum() == pytest.approx(part[:, 350:].sum(), rel=0.05)


def test_a_solid_covers_the_field_as_a_grey_disc(runs, tmp_path):
    colours = picture(runs / "rigid", tmp_path, "--field", "pressure", "--time", "0.003")
    steel = abs(colours - np.reshape([0.64, 0.68, 0.72], (3, 1, 1))).max(axis=0) < 0.01
    radius = 800 / 8.4  # the view is 8.4 radii high
    assert steel.sum() == pytest.approx(np.pi * radius**2, rel=0.1)


def test_a_revolved_impact_has_a_sphere_and_a_bath(runs, tmp_path):
    red, _, blue = picture(runs / "impact", tmp_path, "--revolve", "--time", "0.003")
    assert (red - blue > 0.2).sum() > 10_000
    assert (blue - red > 0.1).sum() > 50_000


def test_a_planar_run_is_drawn_and_cannot_be_revolved(runs, tmp_path):
    red, _, blue = picture(runs / "planar", tmp_path)
    assert (red - blue > 0.2).sum() > 10_000
    done = view(runs / "planar", "--revolve")
    assert done.returncode == 2 and "cannot be revolved" in done.stdout + done.stderr
