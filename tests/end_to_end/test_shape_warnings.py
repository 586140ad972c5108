"""Doubtful starting shapes and bodies with too few cells are warned of, and each remedy works."""
import json
import re

import pytest

from run_folder import settings, summary

CASE = """
units = "dimensionless"
domain = { geometry = "axisymmetric", size = [4, 4] }
ambient = { density = 0.01, viscosity = 0.001 }
tracer.a = { density = 1, viscosity = 0.1, surface_tension = 1 }
mesh = { max_level = 6 }
time = { end = 0.05 }
output = { fields_every = "never" }
"""
DROP = ("tracer.a.sphere.centre=[0, 2]", "tracer.a.sphere.radius=1")
OIL = ("tracer.oil.density=0.8", "tracer.oil.viscosity=0.1", "tracer.oil.surface_tension=0.5")


@pytest.fixture
def warnings(velia, tmp_path):
    (tmp_path / "in.toml").write_text(CASE)

    def call(*keys, command="check", case="in.toml", ranks=1):
        if command == "check":
            return json.loads(velia("check", case, "--json", *settings(*keys)).stdout)["warnings"]
        velia("run", case, *settings(*keys), "-o", "out", "--force", ranks=ranks)
        return summary(tmp_path / "out")["warnings"]

    return call


@pytest.mark.parametrize("key", ["tracer.a.formula.inside", "tracer.a.without.formula.inside"])
def test_a_formula_that_is_not_a_number_somewhere(warnings, key):
    pool = ["tracer.a.layer.top=2"] * ("without" in key)
    [warning] = warnings(*pool, f"{key}=sqrt(1 - x^2) - y")
    assert "is not a number at x = 1" in warning
    assert warnings(*pool, f"{key}=sqrt(max(0, 1 - x^2)) - y") == []


def test_a_radial_start_on_the_axis(warnings):
    [warning] = warnings(*DROP, "tracer.a.velocity=[0.5, -1]")
    assert "tracer.a.velocity" in warning and "oblique" in warning
    assert warnings(*DROP, "tracer.a.velocity=[0.5, -1]", "domain.geometry=planar") == []
    [warning] = warnings(*DROP, "flow.initial_velocity=[y > 1 ? 0.5 : 0, 0]")
    assert "flow.initial_velocity" in warning
    assert warnings(*DROP, "flow.initial_velocity=[r * y, -y^2]") == []
    # A tube that is clear of the axis may well move outwards.
    assert (
        warnings("tracer.a.box.lower=[1, 1]", "tracer.a.box.upper=[2, 3]", "tracer.a.velocity=[0.5, 0]") == []
    )


@pytest.mark.parametrize("command", ["check", "run"])
@pytest.mark.parametrize(
    "shape",
    [
        ["tracer.a.formula.inside=0.2 - sqrt(x^2 + (y - 2)^2)"],
        ["tracer.a.formula.inside=max(1 - y, 0.2 - sqrt(x^2 + (y - 2)^2))"],
        ["tracer.a.box.lower=[0, 2]", "tracer.a.box.upper=[0.2, 2.4]"],
        ["tracer.a.layer.bottom=2", "tracer.a.layer.top=2.2"],
    ],
    ids=["formula", "beside a pool", "box", "sheet"],
)
def test_a_small_body_of_any_shape(warnings, shape, command):
    [warning] = warnings(*shape, command=command)
    assert re.match(r'"a" has only 3\.[123] cells a radius', warning)
    level = re.search(r"mesh.max_level to (\d+)", warning)[1]
    assert warnings(*shape, f"mesh.max_level={level}", "time.end=0.002", command=command) == []


def test_a_small_bubble_that_is_cut_out_of_a_pool(warnings):
    pool = (
        "tracer.a.layer.top=3",
        "tracer.a.without.sphere.centre=[0, 1]",
        "tracer.a.without.sphere.radius=0.25",
    )
    [warning] = warnings(*pool, command="run")
    assert '"a" has only 4 cells a radius in a bubble' in warning
    assert warnings(*pool, "mesh.max_level=7", command="run") == []


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_drop_that_a_jet_sheds(warnings, ranks):
    """Its drops have a radius of 1.9, and level 3 has cells of 0.5."""
    jet = ("output.fields_every=never", "time.end=24", "mesh.max_level=3")
    assert warnings(*jet, case="examples/jet") == []
    [warning] = warnings(*jet, case="examples/jet", command="run", ranks=ranks)
    assert '"liquid" has only' in warning and float(re.search(r"at t = ([\d.]+)", warning)[1]) > 5


def test_two_liquids_that_touch(warnings):
    pool = ("tracer.a.layer.top=2", *OIL)
    [warning] = warnings(*pool, "tracer.oil.layer.bottom=2", "tracer.oil.layer.top=3")
    assert "the sum of their tensions, 1.5" in warning
    [warning] = warnings(
        *DROP,
        *OIL,
        "tracer.oil.layer.top=3.5",
        "tracer.oil.without.sphere.centre=[0, 2]",
        "tracer.oil.without.sphere.radius=1",
    )
    assert "the sum of their tensions" in warning
    # A drop that is about to bounce has a film under it, and so both tensions.
    assert warnings(*pool, "tracer.oil.sphere.centre=[0, 2.5]", "tracer.oil.sphere.radius=0.5") == []


@pytest.mark.parametrize("slope", [0.1, 0.3, 1])
@pytest.mark.parametrize("tension", [0, 0.072])
def test_a_still_beach_gains_no_energy(velia, tmp_path, slope, tension):
    (tmp_path / "beach.toml").write_text(
        f"""
        units = "SI"
        domain = {{ geometry = "planar", size = [4, 1], gravity = 9.81 }}
        boundary = {{ top = "open" }}
        ambient = {{ density = 1.2, viscosity = 1.8e-5 }}
        tracer.sea = {{ density = 1000, viscosity = 1e-3, surface_tension = {tension}, layer.top = 0.203 }}
        solid.sand = {{ motion = "fixed", formula.inside = "min({slope} * (x - 1), 0.6) - y" }}
        mesh = {{ max_level = 6 }}
        time = {{ end = 3 }}
        output = {{ fields_every = "never" }}
        """
    )
    velia("run", "beach.toml", "-o", "out")
    assert summary(tmp_path / "out")["warnings"] == []
