"""A shaken bath, gravity that varies, and absorbers."""
import numpy as np
import pytest

from liquid_theory import faraday_threshold

NO_FIELDS = {"output.fields_every": "never"}


def energy_balance(series, unit):
    """What no account holds, since the start."""
    held = ("kinetic_energy", "potential_energy", "surface_energy", "dissipated_energy", "absorbed_energy")
    total = sum(series[name + unit] for name in held if name + unit in series.dtype.names)
    return total - total[0]


@pytest.mark.parametrize("frequency, published", [(30, 0.733), (60, 2.650), (90, 5.320)])
def test_faradays_threshold(run, full, frequency, published):
    """The wave's growth from the fifth period to the eleventh is taken as linear in the amplitude."""
    threshold, wavelength = faraday_threshold(frequency, 965, 0.02, 0.02)
    assert threshold == pytest.approx(published, rel=0.005), "that has air above it, and this none"

    def growth(part):
        keys = {
            "parameters.wavelength": wavelength,
            "domain.shaking.frequency": frequency,
            "domain.shaking.amplitude": part * threshold,
            "time.end": 12 / frequency,
        }
        series = run("verification/faraday", keys, 5 if full else 4).series
        work = series["gravity_work_J_m"][-1]
        assert energy_balance(series, "_J_m")[-1] == pytest.approx(work, rel=0.02 if full else 0.03)
        early, late = (
            np.interp(
                np.linspace(start, start + 2, 400) / frequency, series["time_s"], series["wall_y_m"]
            ).std()
            for start in (4, 10)
        )
        return np.log(late / early)

    below, above = growth(0.97), growth(1.03)
    found = threshold * (0.97 - 0.06 * below / (above - below))
    print(f"\n{frequency} Hz: {found:.4g} g, and {threshold:.4g} g in theory", end="")
    assert found == pytest.approx(published, rel=0.02)


@pytest.mark.parametrize("rigid", ["false", "true"])
@pytest.mark.parametrize("phase", [0, 100, 250])
def test_a_sphere_flies_freely_over_a_shaken_bath(run, rigid, phase):
    """In the laboratory it falls at g, and it arrives at the speed that was asked for."""
    keys = NO_FIELDS | {
        "sphere.rigid": rigid,
        "sphere.impact_speed": "30 cm/s",
        "sphere.gap": "1 R",
        "domain.shaking": f'{{frequency="150 Hz",amplitude=4,phase="{phase} deg"}}',
        "time.end": "2 R/V",
    }
    results = run("paper/typical", keys, 8)
    assert results.summary["impact_speed_m_s"] == pytest.approx(0.3, rel=0.01)
    path = np.genfromtxt(results.folder / "trajectory.csv", delimiter=",", names=True)
    flight = path[path["centre_m"] > 1.3 * 0.83e-3]
    rate = 2 * np.pi * 150
    in_laboratory = flight["velocity_m_s"] - 4 * 9.8 / rate * np.sin(
        rate * flight["time_s"] + np.radians(phase)
    )
    # The air's drag is 2% of the weight, and more at first.
    assert np.polyfit(flight["time_s"], in_laboratory, 1)[0] == pytest.approx(-9.8, rel=0.06)


def test_a_level_bath_stays_level_under_any_gravity(run):
    keys = {
        "domain.gravity": "9.81 * min(1, t / 0.01) - 30 * t",
        "tracer.oil.wavy_layer.amplitude": 0,
        "tracer.oil.wavy_layer.top": 1e-4,
        "time.end": 0.02,
        "probe.deep.at": "[0.001, -0.004]",
        "boundary.top": "open",
    }
    series = run("verification/faraday", keys, 4).series
    time = series["time_s"]
    gravity = (9.81 * np.minimum(1, time / 0.01) - 30 * time) * (1 - 2.65 * np.cos(120 * np.pi * time))
    assert series["max_speed_m_s"].max() < 1e-6
    assert series["deep_pressure_Pa"] == pytest.approx(gravity * (965 * 0.0041 - 1.2e-4), abs=0.1)


def test_an_absorber_makes_a_bath_wide(run, full):
    """The surface on the axis during the flight, against that of a bath whose waves are not back yet. Its
    slow rise scatters by 0.007 R between two such baths on this mesh, so a parabola is taken off."""
    if not full:
        pytest.skip("only with --full")

    def surface(level, **domain):
        keys = NO_FIELDS | {"time.stop_when_decided": "false", "time.end": "45 R/V"}
        results = run(
            "paper/typical", keys | {f"domain.{key}": value for key, value in domain.items()}, level
        )
        path = np.genfromtxt(results.folder / "trajectory.csv", delimiter=",", names=True)
        return np.interp(np.linspace(0.03, 0.065, 200), path["time_s"], path["surface_centre_m"]), results

    def less_parabola(values):
        places = np.arange(len(values))
        return values - np.polyval(np.polyfit(places, values, 2), places)

    wide, _ = surface(9, size="48 R")
    walled, _ = surface(8, size="24 R")
    beached, results = surface(8, size="24 R", absorber="14 R")
    waves = [np.std(less_parabola(bath - wide)) / 0.83e-3 for bath in (beached, walled)]
    print(f"\nwaves of {waves[0]:.4f} R with the absorber, and {waves[1]:.4f} R without", end="")
    assert np.std(beached - wide) < 0.01 * 0.83e-3
    assert waves[0] < 0.1 * waves[1] and not any("wall" in warning for warning in results.summary["warnings"])
    assert results.series["absorbed_energy_J"][-1] > 0.2 * results.series["kinetic_energy_J"][0]


def test_an_absorbers_energy_is_the_waves(run):
    keys = {
        "domain.shaking": "none",
        "tracer.oil.viscosity": 1e-3,
        "boundary.right_absorber": 2e-3,
        "time.end": 0.1,
    }
    series = run("verification/faraday", keys, 4).series
    absorbed = series["absorbed_energy_J_m"][-1]
    assert absorbed > 3 * series["dissipated_energy_J_m"][-1]
    assert np.abs(energy_balance(series, "_J_m")).max() < 0.03 * absorbed


@pytest.mark.parametrize(
    "forcing, mode", [(0.36, "(1,1)"), (0.43, "(1,1)"), (0.49, "(2,2)"), (0.63, "(2,2)"), (0.74, "(2,1)")]
)
def test_an_oil_drop_bounces_as_in_the_laboratory(run, full, forcing, mode):
    """Its period doubles there at 0.43 to 0.45 of the threshold, and its contacts join at 0.69 to 0.72."""
    if not full and forcing != 0.74:
        pytest.skip("only with --full")
    keys = {"parameters.forcing": forcing} | ({} if full else {"time.end": "0.2 s"})
    summary = run("examples/bouncing-drop", keys, 10 if full else 8).summary
    print(f"\nat {forcing}: {summary['bouncing_mode']}, for {summary['contact_periods']:.2f} periods", end="")
    assert summary["bouncing_mode"] == mode and summary["volume_drift"] < 1e-3
