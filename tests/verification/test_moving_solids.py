"""A solid that crosses the mesh: its frame, its force, the volume around it, and creeping flow."""
import numpy as np
import pytest

import solid_theory
from test_walls import GEOMETRIES, order, show


@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize("motion", ["free", "driven"])
def test_a_ball_in_a_lift_stays_at_rest_in_it(run, full, geometry, motion):
    """Wherever in its cell of 0.31 mm the surface starts. Tension on a cell's scale could drive 0.5 m/s."""
    fastest = []
    for surface in [0.02, 0.02004, 0.02015, 0.02029] if full else [0.02004]:
        settings = {"domain.geometry": geometry, "solid.ball.motion": motion,
                    "tracer.water.layer.top": surface,
                    "solid.ball.sphere.centre": [0, surface], "time.end": 0.15 if full else 0.03}
        results = run("faults/ball-in-a-lift", settings)
        assert results.summary["warnings"] == []
        assert results.series["ball_v_m_s"] == pytest.approx(0.5, abs=1e-3)
        fastest.append(results.series["max_speed_m_s"].max() - 0.5)
    show(f"{motion} and {geometry}, fastest in the lift", fastest)
    assert max(fastest) < 0.005


@pytest.mark.parametrize("angle", [50, 140])
def test_a_ball_bobs_in_a_lift_as_it_does_at_rest(run, full, angle):
    """Its meniscus forms and lifts or sinks it. The two runs see other meshes, so they agree to the mesh's
    error, a part of a cell in its travel of several."""
    if angle == 50 and not full:
        pytest.skip("one angle is enough for a quick test")
    settings = {"solid.ball.contact_angle": angle, "time.end": 0.06, "solid.ball.slip_length": 3e-4}
    rest = {"boundary.bottom_velocity": [0, 0], "solid.ball.velocity": [0, 0],
            "flow.initial_velocity": [0, 0]}
    still, lifted = (run("faults/ball-in-a-lift", settings | more).series for more in (rest, {}))
    height = np.interp(still["time_s"], lifted["time_s"], lifted["ball_y_m"] - 0.5 * lifted["time_s"])
    travel = np.ptp(still["ball_y_m"])
    show(f"at {angle} degrees, the travel and the difference",
         [travel, abs(height - still["ball_y_m"]).max()])
    assert height == pytest.approx(still["ball_y_m"], abs=0.06 * travel)


def test_a_thin_boundary_layer_has_one_drag_in_any_frame_and_with_any_step(run, full):
    """A sphere starts to move at a Reynolds number of 500. At 13 cells a radius its boundary layer is about a
    cell thick, and the mesh's own error is up to 5%. That is of first order."""
    def drag(speed, level=7, factor=1):
        stream = [0, 1 + speed]
        settings = {"domain.origin": [0, -8], "domain.size": [5, 10], "ambient.viscosity": 0.002,
                    "solid.ball.motion": "driven", "solid.ball.velocity": [0, speed],
                    "boundary.bottom_velocity": stream, "flow.initial_velocity": stream,
                    "mesh.min_level": 3, "mesh.velocity_error": "auto", "output.series_every": "step",
                    "time.end": 2 if full else 1.1, "time.step_factor": factor}
        series = run("verification/sphere-in-stream", settings, level).series
        time, force = (series[name][series["time"] > 0.5] for name in ("time", "ball_force_y"))
        return 8 / np.pi * np.trapz(force, time) / np.ptp(time)

    at_rest, moving, finely = drag(0), drag(-1), drag(-1, factor=0.5)
    show("drag at rest, moving, and with half the step", [at_rest, moving, finely], ".3f")
    assert moving == pytest.approx(finely, rel=0.01) and moving == pytest.approx(at_rest, rel=0.05)
    if full:
        drags = [drag(0, 8), drag(-1, 8), drag(0, 9)]
        show("at rest and moving at level 8, and at rest at level 9", drags, ".3f")
        assert drags[:2] == pytest.approx([drags[2]] * 2, rel=0.025)
        assert [at_rest, moving] == pytest.approx([drags[2]] * 2, rel=0.05)


def test_a_wedge_has_the_force_of_the_similar_solution(run, full):
    """Zhao and Faltinsen's 14.14 rho V^3 t at 30 degrees, of which this is half. That figure is recalled.
    The tank's walls add about 3% by the end. Level 7 has 2% more again, with any step."""

    def force_of(level, step_factor):
        results = run("faults/wedge", {"time.step_factor": step_factor}, level)
        series = results.series
        assert results.summary["steps"] < 1.5 * 2**level  # the jet's speed needs that; noise would need more
        time, force = (series[name][series["time_s"] > 0.02] for name in ("time_s", "wedge_force_y_N_m"))
        ripple = (force - np.polyval(np.polyfit(time, force, 1), time)) / force.mean()
        return force.mean() / np.mean(7070 * (time - 0.005)), ripple.std(), abs(ripple).max()

    ripples, ratios = [], []
    for level in [7, 8, 9, 10] if full else [7, 8]:
        # Level 7 has only 70 samples, whose ripple scatters by a tenth with any change of the step.
        factors = (1, 0.97, 0.94, 0.9) if level == 7 else (1,)
        ratio, ripple, worst = np.mean([force_of(level, factor) for factor in factors], axis=0)
        show(f"wedge, level {level}: force over theory, ripple, worst", [ratio, ripple, worst], ".4f")
        ripples.append(ripple)
        ratios.append(ratio)
        assert level < 9 or worst < 0.05
    assert ratios[1:] == pytest.approx([1] * len(ratios[1:]), abs=0.04) and 0 < ratios[0] - ratios[1] < 0.025
    assert max(ripples) < 0.05 and (np.diff(ripples) < 0).all()


