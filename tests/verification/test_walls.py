"""Wetting walls, slip and a real floor, against theory and benchmarks."""
import numpy as np
import pytest

import wall_theory

GEOMETRIES = ["planar", "axisymmetric"]


def show(label, values, form=".2e"):
    print(f"\n{label}:", *(format(value, form) for value in values), end="")


def order(errors):
    """The mean one, over levels that follow each other."""
    return np.log2(abs(errors[0] / errors[-1])) / (len(errors) - 1)


@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize("angle", [15, 30, 60, 120, 150, 165])
def test_a_drop_settles_to_its_cap(run, full, geometry, angle):
    """Levels 5 to 7 have 8 to 32 cells a radius, and the error is of second order."""
    if angle in (30, 120, 150) and not full:
        pytest.skip("between the other angles")
    limits = {5: 0.04, 6: 0.01} | ({7: 0.0025} if full else {})
    settings = {"domain.geometry": geometry, "boundary.bottom_contact_angle": angle}
    errors = []
    for level, limit in limits.items():
        results = run("verification/sessile-drop", settings, level)
        series = results.series
        errors.append(series["drop_y_max"][-1] / wall_theory.cap_height(geometry, np.radians(angle)) - 1)
        assert abs(errors[-1]) < limit and series["drop_y_min"][-1] == 0
        assert results.summary["volume_drift"] < 1e-5 and results.summary["warnings"] == []
        assert series["max_speed"][-1] < 1e-3 * series["max_speed"].max()
    show(f"cap, {geometry}, {angle} degrees: height", errors)
    show("  volume, last speed", [results.summary["volume_drift"], series["max_speed"][-1]])
    assert abs(errors[-1]) < max(abs(errors[0]) / 2, 5e-4)


def test_only_the_pressure_solve_limits_a_wetting_drops_volume(run):
    settings = {"boundary.bottom_contact_angle": 15, "solver.tolerance": 1e-12, "time.end": 10}
    drift = run("verification/sessile-drop", settings, 5).summary["volume_drift"]
    show("volume at a tolerance of 1e-12", [drift])
    assert drift < 1e-11


@pytest.mark.parametrize("side, centre, extent, angle", [
    ("top", [0, 4], "y_min", 35), ("left", [0, 2], "x_max", 140), ("right", [4, 2], "x_min", 50)])
def test_every_wall_has_its_angle(run, side, centre, extent, angle):
    settings = {"domain.geometry": "planar", "boundary.bottom_contact_angle": 90, "time.end": 30,
                f"boundary.{side}_contact_angle": angle, "tracer.drop.sphere.centre": centre,
                "tracer.drop.sphere.radius": 0.8}
    series = run("verification/sessile-drop", settings, 6).series
    height = abs(series[f"drop_{extent}"][-1] - centre["xy".index(extent[0])])
    assert height == pytest.approx(0.8 * wall_theory.cap_height("planar", np.radians(angle)), rel=0.01)


@pytest.mark.parametrize("angle", [30, 150])
def test_a_cap_has_its_width_area_and_energy(run, angle):
    settings = {"boundary.bottom_contact_angle": angle, "time.end": 20}
    series = run("verification/sessile-drop", settings, 6).series
    height, cosine = wall_theory.cap_height("axisymmetric", np.radians(angle)), np.cos(np.radians(angle))
    area = 2 * np.pi * height**2 / (1 - cosine)
    wetted = area * (1 + cosine) / 2
    width = np.sqrt(wetted / np.pi) if angle < 90 else height / (1 - cosine)
    assert series["drop_x_max"][-1] == pytest.approx(width, abs=1 / 32)  # half a cell
    assert series["drop_area"][-1] == pytest.approx(area, rel=0.01)
    assert series["surface_energy"][-1] == pytest.approx(area - cosine * wetted, abs=0.01 * area)


@pytest.mark.parametrize("geometry", GEOMETRIES)
@pytest.mark.parametrize("angle", [15, 60, 140])
def test_a_meniscus_has_the_young_laplace_height(run, full, geometry, angle):
    _, depth = wall_theory.meniscus(geometry, np.radians(min(angle, 180 - angle)), 3.6)
    settings = {"domain.geometry": geometry, "boundary.right_contact_angle": angle, "time.end": 10}
    errors = []
    for level in [4, 5, 6] if full else [4]:
        series = run("verification/meniscus", settings, level).series
        errors.append(abs(series["liquid_y_min" if angle < 90 else "liquid_y_max"][-1] - 1) / depth - 1)
    show(f"meniscus, {geometry}, {angle} degrees", errors)
    assert np.abs(errors).max() < 0.01


@pytest.mark.parametrize("viscosity", [1, 100], ids=["in turn", "creeping"])
def test_slip_channel(run, viscosity):
    """A straight profile is exact. A parabola is shifted by force size^2 / (8 viscosity), as with no slip."""
    def error(force, level):
        settings = {"ambient.viscosity": viscosity, "flow.body_force.x": force * viscosity,
                    "mesh.min_level": level - 1}
        cells = run("verification/slip-channel", settings, level).cells()
        exact = wall_theory.slip_channel(cells["y"] + cells["size"] / 2, force, 1, 0.1, 0.03)
        return np.abs(cells["west"] - exact).max()

    errors = [error(4, level) for level in (3, 4, 5)]
    straight = error(0, 4)
    show(f"slip channel, viscosity {viscosity}: straight, and then the parabola", [straight, *errors])
    assert straight < 1e-8 and order(errors) > 1.9


