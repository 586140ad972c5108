"""The energy budget of a run, and the work that it allows for."""
import h5py
import numpy
import pytest

from run_folder import settings, summary, table

CHANNEL = """
units = "dimensionless"
domain = { geometry = "planar", size = [1, 1] }
ambient = { density = 2, viscosity = 0.05 }
mesh = { max_level = 4, min_level = "max" }
time = { end = 0.5, max_step = 0.005 }
"""
THROUGH = 'boundary = { left = "open", right = "open" }\n'
LID = 'boundary = { left = "open", right = "open", top = "moving-wall", top_speed = 1 }\n'


@pytest.fixture
def run(velia, tmp_path):
    """Gives a run's summary, its series and the work that was put in."""
    def call(case, *arguments, ranks=1):
        if "\n" in case:
            (tmp_path / "in.toml").write_text(case)
            case = "in.toml"
        velia("run", case, *arguments, *settings("output.fields_every=never"), "-o", "out", ranks=ranks)
        with h5py.File(tmp_path / "out/checkpoint.h5") as file:
            work = file["records/budget_work"][0]
        return summary(tmp_path / "out"), table(tmp_path / "out/series.csv"), work
    return call


def total(series):
    kinds = ("kinetic_energy", "potential_energy", "surface_energy")
    return sum(numpy.array(values) for name, values in series.items() if name.startswith(kinds))


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_body_force_pays_for_the_plug_that_it_drives(run, ranks):
    result, _, work = run(CHANNEL + THROUGH + "flow = { body_force = [3, 0] }", ranks=ranks)
    assert work == pytest.approx(2 * (3 * 0.5)**2 / 2, rel=1e-3)
    assert result["energy_gain"] < 1e-3 and result["warnings"] == []


def test_a_wall_works_as_in_stokes_first_problem(run):
    result, _, work = run(CHANNEL + LID, "--level", 5)
    # 2 density U^2 sqrt(nu t / pi). The layer is under 4 cells thick, and starts thinner than one.
    assert work == pytest.approx(2 * 2 * (0.025 * 0.5 / numpy.pi)**0.5, rel=0.05)
    assert result["energy_gain"] < 1e-3


def test_a_draining_layer_carries_its_energy_out_and_does_not_drift(run):
    result, series, work = run("verification/draining-layer")
    energy = total(series)
    assert work == pytest.approx(energy[-1] - energy[0], rel=0.05)
    assert result["volume_drift"] > 0.2 and result["energy_gain"] < 0.01 and result["warnings"] == []


@pytest.mark.parametrize("case, end", [("still-bath", "20 ms"), ("static-drop", "2")])
def test_a_fluid_at_rest_gains_nothing(run, case, end):
    result, _, _ = run(f"verification/{case}", *settings(f"time.end={end}"))
    assert result["energy_gain"] < 0.01 and result["warnings"] == []


def test_the_typical_impact_only_loses_energy(run):
    result, series, _ = run("paper/typical", "--level", 8)
    energy = total(series)
    rise = max(energy - numpy.minimum.accumulate(energy)) / max(series["kinetic_energy_J"])
    # The sphere's surface energy is 15 times the kinetic, and its area wanders by 1.5e-3 at this level.
    assert rise < 0.025
    assert result["energy_gain"] == pytest.approx(rise, abs=1e-4)
    assert result["max_pole_depth_m"] == pytest.approx(result["max_depth_m"], rel=0.02)


def test_a_step_past_the_capillary_limit_gains_energy_and_says_so(run):
    """The flow's own error shortens it tenfold at most, and no ripples are slowed to suit it."""
    result, _, _ = run("verification/static-drop", "--level", 6,
                       *settings("time.capillary_factor=80", "solver.shortcuts=false", "time.end=1"))
    assert result["energy_gain"] > 0.2
    assert any("gained energy" in warning for warning in result["warnings"])


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_vortex_loses_its_energy_as_heat(run, ranks):
    """The rate of strain is second order: (pi / 32)^2 at this level."""
    _, series, _ = run("verification/taylor-green", "--level", 5, ranks=ranks)
    lost = series["kinetic_energy"][0] - series["kinetic_energy"][-1]
    assert series["dissipated_energy"][-1] == pytest.approx(lost, rel=0.01)


def test_a_creeping_drop_turns_its_surface_energy_into_heat(run):
    """Its stretch of 10% holds 4e-3 of its area, which is measured to about 1e-4 here."""
    _, series, _ = run("verification/creeping-drop", "--level", 9,
                       *settings("tracer.drop.spheroid.semi_axes=[0.9535, 1.1]"))
    energy = total(series)
    assert series["dissipated_energy"][-1] == pytest.approx(energy[0] - energy[-1], rel=0.03)


@pytest.mark.parametrize("model", ["dns", "km"])
def test_the_force_on_the_sphere_adds_up_to_its_change_of_momentum(velia, tmp_path, model):
    velia("run", "paper/weak-34.45", "--level", 7, *settings(f"model={model}", "output.fields_every=never"),
          "-o", "out")
    rows = {name: numpy.array(values[1:]) for name, values in table(tmp_path / "out/trajectory.csv").items()}
    mass = 1200 * 4 / 3 * numpy.pi * 0.83e-3**3
    net = rows["force_N"] - mass * 9.8
    impulse = numpy.sum((net[1:] + net[:-1]) / 2 * numpy.diff(rows["time_s"]))
    assert impulse == pytest.approx(mass * (rows["velocity_m_s"][-1] - rows["velocity_m_s"][0]), rel=0.01)
    # No dimple bears much more than the tension around the equator.
    assert rows["force_N"].max() < 1.2 * 2 * numpy.pi * 0.83e-3 * 0.072
