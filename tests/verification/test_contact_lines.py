"""A flat solid is a wall, at any slope and anywhere in its cell; and both pin a line between two angles."""
import numpy as np
import pytest
from scipy.optimize import brentq

import solid_theory
from test_walls import show

CELL = 1 / 16
# A solid's slope in degrees, and how far into a cell its surface lies under the drop. None is the floor.
SURFACES = [(0, 0), (0, 0.56), (0, 0.91), (11, 0.5), (30, 0), (45, 0.3), (0, 0.65)]


def foot(surface):
    return np.array([5, 0 if surface is None else (1.5 if surface[0] < 20 else 2) + surface[1] * CELL])


def on_surface(run, surface, angles, gravity, tilt, end, start=None, area=np.pi / 2, roomy=False):
    """Runs a drop that starts as a cap, under a gravity that is turned by `tilt` from the surface's normal.
    Returns its run, and its centroid's place along and above the surface."""
    slope = np.radians(surface[0] if surface else 0)
    along, above = np.array([np.cos(slope), np.sin(slope)]), np.array([-np.sin(slope), np.cos(slope)])
    start = np.radians(start or np.mean(list(angles.values())))
    radius, _ = solid_theory.planar_cap(start, area)
    settings = {"tracer.drop.sphere.centre": list(foot(surface) - radius * np.cos(start) * above),
                "tracer.drop.sphere.radius": radius, "time.end": end,
                "domain.gravity": gravity * np.cos(tilt - slope),
                "flow.body_force": f'["{-gravity * np.sin(tilt - slope)}", "0"]'}
    prefix = "solid.slope." if surface else "boundary.bottom_"
    settings |= {f"{prefix}{kind}_angle": angle for kind, angle in angles.items()}
    if surface:
        settings["solid.slope.formula.inside"] = f"{foot(surface)[1]} + (x - 5) * {np.tan(slope)} - y"
    if roomy:
        settings |= {"domain.size": [16, 16], "domain.origin": [-3, -6 if surface else 0],
                     "mesh.max_level": 8}
    results = run("faults/drop-on-slope" if surface else "verification/sliding-drop", settings)
    assert results.summary["volume_drift"] < 1e-5 and results.summary["warnings"] == []
    place = np.column_stack([results.series["drop_x"], results.series["drop_y"]]) - foot(surface)
    return results, place @ along, place @ above


def late_speed(results, along, start):
    time = results.series["time"]
    return (np.interp(start, time, along) - along[-1]) / (time[-1] - start)


@pytest.mark.parametrize("angle, start", [(30, 40), (60, 50), (90, 100), (120, 130), (160, 150), (160, 168)])
def test_a_drop_rests_on_a_solid_at_its_angle(run, full, angle, start):
    """From either side. The error is of second order, and a wall's is 0.3 degrees at 16 cells a radius."""
    if start not in (40, 150) and not full:
        pytest.skip("between the other angles")
    errors = []
    for surface in SURFACES if full else [SURFACES[3 if angle == 30 else 2]]:
        results, _, height = on_surface(run, surface, {"contact": angle}, 0, 0, 30 if full else 20, start,
                                        np.pi / 2 if angle < 100 else 2.9)
        area = results.series["drop_volume"][-1]
        found = brentq(lambda guess: solid_theory.planar_cap(guess, area)[1] - height[-1], 0.1, np.pi)
        errors.append(np.degrees(found) - angle)
    show(f"{angle} degrees from {start}", errors, ".2f")
    assert np.abs(errors).max() < 1


@pytest.mark.parametrize("angle", [30, 90, 150])
def test_a_drop_rests_on_a_sphere_at_its_angle(run, full, angle):
    if angle != 150 and not full:
        pytest.skip("the shallowest wedge is enough for a quick test")
    centre = solid_theory.drop_on_sphere(np.radians(angle + 10), 1)[0]
    settings = {"domain.geometry": "axisymmetric", "domain.size": [4, 6], "domain.origin": [0, -2.01],
                "domain.gravity": 0, "solid.slope.formula.inside": "1 - sqrt(x^2 + y^2)", "time.end": 20,
                "solid.slope.contact_angle": angle, "tracer.drop.sphere.centre": [0, centre],
                "tracer.drop.viscosity": 0.5}
    last = run("faults/drop-on-slope", settings).series[-1]

    def centroid(guess):
        radius = brentq(lambda size: solid_theory.drop_on_sphere(guess, size)[1] - last["drop_volume"], 0.5,
                        2)
        return solid_theory.drop_on_sphere(guess, radius)[2]

    error = np.degrees(brentq(lambda guess: centroid(guess) - last["drop_y"], 0.2, 3.1)) - angle
    show(f"{angle} degrees on a sphere", [error], ".2f")
    assert abs(error) < 1


