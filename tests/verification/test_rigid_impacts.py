"""A rigid sphere that strikes water: the bounce, and the cavity of a faster entry."""
import numpy as np
import pytest
from scipy.signal import medfilt

from test_walls import show


def metrics(results):
    summary = results.summary
    return np.array([summary["max_depth_m"] / summary["radius_m"], 1000 * summary["contact_time_s"],
                     summary["restitution"]])


def trajectory(results):
    return np.genfromtxt(results.folder / "trajectory.csv", delimiter=",", names=True)


def rigid(run, level, settings=(), case="paper/typical", ranks=1):
    return run(case, {"sphere.rigid": "true", "output.fields_every": "never"} | dict(settings), level, ranks)


def test_a_contact_line_forms_climbs_and_leaves(run, full):
    """The ripple is the force's distance from its running median, over its peak. It comes from single cells
    that the contact line crosses, so it falls with the level."""
    found, ripples = [], []
    for level in [8, 9, 10, 11] if full else [8]:
        results = rigid(run, level, {"output.series_every": "0.02 R/V"})
        summary, rows = results.summary, trajectory(results)[1:]
        # Level 11 resolves enough of the air's cushion to trap a small bubble under the pole.
        warnings = summary["warnings"] if level < 11 else results.warnings_but_of_shed_bodies()
        assert summary["outcome"] == "bounce" and warnings == [] and summary["volume_drift"] < 1e-5
        wetted, force = rows["wetted_angle_deg"], rows["force_N"]
        assert wetted[0] == wetted[-1] == 0 and 100 < wetted.max() < 120
        assert abs(np.diff(wetted[wetted > 40])).max() < 6

        # Nothing rides on the sphere as it leaves.
        mass = 4 / 3 * np.pi * 0.83e-3**3 * 2200
        assert abs(force[-3:]).max() < 0.05 * mass * 9.8
        ripple = (abs(force - medfilt(force, 7)) / force.max())[rows["time_s"] > 1.2e-3]
        ripples.append(np.sqrt(np.mean(ripple**2)))
        # At level 11 the receding line meets a trapped bubble, whose bursting takes two rows.
        worst = np.sort(ripple)[-1 if level < 11 else -3]
        assert ripples[-1] < 0.01 and worst < 0.07
        found.append(metrics(results))
        show(f"level {level}: metrics, ripple, worst", [*found[-1], ripples[-1], worst], ".4f")
    if full:
        assert found[-2] == pytest.approx(found[-1], rel=0.02) and ripples[-1] < ripples[0]


def test_a_regrid_does_not_jolt_the_force(run):
    """Once the contact line has slowed, the steps after a regrid are no rougher than the rest."""
    series = rigid(run, 9, {"output.series_every": 0, "time.end": "6 R/V"}).series
    force = series["sphere_force_y_N"]
    roughness = abs(force - medfilt(force, 7)) / force.max()
    late = np.flatnonzero(series["time_s"] > 3e-3)[:-4]
    after = late[series["cells"][late - 1] != series["cells"][late - 2]]
    show("roughness after regrids, and in all", [roughness[after].mean(), roughness[late].mean()], ".5f")
    assert len(after) > 10 and roughness[after].mean() < 2 * roughness[late].mean()


def test_at_180_degrees_it_is_the_limit_of_a_stiff_drop(run, full):
    """A drop's deformation falls as 1 / stiffness, and so two stiffnesses give the limit. The two models near
    it from opposite sides as the mesh is refined, so the quick test takes the drop's converged metrics, and
    allows for level 8 with 4%."""
    limit = np.array([2.906, 19.91, 0.447])
    if full:
        soft, stiff = (metrics(run("paper/typical", {"sphere.tension_ratio": 20 * factor,
                                                     "sphere.viscosity_ratio": 250 * factor}, 11))
                       for factor in (1, 2))
        limit = 2 * stiff - soft
        show("a drop of stiffness 1 and 2, and its limit", [*soft, *stiff, *limit], ".4f")
    for level in [8, 9, 10, 11] if full else [8]:
        solid = metrics(rigid(run, level, {"sphere.contact_angle": 180}))
        show(f"180 degrees, level {level}", solid, ".4f")
    assert solid == pytest.approx(limit, rel=0.02 if full else 0.04)


@pytest.mark.parametrize("settings, warns", [({}, True), ({"sphere.slip_length": "0.1 mm"}, False),
                                             ({"sphere.impact_speed": "55 cm/s"}, False)], ids=str)
def test_a_weak_rebound_with_unresolved_slip_warns(run, settings, warns):
    summary = rigid(run, 8, settings, "paper/weak-34.45").summary
    assert summary["outcome"] == "bounce" and any("friction" in text for text in summary["warnings"]) == warns


