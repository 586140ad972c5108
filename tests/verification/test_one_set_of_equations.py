"""A result depends on the flow, and not on how its case is written. tests/properties does this at random."""
import re

import numpy as np
import pytest

from program import ROOT

FAULTS = ROOT / "tests/faults"


@pytest.fixture
def rewritten(tmp_path):
    def write(name, pattern, replacement):
        text, count = re.subn(pattern, replacement, (FAULTS / f"{name}.toml").read_text(), flags=re.M)
        assert count == 1
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.toml"
        path.write_text(text)
        return path

    return write


def test_a_ball_is_the_same_as_a_formula_a_sphere_and_beside_a_speck(run, rewritten, full):
    sphere = "{ centre = [0, 0.0012], radius = 0.001 }"
    settings = {} if full else {"time.end": 0.008}
    formula = run("faults/ball-as-formula", settings)
    for shapes in sphere, f"[{sphere}, {{ centre = [0, 0.009], radius = 2e-5 }}]":
        other = run(rewritten("ball-as-formula", "^formula = .*", f"sphere = {shapes}"), settings)
        assert other.summary["steps"] == pytest.approx(formula.summary["steps"], rel=0.02)
        path = np.interp(formula.series["time_s"], other.series["time_s"], other.series["ball_y_m"])
        assert path == pytest.approx(formula.series["ball_y_m"], abs=0.005 * 0.001)


@pytest.mark.parametrize("geometry, ranks", [("axisymmetric", 1), ("planar", 1), ("axisymmetric", 3)])
def test_a_drop_stays_above_its_own_pool(run, geometry, ranks):
    settings = {"domain.geometry": geometry, "tracer.liquid.sphere.centre.x": 4.02 * (geometry == "planar")}
    results = run("faults/drop-and-its-pool", settings | ({"time.end": 30} if ranks > 1 else {}), ranks=ranks)
    assert np.ptp(results.series["liquid_y_max"]) < 0.05 and results.summary["warnings"] == []


def test_a_ball_floats_as_still_at_any_height(run):
    high = run("faults/high-origin").series
    low = run(
        "faults/high-origin",
        {"domain.origin.y": 0, "tracer.a.layer.top": 0.00203, "solid.s.sphere.centre.y": 0.00203},
    ).series
    assert high["max_speed_m_s"].max() == pytest.approx(low["max_speed_m_s"].max(), rel=0.01)
    assert high["max_speed_m_s"].max() < 2e-4


@pytest.mark.parametrize("tension", [0, 0.001])
def test_a_cylinder_settles_steadily_beside_a_far_layer(run, rewritten, tension):
    """The walls' drag grows by a little as it nears the floor."""
    alone = run(rewritten("cylinder-and-dye", r"^\[tracer.dye\](.|\n)*", "")).series
    rows = run("faults/cylinder-and-dye", {"tracer.dye.surface_tension": tension}).series
    assert rows["s_v_m_s"][rows["time_s"] > 0.015] == pytest.approx(alone["s_v_m_s"][-1], rel=0.005)
    assert alone["s_v_m_s"][-1] == pytest.approx(-1.36e-3, rel=0.01)


@pytest.mark.parametrize("viscosity, tension", [(10, 0.02), (10, 0), (1000, 0.02)])
def test_honey_leaves_without_being_flung(run, viscosity, tension):
    results = run(
        "faults/honey-leaves", {"tracer.a.viscosity": viscosity, "tracer.a.surface_tension": tension}
    )
    assert np.nanmax(np.abs(results.series["a_u_m_s"])) < 0.05
    assert results.series["a_volume_m2"][-1] < 0.01 * results.series["a_volume_m2"][0]


def test_the_default_mesh_converges_on_a_bubbles_relaxation(run, full):
    """Lamb's rate for the second mode of a bubble in creeping flow is 5/6."""
    errors = []
    for level in [8, 9, 10] if full else [8, 9]:
        rows = run("faults/bubble-relaxes", level=level).series
        late = rows[rows["time"] > 3]
        rate = -30 * np.polyfit(late["time"], np.log(late["bubble_y_max"] - late["bubble_x_max"]), 1)[0]
        errors.append(rate / (5 / 6) - 1)
    print("\nbubble's rate, from level 8:", *(f"{error:+.2%}" for error in errors), end="")
    assert abs(errors[1]) < 0.03 and all(
        abs(fine) < abs(coarse) / 2 for coarse, fine in zip(errors, errors[1:])
    )


def test_a_drop_at_rest_leaves_no_eddy_in_the_mesh(run):
    """The default mesh passes through lone families of fine cells as the flow dies."""
    settings = {"domain.geometry": "planar", "boundary.bottom_contact_angle": 15}
    adaptive, uniform = (
        run("verification/sessile-drop", settings | mesh, 5).series["max_speed"][-1]
        for mesh in ({}, {"mesh.min_level": 5})
    )
    assert adaptive < 2 * uniform


def test_a_slightly_thicker_bath_gives_nearly_the_same_rebound(run):
    """Between these, the sphere's Ohnesorge number passes 1."""
    thinner, thicker = (
        run("paper/typical", {"bath.viscosity": f"{value} cP", "output.fields_every": "never"}, 8).summary
        for value in (6.45, 6.55)
    )
    assert thicker["restitution"] == pytest.approx(thinner["restitution"], rel=0.01)
