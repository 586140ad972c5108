"""A rigid solid: fixed, driven and free, in one fluid and in a surface."""
import numpy as np
import pytest

import solid_theory
from test_walls import show


@pytest.mark.parametrize("reynolds, expected", [
    (10, 4.258), (20, 2.715), (50, 1.574), (100, 1.087), (200, 0.776)])
def test_drag_on_a_sphere(run, full, reynolds, expected):
    """Against the curve of Clift, Grace and Weber 1978, about which simulations scatter by 1 to 2%. Level 10
    has 16 cells a radius, and level 9 has the boundary layer of Re = 200 in one cell."""
    if reynolds != 50 and not full:
        pytest.skip("one Reynolds number is enough for a quick test")
    drags = []
    for level in [9, 10, 11] if full else [10]:
        settings = {"ambient.viscosity": 1 / reynolds, "time.end": 25 if full else 12}
        force = run("verification/sphere-in-stream", settings, level).series["ball_force_y"]
        drags.append(8 / np.pi * force[-1])
        assert force[-1] == pytest.approx(force[-3], rel=0.002)
        assert drags[-1] == pytest.approx(expected, rel=0.05 if level == 9 else 0.02)
    show(f"drag at Re = {reynolds}", drags, ".4f")


@pytest.mark.parametrize("slip", [0, 0.1])
def test_a_solid_pipe_has_poiseuilles_flow(run, slip):
    """The pipe is cut out of a solid, with its wall in mid-cell. The scheme is of second order."""
    radius = 0.61
    settings = {"solid.wall.box.lower": [0, 0], "solid.wall.box.upper": [1, 1], "solid.wall.motion": "fixed",
                "solid.wall.without.box.lower": [0, 0], "solid.wall.without.box.upper": [radius, 1],
                "solid.wall.slip_length": slip, "boundary.bottom": "periodic", "boundary.top": "periodic",
                "mesh.min_level": 5, "time.end": 1, "time.max_step": 0.01}
    series = run("verification/pipe", settings).series
    assert series["max_speed"][-1] == pytest.approx(radius**2 + 2 * radius * slip, rel=0.003)
    assert series["wall_force_y"][-1] == pytest.approx(4 * np.pi * radius**2, rel=0.003)


def test_a_slanting_channel_has_poiseuilles_flow(run, full):
    """Between stripes of solid at 45 degrees, one of which covers the domain's first cell."""
    errors = []
    for level in [5, 6, 7] if full else [5, 6]:
        speed = run("verification/slanting-channel", {"mesh.min_level": level}, level).series["max_speed"][-1]
        errors.append(speed / (np.sqrt(2) * 0.18 / 0.8) - 1)
        assert abs(errors[-1]) < 8 / 4**level
    show("slanting channel", errors)


@pytest.mark.parametrize("density", [0.1, 2, 10000])
def test_a_sphere_has_an_added_mass_of_one_half(run, full, density):
    """It falls or rises by up to 0.75 R, across the mesh. The walls, at 16 R, add under 0.1%."""
    found = []
    for level in [7, 8, 9] if full else [8]:
        series = run("verification/added-mass", {"solid.ball.density": density}, level).series[1:]
        added = (1 - density) * series["time"] / series["ball_v"] - density
        assert added == pytest.approx(0.5, rel=0.04 if level == 7 else 0.02)
        found.append(added[-1])
    show(f"added mass at a density of {density}", found, ".4f")


def test_a_driven_sphere_feels_its_added_mass(run):
    settings = {"solid.ball.motion": "driven", "solid.ball.velocity": '[0, "0.2*sin(4*t)"]',
                "domain.gravity": 0, "time.max_step": 0.01, "time.end": 2}
    series = run("verification/added-mass", settings).series[1:]
    time = series["time"]
    assert series["ball_y"] == pytest.approx(0.05 * (1 - np.cos(4 * time)), abs=1e-4)
    amplitude = 2 / 3 * np.pi * 0.8
    assert series["ball_force_y"] == pytest.approx(-amplitude * np.cos(4 * time), abs=0.03 * amplitude)


@pytest.mark.parametrize("density", [0.1, 10000])
def test_a_sphere_settles_steadily_in_a_thick_fluid(run, density):
    """Friction could make a light one ring. The speed only grows, and drag never passes the net weight."""
    settings = {"solid.ball.density": density, "ambient.viscosity": 2, "time.end": 3}
    series = run("verification/added-mass", settings, 7).series
    speed = series["ball_v"] * np.sign(1 - density)
    assert (np.diff(speed) > 0).all()
    assert speed[-1] < min(2 / 9 * abs(density - 1) / 2, 3 * abs(density - 1) / (density + 0.5))


def creeping_in_the_tank(density, viscosity):
    """The speed in mm/s of ten Cate's sphere in an endless tube, by Haberman and Sayre (1958)."""
    ratio = 7.5 / 56.4
    walls = (1 - 0.75857 * ratio**5) / (1 - 2.1050 * ratio + 2.0865 * ratio**3 - 1.7068 * ratio**5)
    return 1000 * 2 / 9 * (1120 - density) * 9.81 * 7.5e-3**2 / viscosity / walls


