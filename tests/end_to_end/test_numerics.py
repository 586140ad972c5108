"""A summary names the shortcuts, a key turns them off, and a study measures the step's error."""
import json

import pytest

from run_folder import settings, summary

BRIEF = ("paper/typical", "--level", 8, *settings("time.end=2 R/V", "output.fields_every=never"))
VORTEX = ("verification/taylor-green", "--level", 4, *settings("mesh.min_level=4", "time.max_step=none"))


def test_the_summary_says_which_shortcuts_acted_and_what_set_the_steps(velia, tmp_path):
    velia("run", *BRIEF, "-o", "quick")
    velia("run", *BRIEF, *settings("solver.shortcuts=false"), "-o", "careful")
    quick, careful = (summary(tmp_path / name) for name in ("quick", "careful"))
    shortcuts = quick["numerics"]["shortcuts"]
    assert set(shortcuts) == {"slowed_ripples", "loose_solves", "coarse_gas", "coarse_far_field"}
    assert careful["numerics"]["shortcuts"] == {}
    for result in quick, careful:
        limits = result["numerics"]["step_limits"]
        assert sum(limits.values()) == pytest.approx(1)
    assert limits["capillary"] > 0.5
    # The sphere's ripples set the step, which is at most as much longer as they are slower.
    assert 1.5 < careful["steps"] / quick["steps"] < shortcuts["slowed_ripples"]["sphere"]["max_factor"]
    assert careful["cell_steps"] / careful["steps"] > 1.2 * quick["cell_steps"] / quick["steps"]


def test_a_resumed_run_keeps_its_record(velia, tmp_path):
    frames = settings("output.fields_every=0.5 R/V")
    velia("run", *BRIEF, *frames, "-o", "whole")
    velia("run", *BRIEF, *frames, *settings("time.end=1 R/V"), "-o", "halves")
    velia("run", *BRIEF, *frames, "-o", "halves", "--resume")
    assert summary(tmp_path / "halves")["numerics"] == summary(tmp_path / "whole")["numerics"]


@pytest.mark.parametrize(
    "limit, keys",
    [
        ("max_step", ["time.max_step=0.004"]),
        ("frames", ["output.fields_every=0.004"]),
        ("advective", ["time.cfl=0.05"]),
        ("forcing", ["flow.body_force.x=sin(60 * t)"]),
    ],
)
def test_the_factor_halves_the_step_whatever_sets_it(velia, tmp_path, limit, keys):
    velia("run", *VORTEX, *settings(*keys), "-o", "whole")
    velia("run", *VORTEX, *settings(*keys, "time.step_factor=0.5"), "-o", "half")
    whole, half = (summary(tmp_path / name) for name in ("whole", "half"))
    assert whole["numerics"]["step_limits"][limit] > 0.5
    assert half["steps"] == pytest.approx(2 * whole["steps"], rel=0.05)


def test_a_study_of_the_step_finds_second_order_and_the_first_runs_error(velia, tmp_path):
    done = velia("converge", *VORTEX, "--refine", "step", "-o", "study")
    study = json.loads((tmp_path / "study/convergence.json").read_text())
    assert (
        study["refine"] == "step" and study["step_factors"] == [1, 0.5, 0.25] and study["levels"] == [4] * 3
    )
    assert "first's error" in done.stdout and (tmp_path / "study/figures/convergence.png").exists()
    energy = study["final_kinetic_energy"]
    assert energy["order"] == pytest.approx(2, abs=0.3)

    velia("run", *VORTEX, *settings("time.step_factor=0.02", "output.series_every=1"), "-o", "fine")
    exact = float((tmp_path / "fine/series.csv").read_text().split()[-1].split(",")[1])
    assert energy["step_error"] == pytest.approx(energy["values"][0] - exact, rel=0.1)


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["--refine", "step", "--levels", "7,8"], "works at one level"),
        (["--refine", "step", "--model", "km"], "needs model"),
        (["--levels", "7,8", "--halvings", "3"], "needs --refine step"),
        (["--refine", "time"], "--refine"),
        ([], "--levels is required"),
        (["--levels", "7,8", "--set", "time.step_factor=2"], "give at most 1"),
        (["--levels", "7,8", "--set", "mesh.velocity_error=automatic"], '"auto"'),
    ],
)
def test_a_study_that_makes_no_sense_is_refused(velia, arguments, message):
    assert message in velia("converge", "paper/typical", *arguments, status=2).stderr
