"""Inflow, periodic sides and liquid threads, against theory."""
import sys

import numpy as np
import pytest

import wall_theory
from program import ROOT

sys.path.insert(0, str(ROOT / "postprocess"))
from velia_plot.frames import read_lines  # noqa: E402


def last_outline(results, tracer):
    return read_lines(max((results.folder / "interfaces").glob("*.vtp")))[tracer]


@pytest.mark.parametrize("viscosity, end", [(0.2, 5), (200, 1)], ids=["in turn", "creeping"])
def test_a_pipe_develops_poiseuille_flow(run, full, viscosity, end):
    settings = {"ambient.viscosity": viscosity, "tracer.dye.viscosity": viscosity, "time.end": end}
    errors = []
    for level in [3, 4, 5] if full else [3, 4]:
        results = run("verification/developing-pipe", settings, level)
        cells, early = results.cells(), results.series[1:11]
        exact = 2 * (1 - (cells["x"] + cells["size"] / 2) ** 2)
        errors.append(np.abs(cells["south"] - exact)[cells["y"] == 4].max())
        lost = np.abs(early["dye_volume"] / (np.pi * 0.45**2 * early["time"]) - 1).max()
        print(f"\npipe, viscosity {viscosity}, level {level}: {errors[-1]:.2e}, volume {lost:.1e}", end="")
        assert lost < 1e-6 and results.summary["warnings"] == []
    assert np.log2(errors[-2] / errors[-1]) > 1.9


def test_a_slanting_unsteady_inflow(run):
    def error(level, step):
        cells = run("verification/slanting-inflow", {"time.max_step": step}, level).cells()
        return np.abs(cells["west"] - np.exp(1 - cells["y"] - cells["size"] / 2)).max()

    coarse, fine, creeping = error(2, 0.001), error(3, 0.001), error(3, 0.005)
    print(f"\nslanting inflow: {coarse:.2e} {fine:.2e}; creeping {creeping:.2e}", end="")
    assert np.log2(coarse / fine) > 1.8 and creeping < 2 * fine


def test_a_stepped_unsteady_inflow_brings_its_volume(run):
    """Through the side of a cylinder of radius 1, on an adaptive mesh. The step and the inlet cut faces."""
    settings = {"boundary.right": "inflow", "boundary.right_velocity.x": "y < 2.4 ? -0.1 - t : -0.3",
                "boundary.right_velocity.y": 0, "tracer.dye.inflow.side": "right",
                "tracer.dye.inflow.inside": "(y - 1.9) * (2.73 - y)", "tracer.dye.density": 10,
                "mesh.min_level": 2, "time.end": 0.5}
    results = run("verification/developing-pipe", settings)
    time = results.series["time"]
    # The formula is taken in the middle of a step, and a step that changes its length extrapolates it.
    assert results.series["dye_volume"] == pytest.approx(
        2 * np.pi * (0.5 * (0.1 * time + time**2 / 2) + 0.33 * 0.3 * time), rel=1e-4)
    assert results.summary["warnings"] == []


def test_a_jet_breaks_into_drops(run, full):
    """Each pulse makes a drop. Tension holds the jet back by tension / (density radius speed)."""
    for level in [4, 5] if full else [4]:
        results = run("examples/jet", {"output.fields_every": 36, "time.end": 36}, level)
        drops = []
        for line in last_outline(results, "liquid"):
            r, y = (line[1:] + line[:-1]).T / 2
            slices = np.pi * r**2 * np.diff(line[:, 1])
            if 35 < line[:, 1].min() and line[:, 1].max() < 57 and slices.sum() > 5:
                drops.append((np.sum(slices * y) / slices.sum(), slices.sum()))
        places, volumes = np.transpose(sorted(drops))
        radius, speed = np.cbrt(volumes.mean() * 3 / (4 * np.pi)), np.diff(places).mean() / 3
        print(f"\njet, level {level}: {len(drops)} drops, radius {radius:.3f}, speed {speed:.3f}", end="")
        assert radius == pytest.approx(np.cbrt(27 / 4), rel=0.02)
        assert results.warnings_but_of_shed_bodies() == []
        # The gas and the nozzle's viscous stress add a few per cent to that.
        assert speed == pytest.approx(3 - 1 / 3, rel=0.06)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_drop_crosses_the_seam_unchanged(run, full, ranks):
    crossings = 100 if full else 20 if ranks == 1 else 3
    results = run("verification/periodic-drop", {"time.end": crossings}, ranks=ranks)
    series = results.series
    widths = [series[f"drop_{axis}_max"] - series[f"drop_{axis}_min"] for axis in "xy"]
    errors = {"volume": results.summary["volume_drift"],
              "width": np.abs(np.array(widths) / 0.5 - 1).max(),
              "speed": np.abs(series["drop_u"] - 1).max(),
              "stride": np.abs(np.diff(series["drop_x"]) % 1 - np.diff(series["time"])).max()}
    print(f"\nseam, {crossings} times on {ranks}:", *(f"{n} {e:.1e}" for n, e in errors.items()), end="")
    # A cell is 1/8 of the radius, and a stride is the centroid's move between two rows.
    limits = {"volume": 1e-5, "width": 0.01, "speed": 0.002, "stride": 1e-3}
    assert all(errors[name] < limits[name] for name in limits) and results.summary["warnings"] == []


