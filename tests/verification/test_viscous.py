"""Viscous liquids against exact solutions, over viscosity ratios and Ohnesorge numbers."""
import numpy as np
import pytest

import theory
from tilted_flow import TiltedFlow

RATIOS = [1e-6, 1e-2, 1, 1e2, 1e6]


def show_order(label, errors):
    """Prints the errors on meshes that halve, and returns the order between the first and the last."""
    order = np.log2(abs(errors[0] / errors[-1])) / (len(errors) - 1)
    print(f"\n{label}: errors", *(f"{error:+.4f}" for error in errors), f"order {order:.1f}", end="")
    return order


@pytest.mark.parametrize("ratio", RATIOS)
def test_hadamard_and_rybczynski(run, full, ratio):
    """The surface may be off by half a cell, and the speed by as much of the radius. The walls add 0.4%."""
    errors = []
    for level in [11, 12, 13] if full else [12]:
        settings = {"tracer.drop.viscosity": 1e5 * ratio, "mesh.velocity_error": 1e-8 * 4.0 ** (12 - level)}
        speed = -run("verification/settling-drop", settings, level).series["drop_v"][-1]
        errors.append(1e5 * speed / theory.hadamard_rybczynski(ratio) - 1)
        assert abs(errors[-1]) < 0.5 / 2 ** (level - 9) + 0.004
    if full:
        show_order(f"Hadamard and Rybczynski, ratio {ratio:g}, from 4 cells a radius", errors)


def relaxation_error(run, level, inner, outer):
    """The largest error in the deformation, over its first value. Each fluid is (density, viscosity)."""
    settings = {"time.end": max(3, 1.5 / theory.creeping_rate(inner[1], outer[1]))}
    for table, fluid in ("tracer.drop", inner), ("ambient", outer):
        settings |= {f"{table}.density": fluid[0], f"{table}.viscosity": fluid[1]}
    result = run("verification/creeping-drop", settings, level)
    assert result.summary["warnings"] == []
    rows = result.series[np.linspace(0, len(result.series) - 1, 25).astype(int)]
    # Stretching a half sphere by 2% lifts its centroid by 3/8 of that.
    deformation = 1 + (rows["drop_y"] - rows["drop_y"][0]) / (3 / 8 * 0.02)
    return np.abs(deformation - theory.released_drop(rows["time"], inner, outer)).max()


@pytest.mark.parametrize(
    "inner, outer",
    [((1, oh), (1e-3, 1e-5 * oh)) for oh in (1e-3, 0.1, 1, 10, 1e3)]
    + [((1e-3, 1e-5 * oh), (1, oh)) for oh in (1e-2, 1, 1e3)]
    + [((1, 1e3), (1, 1e3))],
    ids=str,
)
def test_a_drop_or_a_bubble_relaxes_at_the_default_step(run, full, inner, outer):
    """At n cells a radius the shape of rest is off by about 0.5 / n^2, against a stretch of 0.02."""
    levels = [8, 9] if full or max(inner[1], outer[1]) >= 1 else [8]
    errors = [relaxation_error(run, level, inner, outer) for level in levels]
    for level, error in zip(levels, errors):
        assert error < 0.5 / 4 ** (level - 4) / 0.02 + 0.02
    if len(errors) > 1:
        show_order(f"relaxation of {inner} in {outer}, from 16 cells a radius", errors)


@pytest.mark.parametrize("viscosity", [0.002, 0.02, 0.1, 0.5, 5])
def test_a_wave_on_a_free_surface(run, full, viscosity):
    """From light damping to creep, with the surface on a face and at two heights inside a cell."""
    errors = []
    for level in [4, 5, 6] if full else [4]:
        worst = 0
        for height in [0, 0.3, 0.7] if level < 6 else [0.3]:
            settings = {
                "tracer.liquid.viscosity": viscosity,
                "tracer.liquid.wavy_layer.top": height / 2**level,
                "time.max_step": (0.64 if viscosity < 0.5 else 4 * viscosity) / 2**level,
                "time.end": 6 if viscosity < 0.5 else 6 * viscosity,
            }
            series = run("verification/sloshing", settings, level).series[::2]
            amplitude = (0.5 - series["liquid_x"]) / (0.5 - series["liquid_x"][0])
            worst = max(worst, np.abs(amplitude - theory.free_surface_wave(series["time"], viscosity)).max())
        errors.append(worst)
    if full:
        show_order(f"free surface, viscosity {viscosity}, from 32 cells a wavelength", errors)
    # The wave's motion decays with depth as exp(k y), and the surface may be off by a quarter of a cell.
    assert all(error < np.pi * 0.25 / 2**level for level, error in enumerate(errors, 4))


def tilted_error(run, flow, level):
    cells = run("verification/tilted-interface", flow.settings(), level).cells()
    x, y, half = 8 * cells["x"] - 4.03, 8 * cells["y"] - 4.04, 4 * cells["size"]
    exact = np.array([flow.exact(0, x, y + half), flow.exact(1, x + half, y)])
    return np.linalg.norm([cells["west"], cells["south"]] - exact) / np.linalg.norm(exact)


@pytest.mark.parametrize("ratio", [1e-6, 1e2, 1e6])
@pytest.mark.parametrize("kind", ["shear", "extension"])
def test_a_tilted_interface(run, full, kind, ratio):
    """The flow changes over half a unit, so an interface half a cell off errs by the cell's size h.

    In extension the force also drives the dense fluid in cut cells, which keep a tenth of its viscosity.
    That adds about 10 h^2 for each of the two directions.
    """
    if ratio == 1e2 and not full:
        pytest.skip("only with --full")
    for degrees in [0, 10, 27, 45, 72] if full else [27]:
        levels = [5, 6, 7] if full and degrees in (0, 27, 45) else [5, 6]
        errors = [tilted_error(run, TiltedFlow(kind, degrees, ratio), level) for level in levels]
        show_order(f"{kind} at {degrees} degrees, ratio {ratio:g}, from 4 cells a unit", errors)
        h = 8 / 2 ** levels[-1]
        assert errors[-1] < min(h + 20 * h**2 * (kind == "extension"), 0.7 * errors[0])
