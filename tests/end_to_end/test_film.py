"""The keys, warnings, tables and figures of the gas film's model."""
import json

import numpy as np
import pytest
from run_folder import settings, summary

MODEL = "film.model=lubrication"
DROPS = ("examples/gas-film", "--level", 6, *settings("parameters.We=15", "output.fields_every=0.02 ms"))


@pytest.mark.parametrize(
    "case, keys, cause",
    [
        ("paper/typical", ["film.hamaker=1e-20 J"], 'set film.model = "lubrication"'),
        ("paper/typical", ["film.model=reynolds"], '"lubrication"'),
        ("paper/typical", [MODEL, "film.hamaker=1 Pa"], "a pressure"),
        ("paper/typical", [MODEL, "film.mean_free_path=-1 nm"], "is negative"),
        ("paper/typical", [MODEL, "model=km"], "cannot have a gas film"),
        ("paper/typical", [MODEL, "air.viscosity=0"], "an inviscid ambient fluid"),
        ("paper/typical", [MODEL, "bath.surfactant={coverage=0.3,elasticity=0.2}"], "with a surfactant"),
        ("verification/sloshing", [MODEL, "film.hamaker=0", "film.mean_free_path=0"], "a planar flow"),
        ("examples/drop-force", [MODEL], "film.hamaker: is missing"),
    ],
)
def test_bad_values_and_combinations_are_refused_by_name(velia, case, keys, cause):
    assert cause in velia("check", case, *settings(*keys), status=2).stderr


def test_a_film_resumes_on_any_ranks_and_is_drawn(velia, tmp_path):
    """The stop falls on a frame, while the film holds. It breaks and joins the drops afterwards."""
    velia("run", *DROPS, *settings("time.end=0.22 ms"), "-o", "whole")
    for folder, ranks in ("same", 1), ("shared", 3):
        velia("run", *DROPS, *settings("time.end=0.06 ms"), "-o", folder, ranks=ranks)
        velia("run", *DROPS, *settings("time.end=0.22 ms"), "-o", folder, "--resume")
    whole, same, shared = (summary(tmp_path / name) for name in ("whole", "same", "shared"))
    assert 6e-5 < whole["film_broke_s"] < 2.2e-4
    for key in "film_broke_s", "film_axis_m":
        assert same[key] == pytest.approx(whole[key], rel=1e-9)
        assert shared[key] == pytest.approx(whole[key], rel=0.01)
    film = np.genfromtxt(tmp_path / "same/film.csv", delimiter=",", names=True)
    assert film.dtype.names == ("time_s", "x_m", "y_m", "thickness_m", "pressure_Pa")
    assert 0 < film["thickness_m"].min() < whole["finest_cell_m"] / 10
    assert "film.png" in velia("plot", "same", "--format", "png").stdout


def test_a_drop_that_merges_ends_its_impact(velia, tmp_path):
    thin_air = settings(MODEL, "film.mean_free_path=5 um", "output.fields_every=never")
    assert "film broke at" in velia("run", "examples/drop-rebound", "--level", 8, *thin_air, "-o", "r").stdout
    found = summary(tmp_path / "r")
    assert (found["outcome"], found["ended"], found["restitution"]) == ("merge", "decided", None)
    assert any("under 16 cells a radius" in warning for warning in found["warnings"])


@pytest.mark.parametrize("level, is_warned", [(6, True), (8, False)])
def test_an_edge_too_sharp_for_its_mesh_is_warned_of(velia, tmp_path, level, is_warned):
    """The coarser mesh breaks a film that holds on every finer one."""
    keys = settings("ambient.density=0.001", "ambient.viscosity=1e-4", "tracer.drop.viscosity=0.005",
                    "tracer.drop.velocity=[0,-1.5]", "tracer.drop.sphere.centre=[0,1.15]", "time.end=0.5",
                    "domain.size=[4,4]", "film.mean_free_path=7e-5", "film.hamaker=1e-15",
                    "output.fields_every=never")
    velia("run", "verification/viscous-gas", "--level", level, *keys, "-o", "r")
    found = summary(tmp_path / "r")
    assert ("too sharp" in json.dumps(found["warnings"])) == is_warned
    assert is_warned or found["film_broke_s"] is None


def test_a_case_with_no_film_is_told_so(velia, tmp_path):
    velia("run", *DROPS, *settings("tracer.upper.velocity=[0,0]", "tracer.lower.velocity=[0,0]",
                                   'tracer.upper.sphere.centre=[0,"0.3 mm"]', "time.end=0.01 ms"), "-o", "r")
    found = summary(tmp_path / "r")
    assert found["min_film_m"] is None and "found no film" in json.dumps(found["warnings"])


def test_a_layer_too_thin_to_measure_is_not_taken_for_gas(velia, tmp_path):
    keys = settings(MODEL, "domain.depth=0.15 R", "time.end=1 R/V", "output.fields_every=never")
    velia("run", "examples/drop-on-thin-layer", "--level", 8, *keys, "-o", "r")
    assert "found no film" in json.dumps(summary(tmp_path / "r")["warnings"])


@pytest.mark.parametrize(
    "keys, last_film",
    [
        # A drop rests 4 cells under the lid, and must give the model up to the one that strikes the floor.
        (["boundary.top=no-slip", "domain.size=[3,6]",
          "tracer.idle={density=1,viscosity=0.05,surface_tension=1,sphere={centre=[0,4.8],radius=1}}"], True),
        # A ball that a pool wets keeps its contact angle, and so has no film.
        (["domain.origin=[0,-3]", "domain.size=[3,6]",
          'solid.ball={motion="fixed",sphere={centre=[0,-1],radius=1}}',
          "tracer.pool={density=1,viscosity=0.05,surface_tension=1,layer={top=-1}}"], False),
    ],
)
def test_the_film_goes_to_the_gap_that_can_have_it(velia, tmp_path, keys, last_film):
    velia("run", "verification/viscous-gas", *settings(*keys, "time.end=0.8", "output.fields_every=never"),
          "-o", "r")
    found = summary(tmp_path / "r")
    assert (found["min_film_m"] is not None and found["min_film_m"] < 0.07) == last_film
    assert ("found no film" in json.dumps(found["warnings"])) != last_film
