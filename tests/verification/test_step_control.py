"""The default step follows what is prescribed in time, and keeps the flow's own error small."""
import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from program import ROOT


def test_a_shaken_channel_keeps_its_speed(run):
    """The core moves at 2 g / frequency, and the Stokes layers overshoot that. The start's drift decays."""
    rows = run("faults/shaken-channel").series
    assert rows["max_speed_m_s"][rows["time_s"] > 2.7].max() == pytest.approx(0.041, rel=0.03)


def test_a_shaken_ball_keeps_its_place(run):
    height = run("faults/shaken-ball").series["s_y"] - 0.5
    stroke = 0.02 / (np.pi * 5)
    assert [height.min(), height.max(), height[-1]] == pytest.approx([0, stroke, 0], abs=0.005 * stroke)


@pytest.mark.parametrize(
    "force, impulse",
    [
        ("exp(-((t - 1.7) / 0.001)^2)", 0.001 * np.sqrt(np.pi)),
        ("t > 1.7 && t < 1.702", 0.002),
        ("(t > 1.7 && t < 1.702) * (1 + cos(2 * pi * y / 0.01))", 0.002),
        ("sin(2 * pi * 1024 * t) * (t > 2.75) * (t < 2.75 + 20.5 / 1024)", 1 / (np.pi * 1024)),
    ],
)
def test_a_short_pulse_in_a_long_run_gives_its_impulse(run, force, impulse):
    """Between slip walls nothing takes the momentum away, and viscosity evens it out."""
    settings = {
        "flow.body_force.x": force,
        "boundary.bottom": "slip",
        "boundary.top": "slip",
        "ambient.viscosity": 1,
        "mesh.max_level": 3,
    }
    assert run("faults/shaken-channel", settings).series["max_speed_m_s"][-1] == pytest.approx(
        impulse, rel=0.01
    )


def test_a_pulse_drives_a_solid_its_whole_way(run):
    settings = {"solid.s.velocity.y": "2 * exp(-((t - 7) / 0.004)^2)", "mesh.max_level": 5}
    assert run("faults/shaken-ball", settings).series["s_y"][-1] - 0.5 == pytest.approx(
        2 * 0.004 * np.sqrt(np.pi), rel=0.01
    )


def test_a_brief_decay_is_followed_however_long_the_run(run):
    """Stokes's first mode between plates. The level's own error in its rate is (pi / 32)^2 / 12."""
    rate = 0.019 / 950 * (np.pi / 0.01) ** 2
    settings = {
        "flow.body_force.x": 0,
        "flow.initial_velocity.x": "1e-6 * sin(pi * y / 0.01)",
        "time.end": 1000,
    }
    rows = run("faults/shaken-channel", settings).series
    early = rows[rows["time_s"] < 2 / rate]
    assert len(early) > 10
    speed = np.sqrt(early["kinetic_energy_J_m"] / early["kinetic_energy_J_m"][0])
    assert speed == pytest.approx(np.exp(-rate * early["time_s"]), rel=0.01)


def test_a_free_solid_is_of_second_order_in_time(run):
    """On a fixed mesh, with steps that the case sets. One ball's order scatters from 1.6 to 2.5 with the
    cells that it cuts, so the changes of five are taken together."""
    settings = {
        "mesh.max_level": 5,
        "mesh.min_level": 5,
        "time.end": 1.28,
        "solver.tolerance": 1e-9,
        "output.series_every": "step",
    }

    def path(radius, step):
        keys = settings | {"solid.ball.sphere.radius": radius, "time.max_step": step}
        rows = run("faults/bobbing-ball", keys).series
        return CubicSpline(rows["time_s"], rows["ball_y_m"])(np.linspace(0, 1.28, 20))

    heights = [[path(radius, 0.01 / 2**n) for radius in (0.2, 0.21, 0.22, 0.23, 0.24)] for n in range(3)]
    changes = np.linalg.norm(np.diff(heights, axis=0), axis=(1, 2))
    print(f"\nbobbing ball: order {np.log2(changes[0] / changes[1]):.2f} in time", end="")
    assert changes[0] / changes[1] > 2**1.7


