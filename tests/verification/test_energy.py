"""With no forcing, energy does not grow: a property of random fluids and shapes at the default step."""
import numpy as np
import pytest


def random_drop(seed):
    """A spheroid of about unit radius and tension in a closed box, and the cells of its shorter radius."""
    random = np.random.default_rng(seed)
    ohnesorge = 10 ** random.uniform(-3, 3)
    densities = random.permutation([1, 10 ** random.uniform(-3, 0)])
    viscosities = random.permutation([ohnesorge, ohnesorge * 10 ** random.uniform(-6, 0)])
    planar = random.random() < 0.5
    stretch = random.uniform(0.75, 1.35)
    settings = {
        "domain.geometry": "planar" if planar else "axisymmetric",
        "domain.size": "[4, 8]",
        "domain.gravity": random.choice([0, 0.3]),
        "tracer.drop.density": densities[0],
        "tracer.drop.viscosity": viscosities[0],
        "ambient.density": densities[1],
        "ambient.viscosity": viscosities[1],
        "tracer.drop.spheroid.centre": f"[{random.uniform(1.9, 2.1) * planar}, {random.uniform(3.9, 4.1)}]",
        "tracer.drop.spheroid.semi_axes": f"[{stretch ** -0.5}, {stretch}]",
        "tracer.drop.velocity": f"[{random.uniform(-0.2, 0.2) * planar}, {random.uniform(-0.7, 0.7)}]",
        "mesh.velocity_error": 0.01 / max(1, ohnesorge),
        "time.end": 2 * max(1, viscosities.min()),
    }
    return settings, 16 * min(stretch, stretch**-0.5)


@pytest.mark.parametrize("seed", range(60))
def test_energy_never_grows(run, full, seed):
    """At n cells along its shorter semi-axis, a drop's measured area wanders by 40 / n^4 + 0.015 / n^2."""
    if seed >= 3 and not full:
        pytest.skip("only with --full")
    settings, n = random_drop(seed)
    result = run("verification/creeping-drop", settings, 6)
    series = result.series
    energy = series["kinetic_energy"] + series["potential_energy"] + series["surface_energy"]
    rise = (energy - np.minimum.accumulate(energy)).max() / series["surface_energy"][0]
    print(f"\nseed {seed}: energy rises by {rise:.1e} of the surface's", end="")
    assert rise < 40 / n**4 + 0.015 / n**2
    assert result.summary["warnings"] == []
