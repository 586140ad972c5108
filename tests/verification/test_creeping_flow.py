"""The coupled solve, where an iteration has the hardest time, and what it costs."""
import json
import subprocess

import numpy as np
import pytest

from program import command_line


def test_a_sheet_sags_as_a_beam(run, full):
    """Bending hardly strains the sheet, so the preconditioner sees it least. The surfaces may each be off by
    an eighth of a cell, which counts twice. The theory leaves out thickness over length, which is 1/24."""
    for level in (6, 7, 8) if full else (6,):
        speed = -run("verification/sagging-sheet", level=level).series["sheet_v"][-1]
        print(f"\nlevel {level}: {speed / 1e-3:.4f} of theory")
        assert speed == pytest.approx(1e-3, rel=max(0.5 / 2 ** (level - 4), 1 / 24))


def test_a_solid_that_starts_in_syrup_shares_its_momentum(run):
    """In a periodic slip tube both end at one speed. They start in potential flow, whose momentum is twice
    its energy over the solid's speed. Friction then grips the solid, so that they are solved together."""
    settings = {"domain.size": [4, 8], "domain.origin": [0, -4], "domain.gravity": 0, "ambient.density": 1,
                "ambient.viscosity": 2, "boundary": '{right="slip",bottom="periodic",top="periodic"}',
                "solid.ball.sphere.centre": [0, 0], "solid.ball.motion": "free", "solid.ball.density": 2,
                "solid.ball.velocity": [0, 0.01], "time.end": 12, "mesh.velocity_error": 1e-5}
    results = run("faults/ball-nears-floor", settings, 6)
    ball, tube = 4 / 3 * np.pi, 128 * np.pi
    shared = 2 * results.series["kinetic_energy"][0] / 0.01 / (tube + ball)
    print(f"\n{results.series['ball_v'][-1] / shared:.4f} of the shared speed")
    assert results.series["ball_v"][-1] == pytest.approx(shared, rel=0.005)


def test_a_gas_may_be_as_thin_as_it_likes(run):
    """A bubble in pitch does not feel its gas. Its pressure must not drown the residual."""
    bubble = {"tracer.drop.density": 1e-3, "ambient.density": 1, "ambient.viscosity": 1e4, "time.end": 1e4}
    travels = [np.ptp(run("verification/creeping-drop", bubble | {"tracer.drop.viscosity": gas}, 7)
                      .series["drop_y_max"]) for gas in (1e-2, 1e-8, 0)]
    assert travels[1:] == pytest.approx([travels[0]] * 2, rel=1e-3)


def test_the_iterations_do_not_grow_with_the_cells(tmp_path):
    def iterations(level):
        flags = ["--level", level, "--set", f"mesh.min_level={level - 2}", "--set", "time.end=0.3",
                 "--profile"]
        subprocess.run(command_line("run", "verification/creeping-drop", *flags, "-o", tmp_path, "--force"),
                       check=True, capture_output=True)
        summary = json.loads((tmp_path / "summary.json").read_text())
        return summary["profile"]["viscous_iterations_per_step"] / summary["numerics"]["creeping_share"]

    coarse, fine = iterations(9), iterations(10)
    assert fine < 1.25 * coarse < 30
