"""Interfaces at rest, ringing and rising."""
import numpy as np
import pytest
from scipy import optimize

import theory


@pytest.mark.parametrize("geometry", ["planar", "axisymmetric"])
def test_static_drop_comes_to_rest(run, geometry):
    series = run("verification/static-drop", {"domain.geometry": geometry}).series
    capillary_number = series["max_speed"][-1] * 0.0081649658
    print(f"\nstatic drop, {geometry}: capillary number {capillary_number:.1e}")
    assert capillary_number < 1e-10


@pytest.mark.parametrize("surface", ["8.3 mm", "8 mm"], ids=["within cells", "on faces"])
def test_bath_stays_still(run, surface):
    series = run("verification/still-bath", {"tracer.bath.layer.top": surface}).series
    capillary_number = series["max_speed_m_s"].max() * 1e-3 / 0.072
    print(f"\nstill bath at {surface}: largest capillary number {capillary_number:.1e}")
    assert capillary_number < 1e-10


def test_prosperetti_solution():
    """Against the table in Basilisk's tests, which was computed independently."""
    times = np.array([1.96549, 6.70977, 13.4873, 23.6536]) / 11.136656
    assert np.abs(theory.capillary_wave(times)) == pytest.approx(
        [0.136424, 0.494849, 0.232692, 0.072775], abs=2e-4
    )


def test_capillary_wave(run, full):
    limits = {16: 0.03, 32: 0.008, 64: 0.003} | ({128: 0.003} if full else {})
    errors = {}
    for cells in limits:
        series = run("verification/capillary-wave", level=int(np.log2(cells)) - 1).series
        # A cosine of amplitude a on a layer 1 deep and 1/2 wide shifts its centroid by -a / pi^2.
        amplitude = (0.25 - series["wave_x"]) * np.pi**2
        errors[cells] = np.sqrt(np.mean((amplitude / 0.01 - theory.capillary_wave(series["time"])) ** 2))
        print(f"\ncapillary wave, {cells} cells a wavelength: RMS error {errors[cells]:.4f}", end="")
    assert all(errors[cells] <= limit for cells, limit in limits.items())


def test_oscillating_drop(run, full):
    lamb = theory.lamb_frequency(0.25e-3, 0.072, 1000, 1.21)
    mode = theory.drop_mode(0.25e-3, 0.072, (1000, 1e-3), (1.21, 1.81e-5))
    print(
        f"\noscillating drop: Lamb {lamb:.1f} rad/s; with viscosity {mode.imag:.1f}, {-mode.real:.2f} /s",
        end="",
    )

    def kinetic_energy(t, size, rate, frequency, phase, floor):
        return np.exp(-2 * rate * t) * (floor + size * np.sin(frequency * t + phase) ** 2)

    frequency_error, damping_error = {}, {}
    for level in [6, 7, 8, 9] if full else [6, 7]:
        error = {"mesh.velocity_error": f"{0.1 * 4.0**(7 - level)} mm/s"}
        series = run("verification/oscillating-drop", error, level).series
        energy = series["kinetic_energy_J"] / series["kinetic_energy_J"].max()
        fit = optimize.curve_fit(kinetic_energy, series["time_s"], energy, [1, -mode.real, lamb, 0, 0])[0]
        frequency_error[level], damping_error[level] = fit[2] / lamb - 1, fit[1] / -mode.real - 1
        print(
            f"\n  {25 * 2.0**(level - 7):g} cells a radius: "
            f"frequency {frequency_error[level]:+.2%} of Lamb's, "
            f"damping {damping_error[level]:+.1%} of theory",
            end="",
        )
    assert abs(frequency_error[7]) < 0.005
    # The coarsest mesh's errors happen to cancel, so it is no part of the trend.
    errors = np.abs(list(damping_error.values()))
    assert errors[0] < 0.05 and np.all(np.diff(errors[1:]) < 0)


def test_rising_bubble(run, full):
    """Hysing et al. (2009). The quick level has a tolerance twice as wide for cells twice as large."""
    for level, tolerance in [(6, 0.01), (7, 0.005)][: 2 if full else 1]:
        series = run(
            "verification/rising-bubble", {"mesh.velocity_error": 2e-4 * 4.0 ** (7 - level)}, level
        ).series
        peak, height = series["bubble_v"].max(), series["bubble_y"][-1]
        print(
            f"\nrising bubble, {2**(level + 1)} across: peak velocity {peak:.4f}, centroid {height:.4f}",
            end="",
        )
        assert peak == pytest.approx(0.2417, rel=tolerance)
        assert height == pytest.approx(1.081, rel=tolerance)


