"""`velia run --model km` and `--model spring`."""
import csv
import json
import math

import pytest

# An independent implementation of the kinematic match, not the authors': spacing R/50 and BDF2.
# Radius (mm), density (g/cm^3), speed (cm/s); depth (R), pressing time (ms), squared restitution.
REFERENCE = [
    (0.83, 1.2, 12, 0.541, None, None),
    (0.83, 1.2, 20, 0.758, 16.077, -0.0337),
    (0.83, 1.2, 25, 0.894, 14.854, -0.0028),
    (0.83, 1.2, 30, 1.032, 14.370, 0.0156),
    (0.83, 1.2, 34.45, 1.157, 14.162, 0.0260),
    (0.83, 0.25, 10, 0.169, 6.374, -0.0123),
    (0.83, 0.25, 15, 0.223, 5.810, 0.0268),
    (0.83, 0.25, 30, 0.364, 5.412, 0.0408),
    (0.83, 0.25, 50, 0.528, 5.412, 0.0347),
    (0.25, 1.2, 10, 0.226, 2.083, 0.1911),
    (0.25, 1.2, 30, 0.561, 1.932, 0.1465),
    (0.25, 1.2, 50, 0.871, 1.942, 0.1185),
]
QUICK = ("km.size=20 R", "output.fields_every=never")


@pytest.fixture
def impact(velia, tmp_path):
    """Runs a sphere into the folder "out" and returns its summary."""
    def run(radius, density, speed, *settings, model="km"):
        sphere = [f"sphere.radius={radius} mm", f"sphere.density={density} g/cm^3",
                  f"sphere.impact_speed={speed} cm/s"]
        flags = [word for setting in (*sphere, *settings) for word in ("--set", setting)]
        velia("run", "paper/typical", "--model", model, "-o", "out", "--force", *flags)
        return json.loads((tmp_path / "out/summary.json").read_text())
    return run


def read_rows(path):
    with path.open() as file:
        return [{name: float(cell or "nan") for name, cell in row.items()} for row in csv.DictReader(file)]


@pytest.mark.parametrize("radius, density, speed, depth, pressing, squared", REFERENCE)
def test_agrees_with_an_independent_implementation(impact, radius, density, speed, depth, pressing, squared):
    summary = impact(radius, density, speed, "output.fields_every=never")
    assert summary["outcome"] == ("bounce" if pressing else "float")
    assert summary["max_depth_m"] == pytest.approx(depth * radius / 1e3, rel=0.04)
    assert summary["pressing_time_s"] == (pressing and pytest.approx(pressing / 1e3, rel=0.04))
    assert summary["restitution_squared"] == (squared and pytest.approx(squared, abs=0.01))
    assert (summary["restitution"] is not None) == (squared is not None and squared > 0)
    assert any("slope" in warning for warning in summary["warnings"]) == (speed == 34.45)


def test_both_edges_converge_to_one_limit(impact):
    def contact_times(subgrid):
        return [impact(0.83, 1.2, 34.45, *QUICK, f"km.spacing={spacing} R", f"km.subgrid_edge={subgrid}")
                ["contact_time_s"] for spacing in (0.04, 0.02, 0.01)]
    whole, subgrid = contact_times("false"), contact_times("true")
    assert math.log2((whole[1] - whole[0]) / (whole[2] - whole[1])) == pytest.approx(1, abs=0.2)
    assert subgrid == pytest.approx([2 * whole[2] - whole[1]] * 3, rel=2e-3)


@pytest.mark.parametrize("radius, density, speeds", [(0.83, 0.25, (15, 30, 60)), (0.25, 1.2, (4, 10, 30))])
def test_restitution_peaks_for_light_or_small_spheres(impact, radius, density, speeds):
    slow, middle, fast = (impact(radius, density, speed, "output.fields_every=never")["restitution_squared"]
                          for speed in speeds)
    assert slow < middle > fast


def test_the_full_curvature_is_nearer_the_navier_stokes_result(impact):
    basilisk = 15.19e-3  # the contact time at level 9
    linear, full = (impact(0.83, 1.2, 34.45, *QUICK, f"km.full_curvature={choice}")["contact_time_s"]
                    for choice in ("false", "true"))
    assert abs(full - basilisk) < abs(linear - basilisk) / 2


def test_later_bounces_start_with_the_speed_of_the_last(impact):
    summary = impact(0.25, 1.2, 20, "km.spacing=0.05 R", "km.size=100 R", "output.fields_every=never",
                     "time.stop_when_decided=false", "time.end=40 R/V")
    contacts = [summary, *summary["bounces"]]
    assert len(contacts) >= 3
    for before, after in zip(contacts, contacts[1:3]):
        exit_speed = before["impact_speed_m_s"] * before["restitution"]
        assert after["impact_speed_m_s"] == pytest.approx(exit_speed, rel=0.01)
        assert 0 < after["max_depth_m"] < before["max_depth_m"]


def test_the_files_agree_with_each_other(impact, tmp_path):
    summary = impact(0.83, 1.2, 30, "km.size=20 R")
    rows, surface, pressure = (read_rows(tmp_path / f"out/{name}.csv")
                               for name in ("trajectory", "surface", "pressure"))
    mass = 1200 * 4 / 3 * math.pi * 0.83e-3**3
    impulse = sum((a["force_N"] + b["force_N"]) / 2 * (b["time_s"] - a["time_s"])
                  for a, b in zip(rows, rows[1:]))
    gained = rows[-1]["velocity_m_s"] - rows[0]["velocity_m_s"] + 9.8 * rows[-1]["time_s"]
    assert impulse == pytest.approx(mass * gained, rel=0.01)
    widest = max(row["contact_radius_m"] for row in rows)
    assert widest == pytest.approx(summary["max_contact_radius_m"], rel=0.01)
    assert -min(row["height_m"] for row in surface) == pytest.approx(summary["max_depth_m"], rel=0.01)

    time = pressure[len(pressure) // 2]["time_s"]
    force = sum(2 * math.pi * row["radius_m"] * summary["finest_cell_m"] * row["pressure_Pa"]
                for row in pressure if row["time_s"] == time)
    assert force == pytest.approx(min(rows, key=lambda row: abs(row["time_s"] - time))["force_N"], rel=0.03)


def test_a_small_or_viscous_bath_is_warned_of(impact):
    assert "km.size" in " ".join(impact(0.83, 1.2, 30, "km.size=5 R")["warnings"])
    assert "Ohnesorge" in " ".join(impact(0.83, 1.2, 30, *QUICK, "bath.viscosity=100 cSt")["warnings"])


def test_the_spring_estimates_the_contact_time_only(impact, tmp_path):
    summary = impact(0.83, 2.2, 56.67, model="spring")
    assert summary["contact_time_s"] == pytest.approx(0.6 * summary["spring_period_s"])
    assert summary["contact_time_s"] == pytest.approx(20.08e-3, rel=0.05)  # Basilisk at level 10
    assert summary["restitution"] is None and not summary["warnings"]
    first = read_rows(tmp_path / "out/spring.csv")[1]
    assert first["force_N"] == pytest.approx(2 * math.pi * 0.072 * 0.83e-3 * first["angle_rad"]**2, rel=0.01)


def test_the_spring_says_where_it_fails(impact):
    assert "Bond number" in " ".join(impact(1.64, 1.2, 55, model="spring")["warnings"])
    too_large = impact(5, 1.2, 55, model="spring")
    assert too_large["contact_time_s"] is None
    assert "no positive stiffness" in " ".join(too_large["warnings"])