@pytest.mark.parametrize("ohnesorge, end", [(0.01, 12), (1, 36)])
def test_a_thread_grows_at_rayleighs_rate(run, full, ohnesorge, end):
    exact = wall_theory.thread_growth(2 * np.pi / 9, ohnesorge)
    for level in [5, 6] if full else [5]:
        settings = {"tracer.thread.viscosity": ohnesorge, "time.end": end}
        late = (series := run("verification/thread", settings, level).series)[series["time"] > 0.7 * end]
        rate = np.polyfit(late["time"], np.log(late["thread_x_max"] - late["thread_x_min"]), 1)[0]
        print(f"\nthread, Oh {ohnesorge}, level {level}: growth {rate:.5f} against {exact:.5f}", end="")
        assert rate == pytest.approx(exact, rel=0.02)


def neck(run, ohnesorge, end, every, level):
    """The times and the least radii until the thread breaks."""
    settings = {"tracer.thread.formula.inside": "1 + 0.1 * cos(2 * pi * y / 9) - r", "time.end": end,
                "tracer.thread.viscosity": ohnesorge, "output.series_every": every}
    series = run("verification/thread", settings, level).series
    whole = np.minimum.accumulate(series["thread_x_min"]) > 0.004
    assert not whole[-1]
    return series["time"][whole], series["thread_x_min"][whole]


def test_a_thin_liquid_pinches_off_with_the_power_two_thirds(run, full):
    for level in [6, 7, 8] if full else [6]:
        time, radius = neck(run, 0.01, 8.15, 0.01, level)
        # The last rows have a neck of about a cell, so that two alone would misplace the break.
        left = np.polyfit(radius[-4:] ** 1.5, time[-4:], 1)[1] - time
        near = (radius > 0.05) & (radius < 0.15)
        power = np.polyfit(np.log(left[near]), np.log(radius[near]), 1)[0]
        print(f"\npinch-off, Oh 0.01, level {level}: power {power:.3f} at {time[0] + left[0]:.3f}", end="")
        # The viscous regimes have a power of 1.
        assert power == pytest.approx(2 / 3, abs=0.06)


def test_a_viscous_neck_thins_at_the_known_speeds(run, full):
    """In tension / viscosity: 0.0709 without inertia, and 0.0304 once the neck is thin enough to have it."""
    def speeds(ohnesorge, end, every, level, radii):
        time, radius = neck(run, ohnesorge, end, every, level)
        found = np.interp(radii, radius[::-1], -ohnesorge * np.gradient(radius, time)[::-1])
        print(f"\npinch-off, Oh {ohnesorge}: at radii {radii} speeds", np.round(found, 4), end="")
        return found

    if not full:
        pytest.skip("a neck must be far thinner than the thread")
    assert speeds(30, 700, 2, 6, [0.2, 0.1, 0.05])[-1] == pytest.approx(0.0709, rel=0.05)
    early, _, late = speeds(1, 26.2, 0.05, 7, [0.2, 0.1, 0.03])
    assert early == pytest.approx(0.0709, rel=0.1) and late == pytest.approx(0.0304, rel=0.2)
