"""Films far too thin for any mesh of Velia's, against finite elements that solve the same equations.

Their figures are stored here, and `--full` finds them again. Halving their size and tolerance moves the least
thickness at a Weber number of 1.33 by 0.2%.
"""
import numpy as np
import pytest
from fitted_collision import Collision, collide

FILM = {"film.model": "lubrication", "film.merge": "false", "output.fields_every": "never"}
RADIUS, DENSITY, TENSION = 0.16e-3, 762, 0.0265
TIME = np.sqrt(DENSITY * RADIUS**3 / TENSION)


def fitted(collision, **resolution):
    """The times, the thicknesses on the axis and the least ones, until the film breaks or has reopened."""
    rows, least_ever = [], np.inf
    for time, on_axis, least in collide(collision, **resolution):
        rows.append((time, on_axis, least))
        least_ever = min(least_ever, least)
        if least < 3e-5 or (time > 2.3 and least > 3 * least_ever):
            return np.transpose(rows)


def fitted_tetradecane(weber):
    """As `examples/gas-film`, in SI. A faster drop has a wider film, with a sharper edge."""
    viscous = np.sqrt(DENSITY * TENSION * RADIUS)
    collision = Collision(speed=np.sqrt(weber / 8), viscosity=2.128e-3 / viscous,
                          gas_viscosity=1.81e-5 / viscous, mean_free_path=69e-9 / RADIUS,
                          hamaker=5e-20 / (TENSION * RADIUS**2), gap=0.25, drops=2)
    rows = fitted(collision, finest=0.006 if weber < 5 else 0.004, fine_angle=min(0.62 + 0.14 * weber, 1.35))
    return rows * np.array([[TIME], [RADIUS], [RADIUS]])


def sampled(rows, times):
    """On the axis and at the thinnest place at those times, and then the least of all."""
    time, on_axis, least = rows
    return np.array([*np.interp(times, time, on_axis), *np.interp(times, time, least), np.nanmin(least)])


def check(found, rows, times, stored, tolerance):
    if rows is not None:
        assert sampled(rows, times) == pytest.approx(stored, rel=0.02)
    names = found.series.dtype.names
    columns = [name for name in names if name.startswith(("film_axis", "film_least"))]
    own = sampled([found.series[name] for name in (names[0], *columns)], times)
    print("\nover the finite elements':", (own / stored).round(2))
    assert own == pytest.approx(stored, rel=tolerance)


# The error is of first order. It is held to a tenth at 85 cells a radius or more, and to twice that at 43.
@pytest.mark.parametrize(
    "weber, nanometres",
    [(1.33, [721.5, 565.8, 552.7, 350.1, 120.7, 37.9, 28.5]),
     (4, [629.6, 481.6, 554.2, 188.5, 45.1, 88.3, 33.2])],
)
def test_two_drops_have_the_true_film(run, full, weber, nanometres):
    settings = FILM | {"parameters.We": weber, "time.end": "0.9 ms", "output.series_every": "step"}
    if weber < 4 and not full:
        pytest.skip("its rim nearly breaks, which only a fine mesh shows")
    check(run("examples/gas-film", settings, 9 if full else 8), fitted_tetradecane(weber) if full else None,
          [0.2e-3, 0.4e-3, 0.6e-3], 1e-9 * np.array(nanometres), 0.1)


def on_wall(speed, viscosity, gas_viscosity):
    return FILM | {"film.hamaker": 1e-12, "film.mean_free_path": 1e-4, "ambient.density": 0.001,
                   "ambient.viscosity": gas_viscosity, "tracer.drop.viscosity": viscosity,
                   "tracer.drop.velocity": f"[0,{-speed}]", "tracer.drop.sphere.centre": "[0,1.2]",
                   "output.series_every": "step"}


@pytest.mark.parametrize(
    "drop, thousandths",
    [((0.7, 0.005, 1e-4), [3.55, 2.72, 3.27, 1.61, 0.38, 1.00, 0.276]),
     ((1, 0.1, 2e-4), [5.22, 3.82, 4.44, 2.10, 0.82, 2.01, 0.811])],
)
def test_a_drop_on_a_wall_has_the_true_film(run, full, drop, thousandths):
    collision = Collision(*drop, mean_free_path=1e-4, hamaker=1e-12, gap=0.2, drops=1)
    found = run("verification/viscous-gas", on_wall(*drop) | {"time.end": 2.4}, 8 if full else 7)
    check(found, fitted(collision, finest=0.008, fine_angle=1.3) if full else None,
          0.2 / collision.speed + np.array([0.2, 1, 2]), 1e-3 * np.array(thousandths), 0.1 if full else 0.2)
    assert not found.summary["warnings"]


def test_a_viscous_drop_is_warned_of(run):
    """With a capillary number of 0.5 its film comes out 30% too thin."""
    found = run("verification/viscous-gas", on_wall(1, 0.5, 2e-4) | {"time.end": 0.3}, 6)
    assert any("so viscous for its speed" in warning for warning in found.summary["warnings"])


@pytest.mark.parametrize("weber, merges", [(1.1, True), (1.25, False), (8, False), (10.5, True)])
def test_drops_bounce_between_the_true_edges(run, full, weber, merges):
    """The equations' own edges are at 1.15, and between 8.5 and 10.5. Laboratories bounce from 2 on."""
    if not full:
        pytest.skip("takes minutes")
    assert (fitted_tetradecane(weber)[2].min() < 1e-8) == merges
    summary = run("examples/gas-film", FILM | {"parameters.We": weber, "time.end": "0.9 ms"}, 9).summary
    assert (summary["film_broke_s"] is not None) == merges
