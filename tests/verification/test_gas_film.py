"""The model of the gas film against resolved flows, theory and laboratories."""
import numpy as np
import pytest
from film_theory import trapped_air

FILM = {"film.model": "lubrication", "output.fields_every": "never"}
TIMES = [0.6, 1, 1.5, 2, 2.5, 2.8]
# The mesh's own film on a fine mesh: its level, the gap on the axis and the least gap at those times, which
# are 4 to 22 cells, and the rebound. `--full` finds them again, in three minutes.
RESOLVED = {
    "viscous-gas": (
        10,
        [0.06336, 0.04275, 0.03802, 0.03859, 0.04241, 0.03938],
        [0.06342, 0.03890, 0.02588, 0.01979, 0.02101, 0.02464],
        [0.39144, 2.71638, 0.36811],
    ),
    "viscous-gas-drops": (
        9,
        [0.07655, 0.03868, 0.02912, 0.03241, 0.04126, 0.04764],
        [0.07622, 0.03800, 0.02460, 0.02249, 0.02687, 0.03092],
        [0.29923, 3.05058, 0.23118],
    ),
}


def at(times, rows, column):
    return np.interp(times, rows[rows.dtype.names[0]], rows[column])


def rebound_of(rows):
    """The drop's greatest speed upwards, and the time and the speed with which it is back a radius high."""
    rising = rows[rows["drop_y"].argmin():]
    assert rising["drop_y"][-1] > 1
    back = (np.interp(1, rising["drop_y"], rising[key]) for key in ("time", "drop_v"))
    return [rows["drop_v"].max(), *back]


def resolve(run, case, level):
    """Two drops mirror each other in a slip wall."""
    mirrored = case.endswith("drops")
    settings = {"film.model": "mesh", "boundary.bottom_contact_angle": 180, "output.fields_every": 0.1,
                "line.axis": "{from=[0,0],to=[0,0.2],points=401}"}
    if mirrored:
        settings |= {"boundary.bottom": "slip", "ambient.density": 0.08, "ambient.viscosity": 0.05,
                     "tracer.drop.viscosity": 0.2, "tracer.drop.velocity": "[0,-1.3]"}
    fine = run("verification/viscous-gas", settings, level)
    line = np.genfromtxt(fine.folder / "lines/axis.csv", delimiter=",", names=True)
    columns = [line[np.isclose(line["time"], time)] for time in TIMES]
    on_axis = np.array([np.trapz(1 - column["drop"], column["y"]) for column in columns])
    halves = 2 if mirrored else 1
    return halves * on_axis, halves * at(TIMES, fine.series, "drop_y_min"), rebound_of(fine.series)


@pytest.mark.parametrize("case", RESOLVED)
def test_a_mesh_eight_times_coarser_has_the_resolved_film(run, full, case):
    level, *stored = RESOLVED[case]
    on_axis, least, rebound = resolve(run, case, level) if full else stored
    rows = run(f"verification/{case}", FILM, level - 3).series
    found = at(TIMES, rows, "film_axis"), at(TIMES, rows, "film_least"), np.array(rebound_of(rows))
    print(f"\n{case}: resolved {np.round(on_axis, 5)}, {np.round(least, 5)}, {np.round(rebound, 5)}; "
          "over those", *((own / fine).round(3) for own, fine in zip(found, (on_axis, least, rebound))))
    assert found[0] == pytest.approx(on_axis, rel=0.1)
    assert found[1] == pytest.approx(least, rel=0.1)
    assert found[2] == pytest.approx(rebound, rel=0.02)


def test_a_drop_on_its_film_gains_no_energy(run):
    """On this mesh the film lies within the wall's cells, where a contact line would push it in jerks."""
    rows = run("verification/viscous-gas", FILM, 6).series
    energy = rows["kinetic_energy"] + rows["surface_energy"] + rows["dissipated_energy"]
    assert rows["drop_y_min"].min() < 3 / 2**6 / 2
    assert energy[-1] == pytest.approx(energy[0], abs=0.02 * rows["kinetic_energy"][0])


