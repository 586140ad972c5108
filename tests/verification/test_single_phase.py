"""Smooth flows with known solutions, across level jumps."""
import numpy as np
import pytest

import theory

FLOWS = {
    "taylor-green": (theory.taylor_green, 0.5),
    "bessel-vortex": (theory.bessel_vortex, 0.5),
    "pipe": (theory.starting_pipe_flow, 0.2),
}

# Second order, less what higher-order terms take on meshes this coarse. First order would give 1.
LEAST_ORDER = 1.8


def norms(cells, u_error, v_error):
    squares = u_error**2 + v_error**2
    return np.sqrt(np.sum(squares * cells["size"] ** 2)), np.sqrt(squares.max())


def orders(label, resolutions, errors):
    observed = np.log2(np.divide(errors[:-1], errors[1:]))
    print(
        f"\n{label} at {resolutions}:",
        *(f"{e:.2e}" for e in errors),
        " order",
        *(f"{o:.2f}" for o in observed),
    )
    return observed


@pytest.mark.parametrize("name", FLOWS)
def test_second_order_in_space(run, full, name):
    exact, end = FLOWS[name]
    levels = [4, 5, 6, 7] if full else [4, 5, 6]
    errors = []
    for level in levels:
        settings = {"mesh.min_level": level - 1, "time.max_step": 0.001 if name != "pipe" else 0.0002}
        cells = run(f"verification/{name}", settings, level).cells()
        x, y, half = cells["x"], cells["y"], cells["size"] / 2
        errors.append(
            norms(
                cells, cells["west"] - exact(x, y + half, end)[0], cells["south"] - exact(x + half, y, end)[1]
            )
        )
    rms, largest = np.transpose(errors)
    orders(f"{name}, largest error", levels, largest)
    assert orders(f"{name}, RMS error", levels, rms)[-1] > LEAST_ORDER


@pytest.mark.parametrize("name", FLOWS)
def test_second_order_in_time(run, name):
    """On one mesh, so that the differences between runs are errors in time alone."""
    steps = [0.01, 0.005, 0.0025, 0.00125]
    results = [
        run(f"verification/{name}", {"mesh.min_level": 3, "time.max_step": step}, 4).cells() for step in steps
    ]
    changes = [
        norms(a, a["west"] - b["west"], a["south"] - b["south"])[0] for a, b in zip(results, results[1:])
    ]
    assert orders(f"{name}, RMS change on halving the step", steps[:-1], changes).min() > LEAST_ORDER


def test_moving_wall_shears_two_layers(run):
    """The scheme is exact for straight profiles; the slowest transient has decayed by exp(-30)."""
    cells = run("verification/couette").cells()
    y = cells["y"] + cells["size"] / 2
    stress = 1 / (0.5 / 4 + 0.5 / 1)
    error = np.abs(cells["west"] - np.where(y < 0.5, stress * y / 4, 1 - stress * (1 - y))).max()
    print(f"\ncouette: largest error {error:.1e}")
    assert error < 1e-8
