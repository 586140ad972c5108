"""Liquids that thin, thicken, yield or stretch."""
import numpy as np
import pytest
from scipy.optimize import brentq

from liquid_theory import channel_speed, start_up_speed

NO_FIELDS = {"output.fields_every": "never"}
PIPE = {
    "domain.geometry": "axisymmetric",
    "domain.origin": "[0, 0]",
    "domain.size": "[1, 0.125]",
    "boundary.left": "axis",
    "boundary.right": "no-slip",
    "boundary.bottom": "periodic",
    "boundary.top": "periodic",
    "flow.body_force": "[0, 1]",
    "line.across.from": "[0, 0.06]",
    "line.across.to": "[1, 0.06]",
    "mesh.max_level": 3,
}


def herschel_bulkley(yield_stress, index):
    keys = f'{{model="herschel-bulkley",yield_stress={yield_stress},consistency=1,index={index}}}'
    return keys, lambda stress: max(stress - yield_stress, 0) ** (1 / index)


def carreau(index):
    keys = f'{{model="carreau",zero_shear=2,infinite_shear=0.1,time=5,index={index}}}'
    return keys, lambda stress: brentq(
        lambda rate: rate * (0.1 + 1.9 * (1 + 25 * rate**2) ** ((index - 1) / 2)) - stress, 0, 100
    )


@pytest.mark.parametrize("pipe", [False, True], ids=["channel", "pipe"])
@pytest.mark.parametrize(
    "law",
    [
        herschel_bulkley(0.2, 1),
        herschel_bulkley(0.2, 0.6),
        herschel_bulkley(0.1, 1.5),
        carreau(0.5),
        carreau(1.6),
    ],
    ids=lambda law: law[0],
)
def test_steady_flow_follows_the_flow_curve(run, law, pipe):
    keys, rate_at_stress = law
    settings = {"ambient.viscosity": keys, "time.end": 12, "output.fields_every": 12} | (PIPE if pipe else {})
    results = run("verification/plug-channel", settings)
    line = np.genfromtxt(results.folder / "lines/across.csv", delimiter=",", names=True)[-41:]
    exact = np.array([channel_speed(rate_at_stress, at, pipe) for at in line["x" if pipe else "y"]])
    error = np.abs(line["v" if pipe else "u"] - exact).max() / exact.max()
    print(f"\n{keys}: {error:.4f}", end="")
    assert error < 0.01


def test_a_yield_stress_holds_a_bubble(run, full):
    """The published limit is 0.143. A held bubble creeps at a few times creep_rate times its radius."""

    def speed(yield_stress):
        keys = NO_FIELDS | {
            "ambient.viscosity.yield_stress": yield_stress,
            "ambient.viscosity.creep_rate": 1e-4,
            "time.end": 2 if full else 0.5,
            "tracer.bubble.surface_tension": 10 if full else 1,
        }
        return run("examples/held-bubble", keys).series["bubble_v"][-1]

    held, rising = speed(0.16), speed(0.1)
    print(f"\nspeeds {held:.2g} and {rising:.2g}", end="")
    assert abs(held) < 1e-3 and rising > 0.02


@pytest.mark.parametrize("share, elasticity", [(1 / 9, 1), (0.01, 20), (0.5, 0.1)])
def test_a_polymer_starts_up_as_waters_and_king_say(run, share, elasticity):
    keys = {
        "ambient.viscosity": share * elasticity,
        "ambient.polymer.viscosity": (1 - share) * elasticity,
        "flow.body_force": f"[{3 * elasticity}, 0]",
    }
    series = run("verification/polymer-channel", keys).series
    exact = np.array([start_up_speed(time, share, elasticity) for time in series["time"][1:]])
    error = np.abs(series["centre_u"][1:] - exact).max() / exact.max()
    print(f"\nsolvent share {share:.3g}, elasticity {elasticity}: {error:.5f}", end="")
    assert error < 0.01


@pytest.mark.parametrize("weissenberg", [3, 300])
def test_a_fene_polymer_in_steady_shear(run, weissenberg):
    """With f^3 - f^2 = 2 Wi^2 / L^2, the shear stress is G Wi / f, and the normal one 2 Wi / f times it."""
    keys = {
        "flow.body_force": "[0, 0]",
        "boundary.top": "moving-wall",
        "boundary.top_speed": 2,
        "ambient.viscosity": 5,
        "ambient.polymer.relaxation_time": weissenberg,
        "ambient.polymer.extensibility": 50,
        "time.end": 100,
    }
    last = run("verification/polymer-channel", keys, 2).series[-1]
    spring = brentq(lambda f: f**3 - f**2 - 2 * weissenberg**2 / 50, 1, 1e3)
    shear = 8 / 9 / spring
    assert last["polymer_stress_xy_mean"] == pytest.approx(shear, rel=0.01)
    assert last["polymer_stress_xx_mean"] == pytest.approx(2 * weissenberg / spring * shear, rel=0.01)


def test_an_elastic_drop_spreads_on_a_wall(run):
    series = run("examples/polymer-drop", NO_FIELDS | {"time.end": 2.5}).series
    widest = series[np.argmax(series["drop_x_max"])]
    print(f"\n{2 * widest['drop_x_max']:.3f} diameters at {widest['time']:.3f}", end="")
    assert [2 * widest["drop_x_max"], widest["time"]] == pytest.approx([1.71, 2.09], rel=0.03)


def test_a_filament_thins_exponentially(run, full):
    """Inertia makes it ring at first, by a few per cent of its radius."""
    if not full:
        pytest.skip("only with --full")
    results = run("examples/polymer-thread", NO_FIELDS | {"time.end": 40}, 8)
    series = results.series
    late = series[series["time"] > 14]
    rate = -np.polyfit(late["time"], np.log(late["neck_x"]), 1)[0] * 3 * 10
    print(f"\nit thins at {rate:.3f} of 1 / (3 relaxation times)", end="")
    assert rate == pytest.approx(1, rel=0.03)
    parts = ("kinetic", "surface", "elastic", "relaxed", "dissipated")
    assert np.ptp(sum(series[f"{part}_energy"] for part in parts)) < 0.03 * np.ptp(series["surface_energy"])


def test_a_filament_too_thin_for_the_mesh_is_warned_of(run):
    warnings = run("examples/polymer-thread", NO_FIELDS | {"time.end": 10}, 5).summary["warnings"]
    assert any("filament" in warning for warning in warnings)