@pytest.mark.parametrize("side, sense", [("bottom", 1), ("top", -1)])
def test_the_force_on_a_wall_under_a_film_turns_the_drop_back(run, side, sense):
    """The gas has a thousandth of the drop's density, and takes next to none of its momentum."""
    settings = {"ambient.density": 0.001, "ambient.viscosity": 1e-4, "time.end": 3,
                "boundary.bottom": "open", f"boundary.{side}": "no-slip",
                "output.series_every": "step", "output.forces": f'["{side}"]',
                "tracer.drop.sphere.centre": "[0,1.5]", "tracer.drop.velocity": f"[0,{-0.7 * sense}]"}
    rows = run("verification/viscous-gas", FILM | settings, 6).series
    gained = rows["drop_volume"][0] * (rows["drop_v"][-1] - rows["drop_v"][0])
    assert -np.trapz(rows[f"{side}_force_y"], rows["time"]) == pytest.approx(gained, rel=0.02)


def test_a_sphere_traps_the_air_that_theory_gives(run, full):
    """On the axis, 25 us after it would have touched.

    The theory gives 3.7 R St^(-2/3) if the pool's surface does not slide. Water's does, and keeps less.
    """
    sphere = radius, speed, air = 0.83e-3, 0.5667, 1.81e-5
    stokes = 1000 * speed * radius / air
    assert trapped_air(*sphere, 1000, 0.072) == pytest.approx(3.7 * radius * stokes ** (-2 / 3), rel=0.02)
    settings = FILM | {"sphere.rigid": "true", "film.mean_free_path": 0, "film.hamaker": 0,
                       "time.end": "0.8 ms", "output.series_every": "step"}
    for tension in (0.072, 0.0072) if full else (0.072,):
        theory = trapped_air(*sphere, 1000, tension, 0.978e-3)
        for level in (9, 10, 11) if full else (9,):
            impact = run("paper/typical", settings | {"bath.surface_tension": f"{tension} N/m"}, level)
            found = at(impact.summary["touch_down_time_s"] + 25e-6, impact.series, "film_axis_m")
            print(f"\nlevel {level}, {tension} N/m: {found * 1e6:.2f} um against {theory * 1e6:.2f}")
            assert found == pytest.approx(theory, rel=0.2)


def test_a_dimple_drains_as_theory_gives(run, full):
    """Jones and Wilson 1978. With no origin of time, it is the rates of 1 / h^4 and 1 / h^2 that count."""
    if not full:
        pytest.skip("takes minutes; the unit tests drain a dimple under a given flow")
    rows = run("verification/draining-dimple").series
    late = rows[rows["time"] > 1200]
    contact, viscosity = np.sqrt(2 * 0.04 * 0.999 / 3), 3e-4
    for column, power, factor in ("film_axis", 4, 0.4437 * contact**1.5), ("film_least", 2, 0.6 * contact):
        rate = np.polyfit(late["time"], late[column] ** -power, 1)[0]
        ratio = (rate * viscosity) ** (-1 / power) / factor
        print(f"\n{column}: {ratio:.3f} of theory")
        assert ratio == pytest.approx(1, abs=0.1)


def test_the_typical_film_converges(run, full):
    """To 15% from level 9 to 10, and so to twice that from 8, which is warned of."""
    levels = (8, 9, 10, 11) if full else (8, 9)
    found = [run("paper/typical", FILM, level).summary for level in levels]
    for level, summary in zip(levels, found):
        keys = ("film_axis_m", "min_film_m", "max_depth_m", "restitution")
        print(f"\nlevel {level}:", *(f"{key} {summary[key]:.4g}" for key in keys))
        assert bool(summary["warnings"]) == (level == 8) and summary["film_broke_s"] is None
    for level, coarse, fine in zip(levels, found, found[1:]):
        assert coarse["film_axis_m"] == pytest.approx(fine["film_axis_m"], rel=0.3 if level == 8 else 0.15)


@pytest.mark.parametrize(
    "weber, atmospheres, merges, level",
    [(0.5, 1, True, 7), (4, 1, False, 6), (7, 1, False, 8), (15, 1, True, 6), (22, 1, True, 7),
     (2, 0.6, True, 7), (4, 0.6, True, 6), (8, 0.6, True, 7)],
)
def test_tetradecane_drops_merge_bounce_and_merge(run, full, weber, atmospheres, merges, level):
    """Laboratories find bouncing from 2 to 4 up to 10 to 15, and none at 0.6 atm (Jiang et al. 1992).

    The model's equations bounce from 1.15 on, which `test_thin_film` holds Velia to.
    """
    if level > 6 and not full:
        pytest.skip("a finer mesh")
    settings = {"parameters.We": weber, "parameters.atmospheres": atmospheres, "film.merge": "false"}
    summary = run("examples/gas-film", FILM | settings, level).summary
    assert (summary["film_broke_s"] is not None) == merges == (summary["min_film_m"] == 0)