# The columns of series.csv whose ranges are each example's results; an impact's are its metrics.
HEADLINES = {
    "bursting-bubble": ["air_y_min"],
    "capillary-rise": ["liquid_y_min_m"],
    "colliding-drops": ["upper_v_m_s", "upper_x_max_m"],
    "drop-on-bath": ["drop_y_min_m", "drop_v_m_s"],
    "drop-on-wall": ["drop_v_m_s"],
    "jet": ["kinetic_energy", "liquid_area"],
    "rising-bubble": ["bubble_y", "bubble_v"],
    "water-entry": ["sphere_y_m", "sphere_v_m_s"],
}
SHIPPED = sorted(
    f"{path.parent.name}/{path.stem}"
    for folder in ("examples", "paper")
    for path in (ROOT / "cases" / folder).glob("*.toml")
    if "level-12" not in path.stem
)


def headlines(case, results):
    columns = HEADLINES.get(case.split("/")[1], [])
    found = {
        column: np.nanmax(results.series[column]) - np.nanmin(results.series[column]) for column in columns
    }
    # Its least radius comes as its ring closes on a jet, and scatters by 2% with any change of the step.
    if case == "examples/drop-on-wall":
        found["widest"] = results.series["drop_x_max_m"].max()
    return found | {
        key: results.summary[key] for key in ("outcome", "max_depth_m", "contact_time_s", "restitution")
    }


@pytest.mark.parametrize("case", SHIPPED)
def test_half_the_step_leaves_a_shipped_case_alone(run, full, case):
    if not full and case not in ("examples/drop-on-wall", "examples/rising-bubble"):
        pytest.skip("only with --full")
    plain, half = (
        headlines(case, run(case, {"output.fields_every": "never", "time.step_factor": factor}))
        for factor in (1, 0.5)
    )
    changes = {
        key: plain[key] / half[key] - 1 for key in plain if isinstance(plain[key], float) and half[key]
    }
    print(
        f"\n{case}, {plain['outcome']} and {half['outcome']}:",
        *(f"{k} {v:+.2%}" for k, v in changes.items()),
        end="",
    )
    if plain["outcome"] == "resurrection":  # its window is so narrow that no step fixes its times
        del plain["contact_time_s"], plain["restitution"], half["contact_time_s"], half["restitution"]
    assert plain == pytest.approx(half, rel=0.01)


def test_half_the_step_leaves_a_chaotic_contact_alone_on_average(run, full):
    """The drop on a wall leaves it after its ring has closed on a jet. Speeds that differ by a thousandth
    at most scatter that time by over 1%, so the means must agree, beyond two standard errors."""
    if not full:
        pytest.skip("only with --full")

    def contact(speed, factor):
        settings = {"tracer.drop.velocity.y": f"{-speed} m/s", "time.step_factor": factor,
                    "output.fields_every": "never"}
        series = run("examples/drop-on-wall", settings).series
        return np.ptp(series["time_s"][series["drop_y_min_m"] < 5e-5])

    speeds = 0.5 * (1 + np.linspace(-5e-4, 5e-4, 8))
    plain, half = (np.array([contact(speed, factor) for speed in speeds]) for factor in (1, 0.5))
    print(f"\ncontacts (ms): {1e3 * plain.round(5)} and {1e3 * half.round(5)}")
    error = np.hypot(plain.std(), half.std()) / np.sqrt(len(speeds) - 1)
    assert abs(plain.mean() - half.mean()) < 0.01 * half.mean() + 2 * error


def test_viscosity_and_pressure_agree_at_the_longest_step_in_turn(run):
    """A bubble in syrup, just short of creeping flow. Without the rotational form it is 0.6% off, which is
    of first order, and that form halves it. A tenth of the step is within 0.01% of the limit."""
    bubble = {
        "tracer.drop.spheroid.semi_axes": "[0.9, 1.2]",
        "tracer.drop.density": 1e-3,
        "tracer.drop.viscosity": 1e-4,
        "ambient.density": 1,
        "ambient.viscosity": 1,
        "time.end": 2,
    }
    plain, fine = (run("verification/creeping-drop", bubble | {"time.step_factor": f}) for f in (1, 0.1))
    assert plain.summary["numerics"]["creeping_share"] == 0
    assert np.ptp(plain.series["drop_y_max"]) == pytest.approx(np.ptp(fine.series["drop_y_max"]), rel=0.003)


def test_an_open_side_bears_steps_in_which_momentum_diffuses_far(run):
    """Eight cells a step. An unstable pressure there would shorten the step, and gain energy."""
    summary = run("verification/pipe", {"mesh.min_level": 6, "time.max_step": 0.02}, 6).summary
    assert summary["energy_gain"] < 0.001 and summary["steps"] < 60