def test_a_weak_wetted_rebound_converges(run, full):
    """At about first order. Any change of the step moves a restitution by 0.001, so each is a mean over
    several, and the last difference may fall that far below 0. At level 8 the step's error is as large as the
    mesh's."""
    if not full:
        pytest.skip("it needs level 11")
    steps = 1, 0.97, 0.94, 0.9, 0.85, 0.8
    for slip in "10 um", "100 um":
        found = [
            np.mean([rigid(run, level, {"sphere.slip_length": slip, "time.step_factor": factor},
                           "paper/weak-34.45").summary["restitution"] for factor in factors])
            for level, factors in ((9, steps), (10, steps), (11, steps[::2]))]
        show(f"a weak rebound with a slip of {slip}", found, ".4f")
        assert -0.001 < found[2] - found[1] < 0.6 * (found[1] - found[0])


def test_ranks_do_not_change_a_rigid_impact(run):
    """They differ by what the pressure solve leaves. At its usual tolerance that shifts the regrids, which
    scatter so coarse a rebound by a few parts in 1,000."""
    one, two = (metrics(rigid(run, 7, {"solver.tolerance": 1e-9}, ranks=ranks)) for ranks in (1, 2))
    assert two == pytest.approx(one, rel=1e-6)


def enter(run, level, radius, speed, angle):
    """A steel sphere's run, and when and how many radii deep the water closes over it."""
    entry = {"sphere.radius": f"{radius} mm", "sphere.density": "7.8 g/cm^3", "sphere.contact_angle": angle,
             "sphere.impact_speed": f"{speed} m/s", "domain.size": "40 R", "domain.depth": "32 R"}
    results = rigid(run, level, entry)
    assert results.summary["outcome"] == "sink" and results.summary["volume_drift"] < 1e-5
    rows = trajectory(results)
    closing = rows[rows["covered"] == 1][0]
    time = closing["time_s"] - results.summary["touch_down_time_s"]
    return results, time, -closing["centre_m"] / (radius / 1000)


def test_only_a_hydrophobic_sphere_draws_a_cavity(run, full):
    """Without one the water closes on the sphere's top as that goes under."""
    for level in [9, 10, 11] if full else [9]:
        _, time, depth = enter(run, level, 1, 1.25, 160)
        _, wet_time, wet_depth = enter(run, level, 1, 1.25, 30)
        show(f"level {level}: closing (ms, R)", [1000 * time, depth, 1000 * wet_time, wet_depth], ".2f")
        assert depth > 6 and wet_depth < 1.5


@pytest.mark.parametrize("radius, speed", [(12.7, 2.17), (6, 1.5)])
def test_a_deep_cavity_closes_after_about_two_gravity_times(run, full, radius, speed):
    """Measured deep seals take 1.7 to 2.3 sqrt(R / g) at any speed (Duclaux et al. 2007, second-hand). The
    time here counts from the centre's passing the surface. The mesh does not resolve the air film."""
    if radius == 6 and not full:
        pytest.skip("one size is enough for a quick test")
    for level in [9, 10] if full else [9]:
        results, time, depth = enter(run, level, radius, speed, 160)
        scaled = (time - radius / 1000 / speed) / np.sqrt(radius / 1000 / 9.8)
        show(f"{radius} mm, level {level}: time over sqrt(R / g), depth (R)", [scaled, depth], ".2f")
        assert 1.7 < scaled < 2.3 and any("gas film" in text for text in results.summary["warnings"])


@pytest.mark.parametrize("height, warns", [(1.05, False), (2.5, True)])
def test_a_speed_gained_by_falling_gets_the_warning_of_a_fast_entry(run, height, warns):
    """The cell's Weber number at the surface is 2 g (height - 1) / 8: 0.6 or 19, and the limit is 2."""
    drop = {"solid.ball.sphere.centre": [0, height], "domain.size": [4, 8], "domain.gravity": 50,
            "solid.ball.contact_angle": 160, "tracer.bath.viscosity": 0.02, "time.end": 0.3,
            "solid.ball.density": 0.1, "output.series_every": 0.01}
    warnings = run("verification/floating-sphere", drop, 5).summary["warnings"]
    assert sum("gas film" in text for text in warnings) == warns


def test_the_marble_runs_as_a_rigid_sphere(run):
    """Glass is wettable, and at 2 m/s it draws no cavity."""
    results = rigid(run, 8, {"sphere.contact_angle": 30}, "faults/marble")
    rows = trajectory(results)
    assert results.summary["outcome"] == "sink" and results.warnings_but_of_shed_bodies() == []
    assert rows[rows["covered"] == 1][0]["centre_m"] > -1.5 * 0.008
    assert results.series["max_speed_m_s"][-1] < 3 * 2
