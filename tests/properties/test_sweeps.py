"""Along a sweep of a physical key no result jumps, also where one method hands over to another.

A sweep is bisected towards its largest kink. A smooth change shrinks with the interval, and a jump stays.
"""
import json
import subprocess

import numpy as np
import pytest

from program import ROOT, command_line

LARGEST_JUMP = 0.01


def final(column):
    return lambda summary, rows: rows[column][-1]


def change_of(column):
    return lambda summary, rows: rows[column][-1] - rows[column][0]


def restitution(summary, rows):
    return summary["restitution"]


def depth(summary, rows):
    return rows["sphere_y_m"].min()


IMPACT = {"mesh.max_level": 7, "domain.size": "10 R", "domain.depth": "5 R"}
CYLINDER = ROOT / "tests/faults/cylinder-and-dye.toml"
STRETCHED = {"tracer.drop.spheroid.semi_axes": "[0.9, 1.2]", "mesh.max_level": 8}

# The case, the settings for a value, the sweep's ends, and the result.
SWEEPS = {
    "into creeping flow": (
        "verification/creeping-drop",
        lambda v: STRETCHED
        | {
            "tracer.drop.viscosity": v,
            "tracer.drop.density": 1,
            "ambient.density": 1e-3,
            "ambient.viscosity": 1e-4,
            "time.end": 1 + v,
        },
        0.3,
        10,
        change_of("drop_y"),
    ),
    "the bath's viscosity": (
        "paper/typical",
        lambda v: IMPACT | {"bath.viscosity": f"{v} cP", "time.end": "3 R/V"},
        3,
        60,
        depth,
    ),
    "a drop's viscosity past the bath's": (
        "examples/drop-rebound",
        lambda v: IMPACT | {"sphere.viscosity_ratio": v},
        0.5,
        20,
        restitution,
    ),
    "the sphere's tension": (
        "paper/typical",
        lambda v: IMPACT | {"sphere.tension_ratio": v},
        10,
        80,
        restitution,
    ),
    "a dye that thickens": (CYLINDER, lambda v: {"tracer.dye.viscosity": 1.4 * v}, 1, 3, final("s_v_m_s")),
    "a wall's angle": (
        "verification/spreading-drop",
        lambda v: {"boundary.bottom_contact_angle": v, "mesh.max_level": 5, "time.end": 1},
        70,
        110,
        final("drop_y"),
    ),
    "one fluid into creeping flow": (
        "verification/taylor-green",
        lambda v: {
            "ambient.viscosity": v,
            "mesh.max_level": 4,
            "mesh.min_level": 4,
            "time.max_step": "none",
            "time.end": 0.05 / v,
        },
        0.01,
        10,
        final("kinetic_energy"),
    ),
    "the shaking's frequency": (
        ROOT / "tests/faults/shaken-channel.toml",
        lambda v: {"flow.body_force.x": f"{v} * sin({v} * t)", "time.end": 20 / v, "mesh.max_level": 3},
        1,
        1000,
        final("kinetic_energy_J_m"),
    ),
}
QUICK = ("into creeping flow", "a dye that thickens", "a wall's angle", "the shaking's frequency")


@pytest.mark.parametrize("name", SWEEPS)
def test_no_result_jumps_along_a_sweep(name, tmp_path, request):
    if name not in QUICK and not request.config.getoption("--all-sweeps"):
        pytest.skip("only with --all-sweeps")
    case, settings, low, high, result = SWEEPS[name]

    def at(logarithm):
        pairs = {"output.fields_every": "never"} | settings(float(np.exp(logarithm)))
        flags = [word for key, value in pairs.items() for word in ("--set", f"{key}={value}")]
        subprocess.run(
            command_line("run", case, *flags, "-o", tmp_path, "--force"), check=True, capture_output=True
        )
        rows = np.genfromtxt(tmp_path / "series.csv", delimiter=",", names=True)
        return result(json.loads((tmp_path / "summary.json").read_text()), rows)

    places = np.linspace(np.log(low), np.log(high), 9)
    values = np.array([at(place) for place in places])
    scale = np.abs(values).max()
    rises = np.diff(values)
    trend = np.polyval(np.polyfit(range(8), rises, 2), range(8))
    worst = np.argmax(np.abs(rises - trend))
    (left, right), (first, last), expected = (
        places[worst:worst + 2],
        values[worst:worst + 2],
        trend[worst],
    )
    for _ in range(6):
        middle, expected = (left + right) / 2, expected / 2
        value = at(middle)
        if abs(value - first - expected) > abs(last - value - expected):
            right, last = middle, value
        else:
            left, first = middle, value
    jump = abs(last - first - expected) / scale
    print(f"\n{name}: {jump:.2%} between {np.exp(left):.5g} and {np.exp(right):.5g}", end="")
    assert jump < LARGEST_JUMP