def test_an_oscillating_sphere_has_stokess_force(run, full):
    """Its amplitude adds 0.1%, and the walls less. The friction is of first order."""
    errors = []
    for level in [7, 8, 9] if full else [7, 8]:
        series = run("verification/oscillating-sphere", {}, level).series
        series = series[series["time"] > 1]
        expected = 0.05 * solid_theory.shaken_force(series["time"], 0.125)
        errors.append(np.sqrt(np.mean((series["ball_force_y"] - expected)**2) / np.mean(expected**2)))
    show("oscillating sphere", errors)
    assert errors[1] < 0.02 and order(errors) > 0.8


@pytest.mark.parametrize("inside", ["min(1.03 - x, 0.74 - abs(y))", "min(y + 1 - 1.5 * x, 0.5 - y)"],
                         ids=["box", "cone"])
def test_the_ripple_from_corners_falls_with_the_level(run, full, inside):
    """The stress is singular at an edge, so the ripple falls only as about the root of the cell."""
    ripples = []
    for level in [5, 7, 9] if full else [5, 7]:
        settings = {"domain.size": [4, 8], "domain.origin": [0, -4.77], "ambient.viscosity": 0.02,
                    "time.end": 2,
                    "solid.ball.formula.inside": inside, "solid.ball.sphere.radius": 0.2,
                    "solid.ball.velocity": '[0, "-sin(t)"]'}
        series = run("verification/oscillating-sphere", settings, level).series
        time, force = (series[name][series["time"] > 0.3] for name in ("time", "ball_force_y"))
        ripples.append(np.std(force - np.polyval(np.polyfit(time, force, 7), time)) / abs(force).max())
    show("ripple", ripples)
    assert (np.diff(np.log2(ripples)) / 2 < -0.25).all()


@pytest.mark.parametrize("settings", [
    {}, {"domain.geometry": "planar", "tracer.a.velocity": [0, 0.5]}, {"solid.s.motion": "driven"},
    {"solid.s.contact_angle": 140, "solid.s.velocity": [0, -0.2], "time.end": 0.004}], ids=str)
def test_a_drop_keeps_its_volume_past_corners(run, settings):
    """What is left is the pressure solve's."""
    settings = settings | {"output.series_every": "step"}
    assert run("faults/drop-meets-box", settings).summary["volume_drift"] < 1e-5
    assert run("faults/drop-meets-box", settings | {"solver.tolerance": 1e-10}).summary["volume_drift"] < 1e-9


def test_brenners_series_has_its_published_values():
    drags = [solid_theory.brenner(gap) for gap in (0.4, 0.1, 0.01)]
    assert drags == pytest.approx([3.73562, 11.4592, 101.896], rel=1e-5)


def drag_errors(series, gaps, drag):
    gap = series["ball_y"][::-1] - 1
    return [np.interp(at, gap, drag[::-1]) / (6 * np.pi * solid_theory.brenner(at)) - 1 for at in gaps]


def test_a_driven_ball_has_brenners_drag_down_to_a_gap_of_two_cells(run):
    """A step is some thousand times longer than viscosity takes to cross a cell."""
    results = run("faults/ball-nears-floor", {"time.end": 0.468})
    errors = drag_errors(results.series, [0.4, 0.1, 0.05, 0.033], results.series["ball_force_y"])
    show("Brenner's drag", errors)
    assert np.abs(errors).max() < 0.05 and results.summary["warnings"] == []
    assert results.summary["steps"] < 300


@pytest.mark.parametrize("density", [0.02, 3])
def test_a_free_ball_creeps_down_and_lands(run, density):
    """Its weight is Stokes's drag at a speed of 0.1, and its inertia is under 1% of that. A parabola across
    the last gap, of two cells, is off by several per cent. The run ends a cell above the floor, and says
    so."""
    gravity = 4.5 / (density - 0.01) / 10
    settings = {"solid.ball.motion": "free", "solid.ball.density": density, "solid.ball.velocity": [0, 0],
                "domain.gravity": gravity, "time.end": 100, "output.fields_every": 100,
                "mesh.velocity_error": 3e-4}
    results = run("faults/ball-nears-floor", settings, 9)
    series, summary = results.series[1:], results.summary
    errors = drag_errors(series, [0.3, 0.15, 0.07], -0.6 * np.pi / series["ball_v"])
    show("a free ball's drag", errors)
    assert (np.abs(errors) < [0.03, 0.03, 0.07]).all() and summary["numerics"]["creeping_share"] > 0.8
    assert summary["ended"] == "landed" and series["ball_y"][-1] - 1 == pytest.approx(1 / 32, rel=0.2)
    assert [("under 2 cells" in text, "ended early" in text) for text in summary["warnings"]] == [
        (True, False), (False, True)]


def test_a_ball_floats_at_its_height_in_syrup(run):
    """The steps are those of creeping flow, with a contact line."""
    settings = {"tracer.bath.viscosity": 100, "ambient.viscosity": 1, "time.end": 3000,
                "solid.ball.density": 0.5005,
                "solid.ball.slip_length": 0.3, "output.series_every": 100}
    results = run("verification/floating-sphere", settings, 4)
    series = results.series
    height = series["ball_y"][-1] - series["bath_volume"][0] / (16 * np.pi) + 4.1
    assert height == pytest.approx(solid_theory.floating_height(0.5, 4, np.radians(120), 0.5), abs=0.005)
    assert results.summary["numerics"]["creeping_share"] > 0.9 and results.summary["volume_drift"] < 1e-5