def test_slip_dissipates_the_lids_work(run):
    """The steady stress is 1 / (1 + both slip lengths), and the lid's speed is 1."""
    series = run("verification/slip-channel", {"flow.body_force.x": 0}).series
    rate = np.diff(series["dissipated_energy"][-2:]) / np.diff(series["time"][-2:])
    assert rate == pytest.approx(1 / 1.13, rel=1e-6)


def cox_logarithm(series):
    """The slope of g(apparent angle) against the capillary number, once inertia has died out."""
    time, height = series["time"], series["drop_y_max"]
    angle = np.arccos((2 - 2 * height**3) / (2 + height**3))
    capillary_number = 0.25 * np.gradient(height / np.tan(angle / 2), time)
    late = (time > 2.2) & (time < 3.95)
    g = [wall_theory.cox_g(value, 0.1) for value in angle[late]]
    slope, at_rest = np.polyfit(capillary_number[late], g, 1)
    assert np.ptp(g - slope * capillary_number[late]) < 0.05 * np.ptp(g)
    assert at_rest == pytest.approx(wall_theory.cox_g(np.pi / 3, 0.1), rel=0.01)
    return slope


def test_a_spreading_drop_converges_and_follows_cox(run, full):
    """g(angle) = g(contact angle) + Ca ln(c radius / slip length), but for terms in slip length / radius."""
    levels = [5, 6, 7, 8] if full else [5, 6, 7]
    runs = [run("verification/spreading-drop", level=level).series for level in levels]
    heights = [np.interp(1, series["time"], series["drop_y_max"]) for series in runs]
    show(f"spreading drop, levels {levels}: height at t = 1", heights, ".4f")
    assert order(np.diff(heights)) > 1

    def with_slip(length, level):
        return run("verification/spreading-drop", {"boundary.bottom_slip_length": length}, level).series

    logarithms = [cox_logarithm(series) for series in (with_slip(0.08, 6), runs[2])]
    if full:
        logarithms.append(cox_logarithm(with_slip(0.02, 8)))
    show("Cox's logarithm at slip lengths of 0.08, 0.04 and 0.02", logarithms, ".2f")
    assert np.diff(logarithms) == pytest.approx(np.log(2), rel=0.15)


def test_capillary_rise(run, full):
    """Gruending et al. (2020) give 19.16 mm."""
    exact = 5 * wall_theory.meniscus("planar", np.pi / 6, (83.1 - 0.0831) * 4.17 * 0.005**2 / 0.04)[0]
    for level in [3, 4, 5] if full else [3]:
        results = run("examples/capillary-rise", {"output.fields_every": "never"}, level)
        apex, time = 1e3 * results.series["liquid_y_min_m"], results.series["time_s"]
        show(f"capillary rise, level {level}: peak, its time, end",
             [apex.max(), time[apex.argmax()], apex[-1]], ".3f")
        assert apex[-1] == pytest.approx(19.16, rel=0.01) and results.summary["warnings"] == []
        assert apex[-1] == pytest.approx(exact, rel=0.001)


@pytest.mark.parametrize("angle", [30, 120])
def test_a_struck_wall_feeds_in_no_energy(run, angle):
    """A sharp corner beside a contact line must not run away as a film or a finger."""
    settings = {"boundary.bottom_contact_angle": angle, "time.end": "6 ms", "output.fields_every": "never"}
    assert run("examples/drop-on-wall", settings).summary["energy_gain"] < 0.1


def test_a_drop_rebounds_from_a_repellent_wall(run, full):
    """Whatever the speed, the contact lasts a little over Rayleigh's period of the drop, 2.22 time units."""
    unit = np.sqrt(1000 * 1e-9 / 0.072)
    for speed, level in [(0.5, 7), (0.5, 8), (0.3, 7), (0.8, 7)] if full else [(0.5, 6)]:
        settings = {"tracer.drop.velocity.y": f"{-speed} m/s", "output.fields_every": "never"}
        results = run("examples/drop-on-wall", settings, level)
        series = results.series
        contact = np.ptp(series["time_s"][series["drop_y_min_m"] < 5e-5]) / unit
        spread = series["drop_x_max_m"].max() / 1e-3
        show(f"drop on a wall, {speed} m/s, level {level}: contact, spread", [contact, spread], ".2f")
        assert 2.22 < contact < 3 and series["drop_v_m_s"][-1] > 0
        assert results.warnings_but_of_shed_bodies() == []


def test_a_drop_bounces_on_a_thin_layer(run, full):
    """The floor stiffens the bath, so the contact is shorter than on a deep one."""
    def bounce(depth, floor, level):
        settings = {"domain.depth": depth, "domain.floor": floor, "output.fields_every": "never"}
        summary = run("examples/drop-on-thin-layer", settings, level).summary
        show(f"layer {depth} deep, level {level}: contact in ms, restitution",
             [1e3 * summary["contact_time_s"], summary["restitution"]], ".3f")
        assert summary["outcome"] == "bounce" and summary["energy_gain"] < 0.1
        return summary["contact_time_s"]

    for level in [8, 9] if full else [8]:
        assert bounce("0.5 R", "no-slip", level) < 0.95 * bounce("8 R", "slip", level)