@pytest.mark.parametrize("angle", [30, 60, 90, 120, 150, 160])
def test_a_drop_slides_on_a_solid_as_on_the_floor(run, full, angle):
    """The slip length is half a cell, so a part of the friction is the mesh's own. A drop that rolls meets so
    little that the air counts, so the lid must be far from every surface."""
    if angle != 90 and not full:
        pytest.skip("one angle is enough for a quick test")
    obtuse = np.radians(max(angle, 90))
    area = obtuse - np.sin(obtuse) * np.cos(obtuse)  # for a radius of 16 cells
    speeds = []
    for surface in [None, *(SURFACES if full else SURFACES[2:3])]:
        results, along, _ = on_surface(run, surface, {"contact": angle}, 0.1, np.radians(11),
                                       30 if full else 15, area=area, roomy=True)
        speeds.append(late_speed(results, along, 20 if full else 10))
    show(f"sliding at {angle} degrees", speeds, ".4f")
    assert speeds[1:] == pytest.approx([speeds[0]] * len(speeds[1:]), rel=0.15)


@pytest.mark.parametrize("surface", [None, (0, 0.56), (25, 0)], ids=str)
@pytest.mark.parametrize("receding, advancing", [(80, 100), (40, 70), (120, 150)])
def test_a_drop_starts_to_slide_at_the_slope_that_its_angles_bear(run, full, surface, receding, advancing):
    """Its weight along the surface is then tension (cos receding - cos advancing). At 5% more it slides at
    0.01 to 0.03, and at 5% less it must have stopped."""
    if (receding != 80 or surface == (0, 0.56)) and not full:
        pytest.skip("a wall and a slope are enough for a quick test")
    gravity = 0.5
    critical = -np.diff(np.cos(np.radians([receding, advancing])))[0] / (0.99 * gravity * np.pi / 2)
    speeds = []
    for factor in 0.95, 1.05:
        results, along, _ = on_surface(run, surface, {"receding": receding, "advancing": advancing}, gravity,
                                       np.arcsin(factor * critical), 30 if full else 16)
        speeds.append(late_speed(results, along, 20 if full else 12))
    show(f"{receding} to {advancing} degrees on {surface}", speeds)
    assert abs(speeds[0]) < 1e-3 and speeds[1] > 5e-3


@pytest.mark.parametrize("surface", [None, (0, 0.56)], ids=str)
def test_a_pinned_line_stays_while_its_drop_changes_shape(run, surface):
    """Gravity flattens the drop until its angle has grown by about half a radian, and the line may give half
    a cell for each. A free line would spread by four cells."""
    results, _, height = on_surface(run, surface, {"receding": 20, "advancing": 150}, 2, 0, 4, 70)
    assert height[-1] < 0.95 * height[0]
    assert np.ptp(results.series["drop_x_max"][1:]) < 0.5 * CELL


def test_a_moving_wall_takes_its_pinned_lines_along(run):
    """The ambient fluid's drag alone would make a free drop lag."""
    settings = {"boundary.bottom": "moving-wall", "boundary.bottom_speed": -0.2,
                "tracer.drop.velocity": [-0.2, 0],
                "boundary.bottom_advancing_angle": 120, "boundary.bottom_receding_angle": 60,
                "flow.body_force": [0, 0], "time.end": 8}
    series = run("verification/sliding-drop", settings, 5).series
    assert series["drop_x"] == pytest.approx(5 - 0.2 * series["time"], abs=0.02)


def test_an_inflow_at_rest_is_a_wall_with_its_angle(run):
    wall = {"boundary.top": "open", "boundary.bottom": "no-slip", "time.end": 5}
    inflow = wall | {"boundary.bottom": "inflow", "boundary.bottom_velocity": [0, 0]}
    heights = [run("verification/sessile-drop", settings, 5).series["drop_y"] for settings in (wall, inflow)]
    assert heights[1][-1] == pytest.approx(heights[0][-1], rel=0.002) and heights[0][-1] < 0.8 * heights[0][0]


@pytest.mark.parametrize("angles, grown", [({"contact": 60}, 60), ({"receding": 30, "advancing": 120}, 120)])
def test_a_drop_that_an_inflow_feeds_grows_at_its_advancing_angle(run, angles, grown):
    """It trebles its volume so slowly that it stays a cap, at a capillary number of 0.003."""
    settings = {"boundary.top": "open", "boundary.bottom": "inflow", "time.end": 40,
                "domain.geometry": "planar",
                "boundary.bottom_velocity": '[0, "x < 0.5 ? 0.08 * (t < 35) : 0"]',
                "tracer.drop.inflow.side": "bottom", "tracer.drop.inflow.inside": "0.5 - x",
                "tracer.drop.viscosity": 0.1, "ambient.viscosity": 0.01, "ambient.density": 0.1}
    settings |= {f"boundary.bottom_{kind}_angle": angle for kind, angle in angles.items()}
    last = run("verification/sessile-drop", settings, 5).series[-1]
    assert last["drop_volume"] == pytest.approx(np.pi / 4 + 1.4, rel=0.002)
    found = brentq(lambda guess: solid_theory.planar_cap(guess, 2 * last["drop_volume"])[1] - last["drop_y"],
                   0.1, 3)
    assert np.degrees(found) == pytest.approx(grown, abs=3)