@pytest.mark.parametrize(
    "shape", ["[0.25 mm, 0.25 mm]", "[0.252538 mm, 0.245 mm]"], ids=["round", "flattened"]
)
def test_pseudo_solid_does_not_propel_itself(run, full, shape):
    """Still air's own drag takes 2% of this sphere's speed, so free fall is checked in air that falls too.

    In still air the sphere must follow the standard drag law instead. That law leaves out the history
    force, which adds to the drag but stays inside the limit.
    """
    falling_air = {
        "flow.initial_velocity": "[0, -0.3]",
        "flow.body_force": "[0, -9.8]",
        "domain.gravity": 0,
        "tracer.sphere.velocity": "[0, 0]",
        "units": "SI",
    }
    for level in [8, 9] if full else [8]:
        for air, settings in {"falling": falling_air, "still": {}}.items():
            series = run(
                "verification/free-flight", settings | {"tracer.sphere.spheroid.semi_axes": shape}, level
            ).series
            time, speed = series["time_s"], -series["sphere_v_m_s"]
            from_free_fall = np.abs(speed - (0.3 + 9.8 * time)).max() / 0.3
            from_drag_law = (
                np.abs(speed - theory.fall_with_drag(time, 0.25e-3, 1200, 0.3, 1.21, 1.81e-5, 9.8)).max()
                / 0.3
            )
            # A shed speck would stretch the sphere's bounds.
            height = (series["sphere_y_max_m"] - series["sphere_y_min_m"]).max() / 0.5e-3
            print(
                f"\nfree flight, level {level}, {air} air: {from_free_fall:.2%} from free fall, "
                f"{from_drag_law:.2%} from the drag law, greatest height {height:.3f} diameters",
                end="",
            )
            assert series["sphere_y_m"][0] - series["sphere_y_m"][-1] > 9.9 * 0.25e-3
            assert height < 1.03
            assert (from_free_fall if air == "falling" else from_drag_law) < 0.01


ON_THE_AXIS = {"domain.geometry": "axisymmetric", "boundary.left": "axis", "boundary.right": "slip",
               "tracer.drop.sphere.centre": "[0, 8]", "tracer.drop.velocity": "[0, 1]"}
ASLANT = {"tracer.drop.sphere.centre": "[8.5, 8.3]", "tracer.drop.velocity": "[0.7, 0.7]"}


@pytest.mark.parametrize("radius, gas, step_factor, course, ranks", [
    (0.8, 1e-3, 0.5, ON_THE_AXIS, 1),
    (1, 1e-3, 0.5, ON_THE_AXIS, 2),
    (1.1, 1e-3, 1, ON_THE_AXIS, 1),
    (1, 1e-4, 0.2, ON_THE_AXIS, 1),
    (1.5, 1e-4, 0.5, ASLANT, 1),
])
def test_a_speck_does_not_speed_itself_up(run, radius, gas, step_factor, course, ranks):
    """A jet sheds such drops, of about a cell's radius. With no tension their kinetic energy can only fall.
    Its measure wobbles by some tenths of a per cent as they cross the cells."""
    settings = course | {
        "domain.size": "[16, 16]",
        "boundary.bottom": "periodic",
        "boundary.top": "periodic",
        "flow.initial_velocity": "[0, 0]",
        "ambient.density": gas,
        "ambient.viscosity": gas / 200,
        "tracer.drop.density": 1,
        "tracer.drop.viscosity": 0.01,
        "tracer.drop.surface_tension": 0,
        "tracer.drop.sphere.radius": radius,
        "time.end": 200,
        "time.step_factor": step_factor,
        "output.series_every": 1,
    }
    energy = run("verification/periodic-drop", settings, 4, ranks).series["kinetic_energy"]
    rise = (energy / np.minimum.accumulate(energy)).max() - 1
    print(f"\nspeck of {radius} cells in a gas of {gas}: its energy rises by {rise:.1%}", end="")
    assert rise < 0.02


@pytest.mark.parametrize("floor", [0, 5])
def test_a_layer_falls_freely_through_an_open_floor(run, floor):
    """Wherever the origin is. Only its weight less its buoyancy moves the column of both fluids."""
    settings = {"domain.origin": f"[0, {floor}]", "tracer.layer.layer.top": floor + 0.5}
    series = run("verification/draining-layer", settings).series
    # The layer has 1,000 times the ambient density, so it falls at g to 0.3% while most of it remains.
    assert series["layer_v"][-1] == pytest.approx(-0.5, rel=0.005)
    assert series["layer_volume"][-1] == pytest.approx(0.5 - 0.125, rel=0.005)