def test_unequal_drops_join_with_their_volume_and_momentum(run):
    settings = {"parameters.We": 30, "tracer.upper.sphere.radius": "0.13 mm", "time.end": "0.25 ms",
                "tracer.lower.velocity": "[0,0]", "tracer.upper.velocity": '[0,"-2 * speed m/s"]',
                "output.series_every": "step"}
    joined = run("examples/gas-film", FILM | settings, level=6)
    rows = joined.series
    last_apart = np.flatnonzero(rows["upper_volume_m3"] > 0)[-1]
    assert rows["time_s"][last_apart - 1] < joined.summary["film_broke_s"] < rows["time_s"][-20]
    volume = rows["upper_volume_m3"] + rows["lower_volume_m3"]
    assert np.ptp(volume) < 1e-5 * volume[0] and joined.summary["volume_drift"] < 1e-5
    momentum = sum(np.nan_to_num(rows[f"{k}_volume_m3"] * rows[f"{k}_v_m_s"]) for k in ("upper", "lower"))
    # The air takes a few per cent over the whole run, and next to nothing in the step that joins them.
    assert momentum[last_apart + 1] == pytest.approx(momentum[last_apart], rel=1e-3)
    assert momentum[-1] == pytest.approx(momentum[0], rel=0.05)


def test_a_gentle_drop_merges_with_its_bath_and_leaves_a_smaller_one(run, full):
    """Water leaves a drop of about half the radius (Thoroddsen and Takehara 2000)."""
    if not full:
        pytest.skip("takes 10 s")
    settings = {"sphere.impact_speed": "2 cm/s", "sphere.gap": "0.1 R", "time.stop_when_decided": "false",
                "time.end": "7 ms", "output.drops_every": "0.1 ms"}
    impact = run("examples/drop-rebound", FILM | settings)
    table = impact.folder / "drops.csv"
    drops = np.genfromtxt(table, delimiter=",", names=True, dtype=None, encoding="utf-8")
    daughter = drops[(drops["tracer"] == "bath") & (drops["kind"] == "drop")]["volume_m3"].max()
    ratio = (daughter / drops["volume_m3"][0]) ** (1 / 3)
    print(f"\nthe film broke at {impact.summary['film_broke_s']:.3g} s; the radii's ratio is {ratio:.2f}")
    assert impact.summary["outcome"] == "merge" and 0.4 < ratio < 0.65
    times = np.genfromtxt(impact.folder / "trajectory.csv", delimiter=",", names=True)["time_s"]
    assert np.diff(times).min() > 0 and times[-1] < impact.summary["film_broke_s"] + 1e-4


@pytest.mark.parametrize("floor", ["wall", "solid"])
def test_a_drop_rebounds_from_a_wettable_floor_until_its_film_breaks(run, floor):
    """Water bounces from glass on its film (de Ruiter et al. 2015), but not where the air is too thin."""
    settings = FILM | {"film.hamaker": 1e-13, "ambient.density": 0.001, "ambient.viscosity": 1e-4,
                       "tracer.drop.velocity": "[0,-0.6]", "tracer.drop.sphere.centre": "[0,1.2]",
                       "boundary.bottom_contact_angle": 60}
    if floor == "solid":
        settings |= {"domain.origin": "[0,-0.26]",
                     "solid.floor": '{motion="fixed",contact_angle=60,layer={top=0}}'}
    dry = run("verification/viscous-gas", settings)
    wet = run("verification/viscous-gas", settings | {"film.mean_free_path": 0.05})
    assert dry.summary["film_broke_s"] is None and dry.series["drop_v"][-1] > 0.3
    # A cap of 60 degrees has its centroid at 0.35 radii, and a free drop at 1.
    assert wet.summary["film_broke_s"] < 2 and wet.series["drop_y"][-1] < 0.7