def test_a_sphere_creeps_down_a_tube(run, full):
    """The tube's ends are two of its radii away, and add a few tenths of a per cent."""
    settings = {"ambient.viscosity": "37.3 Pa s", "domain.size.y": "282 mm", "time.end": "1 s",
                "solid.ball.sphere.centre.y": "141 mm", "mesh.velocity_error": "0.001 mm/s"}
    errors = [-1000 * run("verification/settling-sphere", settings, level).series["ball_v_m_s"][-1] /
              creeping_in_the_tank(960, 37.3) - 1 for level in ([6, 7, 8] if full else [6])]
    show("creeping down a tube", errors)
    assert np.abs(errors).max() < 0.01


@pytest.mark.parametrize("density, viscosity, seconds, peak", [
    (970, 0.373, 2.5, 37.0), (965, 0.212, 1.9, 59.5), (962, 0.113, 1.4, 87.0), (960, 0.058, 1.1, 123.3)])
def test_ten_cates_spheres(run, full, density, viscosity, seconds, peak):
    """The peaks are read from curves, and the tank was square: 5%. Inertia only adds to the drag, so the
    thickest oil's peak, which is 3.5% above that of creeping flow, gives way to that."""
    peak = min(peak, creeping_in_the_tank(density, viscosity))
    settings = {"ambient.density": f"{density} kg/m^3", "ambient.viscosity": f"{viscosity} Pa s",
                "time.end": f"{seconds} s"}
    peaks = [-1000 * run("verification/settling-sphere", settings, level).series["ball_v_m_s"].min()
             for level in ([6, 7, 8] if full else [6])]
    show(f"settling at {viscosity} Pa s", peaks, ".2f")
    assert peaks == pytest.approx([peak] * len(peaks), rel=0.05)


def test_the_theory_of_floating_has_its_published_values(full):
    """A 0.83 mm sphere on water, in so wide a dish that the surface rises by only 0.001 R."""
    if not full:
        pytest.skip("shooting across so wide a dish is slow")
    bond, angle = 0.09377, np.radians(160)
    assert solid_theory.floating_height(bond, 30, angle, 1.2) == pytest.approx(0.724, abs=0.003)
    assert solid_theory.heaviest(bond, 30, angle)[0] == pytest.approx(17.5, abs=0.1)


DISH, DEPTH, BOND, AIR = 4, 4.1, 0.5, 0.001


def float_sphere(run, level, angle, density, height, end):
    """The series, with the centre's height above the surface that the liquid would have alone."""
    settings = {"solid.ball.contact_angle": angle, "solid.ball.density": AIR + (1 - AIR) * density,
                "solid.ball.sphere.centre": [0, height], "time.end": end}
    results = run("verification/floating-sphere", settings, level)
    assert results.summary["volume_drift"] < 1e-5
    series = results.series
    return series, series["ball_y"] - series["bath_volume"][0] / (np.pi * DISH**2) + DEPTH


@pytest.mark.parametrize("angle", [30, 60, 90, 120, 150, 170])
def test_a_sphere_floats_at_its_height(run, full, angle):
    """Levels 4 to 7 have 4 to 32 cells a radius, and the error is of second order. A degree is 0.015 R."""
    if angle not in (30, 150) and not full:
        pytest.skip("between the other angles")
    expected = solid_theory.floating_height(BOND, DISH, np.radians(angle), 0.5)
    limits = {4: 0.008, 5: 0.002} | ({6: 0.0005, 7: 0.0003} if full else {})
    errors, currents = [], []
    for level, limit in limits.items():
        series, height = float_sphere(run, level, angle, 0.5, round(expected, 1), 40)
        errors.append(height[-1] - expected)
        currents.append(0.2 * series["max_speed"][-10:].mean())
        assert abs(errors[-1]) < limit and currents[-1] < 1e-3
    show(f"floating at {angle} degrees", errors, ".4f")
    show("  capillary number of the last currents", currents)


def test_a_short_piece_of_interface_pumps_no_eddy(run):
    """Here the contact line rests just inside a cell. With a curvature of its own that piece drives 3e-3."""
    series, _ = float_sphere(run, 5, 75, 0.5, -0.1, 40)
    assert 0.2 * series["max_speed"][-10:].mean() < 1e-3


@pytest.mark.parametrize("angle, viscosity", [(60, 0.4), (150, 2)])
def test_a_sphere_sinks_just_above_the_heaviest_that_floats(run, full, angle, viscosity):
    """It starts where it meets a level surface at its angle, and a thick liquid lets it down gently."""
    if angle == 60 and not full:
        pytest.skip("it sinks slowly")
    heaviest, _ = solid_theory.heaviest(BOND, DISH, np.radians(angle))
    level, margin = 6 if full else 5, 0.04

    def lower(factor, end):
        settings = {"solid.ball.contact_angle": angle, "solid.ball.density": factor * heaviest,
                    "solid.ball.sphere.centre": [0, -np.cos(np.radians(angle))], "time.end": end,
                    "solid.ball.slip_length": 0.3, "tracer.bath.viscosity": viscosity}
        return run("verification/floating-sphere", settings, level)

    speed = lower(1 - margin, 200 if full else 100).series["ball_v"]
    assert abs(speed[-1]) < 0.01 * abs(speed).max()
    assert lower(1 + margin, 600).summary["ended"] == "landed"
