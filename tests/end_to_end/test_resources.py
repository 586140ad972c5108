"""velia check estimates memory and disk, and refuses what velia run refuses."""
import json
import os
import resource

import pytest
from run_folder import settings, summary


def estimate(velia, *case):
    return json.loads(velia("check", *case, "--json").stdout)["estimate"]


def limited_to(megabytes):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20,) * 2),
            "env": {**os.environ, "OPENBLAS_NUM_THREADS": "1"}}


@pytest.mark.parametrize("case", [
    ("paper/typical", "--level", 8, *settings("mesh.min_level=8", "time.end=0.05 R/V")),
    ("verification/creeping-drop", "--level", 9, *settings("mesh.min_level=7", "time.end=0.1")),
], ids=["inertial", "creeping"])
def test_memory_and_disk_are_as_estimated(velia, tmp_path, case):
    expected = estimate(velia, *case)
    velia("run", *case, "-o", "r", "--profile")
    profile = summary(tmp_path / "r")["profile"]
    # What the libraries take at start-up varies between systems, and the estimate allows 47 MB for it.
    taken = profile["peak_memory_bytes"] - profile["start_up_memory_bytes"]
    assert expected["memory_bytes"] - 47e6 == pytest.approx(taken, rel=0.3)
    # At its fullest the folder holds two checkpoints.
    files = [*(tmp_path / "r").rglob("*.*"), tmp_path / "r/checkpoint.h5"]
    assert expected["disk_bytes"] == pytest.approx(sum(path.stat().st_size for path in files), rel=0.3)


def test_creeping_flow_costs_more_a_cell(velia):
    def cost(viscosity):
        found = estimate(velia, "verification/creeping-drop", *settings(f"tracer.drop.viscosity={viscosity}"))
        return found["wall_time_s"] / found["cells"] / found["steps"]

    assert cost(10) > 2 * cost(0.005)


@pytest.mark.parametrize("flags, limits, cause", [
    (("--level", 11, *settings("mesh.min_level=11")), limited_to(2000), "GB of memory"),
    (("--level", 9, *settings("mesh.min_level=9", "bath.viscosity=1000 Pa s")), limited_to(500), "memory"),
    (settings("time.max_step=1e-20 s", "output.series_every=step"), {}, "or output.series_every"),
    (("--level", 9, *settings("mesh.min_level=9", "time.stop_when_decided=false", "time.end=20000 R/V")), {},
     "TB, but the disk"),
    (("--model", "km", *settings("km.spacing=0.0005 R")), {}, "3.2 GB"),
    (("--model", "km", *settings("km.spacing=0.001 R", "km.full_curvature=true")), {}, "2.4 GB"),
    (("--level", 5, *settings("solver.petsc_options=-pressure_pc_typo icc")), {}, "pressure_pc_typo"),
    (("--level", 5, *settings("solver.petsc_options=-pressure_pc_type bjacobi -pressure_sub_pc icc")), {},
     "pressure_sub_pc"),
])
def test_check_and_run_refuse_alike_and_write_nothing(velia, tmp_path, flags, limits, cause):
    for command in ("check", "run"):
        assert cause in velia(command, "paper/typical", *flags, status=2, timeout=60, **limits).stderr
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_memory_that_runs_out_unforeseen_is_named(velia, tmp_path):
    """The estimate does not foresee refinement for the velocity's sake."""
    (tmp_path / "eddies.toml").write_text("""
        units = "dimensionless"
        domain = { geometry = "planar", size = [1, 1] }
        ambient = { density = 1, viscosity = 0 }
        flow.initial_velocity = ["sin(pi*x) * cos(pi*y)", "-cos(pi*x) * sin(pi*y)"]
        mesh = { min_level = 4, max_level = 11, velocity_error = 1e-12 }
        time.end = 0.01
    """)
    done = velia("run", "eddies.toml", status=1, timeout=120, **limited_to(300))
    assert "the memory ran out" in done.stderr and "bad_alloc" not in done.stderr
