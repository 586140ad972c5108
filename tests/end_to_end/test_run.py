"""What `velia run` prints, and what it leaves in its folder."""
import math
import os
import pty

import numpy
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

from run_folder import Job, frames, settings, summary, table

RADIUS, SPEED = 0.83e-3, 0.5667
VOLUME = 4 / 3 * math.pi * RADIUS**3
BRIEF = ["run", "paper/typical", "--level", 6, *settings("time.end=0.5 R/V")]
ENDLESS = ["run", "paper/typical", "--level", 7, *settings("time.end=500 R/V",
                                                           "time.stop_when_decided=false")]
STILL = """
units = "dimensionless"
domain = { geometry = "planar", size = [1, 1] }
ambient = { density = 1, viscosity = 1 }
mesh = { max_level = 1 }
time = { end = 1 }
output = { fields_every = 0.5 }
"""


def read(path):
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def ring_volumes(grid):
    corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4)
    x, y, _ = vtk_to_numpy(grid.GetPoints().GetData()).astype(float)[corners].T
    return math.pi * (x[2]**2 - x[0]**2) * (y[2] - y[0])


def lines_of(data, tracer):
    points = vtk_to_numpy(data.GetPoints().GetData()).astype(float)
    lines = numpy.split(vtk_to_numpy(data.GetLines().GetConnectivityArray()),
                        vtk_to_numpy(data.GetLines().GetOffsetsArray())[1:-1])
    index = data.GetFieldData().GetAbstractArray("tracer_names").LookupValue(tracer)
    return [points[line] for line, owner in zip(lines, vtk_to_numpy(data.GetCellData().GetArray("tracer")))
            if owner == index]


def revolved_volume(line):
    x, y, _ = line.T
    return math.pi / 3 * numpy.sum((x[:-1]**2 + x[:-1] * x[1:] + x[1:]**2) * numpy.diff(y))


@pytest.mark.parametrize("ranks", [1, 2])
def test_every_frame_opens_and_holds_the_sphere(velia, tmp_path, ranks):
    velia("run", "paper/typical", "--level", 7, *settings("time.end=4 R/V"), "-o", "first", ranks=ranks)
    folder = (tmp_path / "first").rename(tmp_path / "déplacé & <moved>")
    fields, interfaces = frames(folder / "fields.pvd"), frames(folder / "interfaces.pvd")
    for series in fields, interfaces:
        assert [time for time, _ in series] == pytest.approx(0.25 * RADIUS / SPEED * numpy.arange(17))

    for _, path in fields:
        grid = read(path)
        arrays = {name: vtk_to_numpy(grid.GetCellData().GetArray(name))
                  for name in ("sphere", "bath", "velocity", "pressure", "vorticity", "level")}
        assert all(numpy.isfinite(values).all() for values in arrays.values())
        assert arrays["level"].max() == 7
        volumes = ring_volumes(grid)
        assert volumes.sum() == pytest.approx(math.pi * (20 * RADIUS)**3, rel=1e-5)
        # The solver's drift and the single precision of the corners are each about 1e-5.
        assert volumes @ arrays["sphere"] == pytest.approx(VOLUME, rel=1e-4)
        assert arrays["velocity"][arrays["sphere"] > 0.99, 1].mean() < 0

    for _, path in interfaces:
        data = read(path)
        [sphere] = lines_of(data, "sphere")
        assert sphere[0, 0] == 0 and sphere[-1, 0] == 0
        # Straight pieces up to 1.4 cells long, at 6.4 cells a radius, miss up to (1.4 / 6.4)^2 / 4 = 1.2%.
        assert revolved_volume(sphere) == pytest.approx(VOLUME, rel=0.015)
        surface = max(lines_of(data, "bath"), key=len)
        assert surface[[0, -1], 0] == pytest.approx([20 * RADIUS, 0])


def test_more_ranks_than_cells(velia, tmp_path):
    (tmp_path / "still.toml").write_text(STILL)
    velia("run", "still.toml", "-o", "out", ranks=5)
    for _, path in frames(tmp_path / "out/fields.pvd"):
        assert read(path).GetNumberOfCells() == 4
    velia("run", "still.toml", "-o", "out", "--resume", *settings("time.end=2"), ranks=5)
    assert summary(tmp_path / "out")["time_s"] == 2


def test_tables_follow_the_falling_sphere(velia, tmp_path):
    done = velia(*BRIEF, *settings("sphere.gap=2 R", "output.fields_every=never", "title=a \"b\" <c>, \\d"))
    folder = tmp_path / "results/typical"
    assert "results/typical" in done.stdout
    assert sorted(os.listdir(folder)) == ["case.toml", "checkpoint.h5", "series.csv", "summary.json",
                                          "trajectory.csv"]
    trajectory, series = table(folder / "trajectory.csv"), table(folder / "series.csv")
    time = numpy.array(trajectory["time_s"])
    assert series["time_s"] == trajectory["time_s"]
    assert time[[0, -1]] == pytest.approx([0, 0.5 * RADIUS / SPEED]) and (numpy.diff(time) > 0).all()
    start_speed = math.sqrt(SPEED**2 - 2 * 9.8 * 2 * RADIUS)
    free_fall = 3 * RADIUS - start_speed * time - 9.8 * time**2 / 2
    assert trajectory["centre_m"] == pytest.approx(free_fall, abs=0.03 * RADIUS)
    assert series["sphere_volume_m3"] == pytest.approx([VOLUME] * len(time), rel=1e-4)
    assert series["kinetic_energy_J"][0] == pytest.approx(2200 * VOLUME * start_speed**2 / 2, rel=0.05)

    result = summary(folder)
    assert result["title"] == 'a "b" <c>, \\d'
    assert (result["outcome"], result["ended"], result["restitution"]) == ("undecided", "end_time", None)
    assert result["weber"] == pytest.approx(1000 * SPEED**2 * RADIUS / 0.072)
    assert result["finest_cell_m"] == pytest.approx(20 * RADIUS / 64)
    assert result["volume_drift"] == max(abs(volume / series[name][0] - 1) for name in series
                                         if "_volume" in name for volume in series[name])


def test_the_resolved_case_repeats_the_run(velia, tmp_path):
    velia(*BRIEF, "-o", "a")
    velia("run", "a/case.toml", "-o", "b")
    for name in "case.toml", "trajectory.csv":
        assert (tmp_path / "a" / name).read_text() == (tmp_path / "b" / name).read_text()


def test_the_profile_adds_up(velia, tmp_path):
    assert "pressure iterations" in velia(*BRIEF, "--profile", "-o", "out", ranks=2).stdout
    result = summary(tmp_path / "out")
    profile = result["profile"]
    assert sum(profile["seconds"].values()) == pytest.approx(result["wall_time_s"])
    assert min(profile["seconds"].values()) >= 0
    assert profile["steps"] == result["steps"]
    assert profile["bytes_per_step"] > profile["messages_per_step"] > 0
    assert profile["peak_memory_bytes"] >= profile["start_up_memory_bytes"] > 0


def test_progress_is_redrawn_only_on_a_terminal(tmp_path):
    arguments = [*ENDLESS, *settings("output.fields_every=never"), "--max-wall-time", "1 min"]
    with Job(tmp_path / "plain", *arguments) as job:
        assert next(line for line in job.process.stderr if "steps/s" in line).startswith("t = ")

    screen, terminal = pty.openpty()
    with Job(tmp_path / "terminal", *arguments, stderr=terminal):
        os.close(terminal)
        shown = b""
        while shown.count(b"steps/s") < 2:
            shown += os.read(screen, 1000)
    os.close(screen)
    assert b"left\r\x1b[Kt = " in shown


def test_results_are_replaced_only_by_force_and_other_files_never(velia, tmp_path):
    folder = tmp_path / "out"
    velia(*BRIEF, "-o", folder, ranks=2)
    before = (folder / "summary.json").read_text()
    assert "--force" in velia(*BRIEF, "-o", folder, status=2).stderr
    unusable = settings("solver.petsc_options=-pressure_pc_type nonsense")
    velia(*BRIEF, "-o", folder, "--force", *unusable, status=2)
    assert (folder / "summary.json").read_text() == before

    mine = ["notes.txt", "mine.csv", "fields/1.vtu", "fields/00001.vtu.bak", "figures/mine.png"]
    (folder / "figures").mkdir()
    for name in [*mine, "figures/overview.png"]:
        (folder / name).write_text("text")
    velia(*BRIEF, "-o", folder, "--force", *settings("output.fields_every=never"))
    left = {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}
    assert left == {*mine, "case.toml", "checkpoint.h5", "series.csv", "summary.json", "trajectory.csv"}


@pytest.mark.parametrize("name", ["case.toml", "trajectory.csv"])
def test_a_file_of_the_users_own_is_not_taken_for_a_result(velia, tmp_path, name):
    (tmp_path / name).write_text("# mine")
    assert name in velia(*BRIEF, "-o", ".", "--force", status=2).stderr
    assert os.listdir(tmp_path) == [name] and (tmp_path / name).read_text() == "# mine"


def test_two_runs_cannot_share_a_folder(velia, tmp_path):
    with Job(tmp_path / "out", *ENDLESS) as job:
        job.wait_until((tmp_path / "out/fields.pvd").exists)
        assert "another run" in velia(*BRIEF, "-o", "out", "--force", status=2).stderr
        assert all(read(path).GetNumberOfCells() > 0 for _, path in frames(tmp_path / "out/fields.pvd")[-2:])


def test_a_folder_that_cannot_be_made_gets_one_message(velia, tmp_path):
    (tmp_path / "file").touch()
    assert velia(*BRIEF, "-o", "file/out", ranks=2, status=2).stderr.count("file/out") == 1


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_run_that_diverges_keeps_what_it_wrote(velia, tmp_path, ranks):
    force = 'flow = { body_force = ["0", "t < 0.7 ? 0 : x/0"] }'
    (tmp_path / "case.toml").write_text(STILL + force)
    errors = velia("run", "case.toml", "--level", 4, *settings("time.max_step=0.1"), "-o", "out", ranks=ranks,
                   status=1).stderr
    result = summary(tmp_path / "out")
    assert result["ended"] == "failed" and errors.count(result["cause"]) == 1
    assert result["outcome"] is None and result["weber"] is None
    assert [time for time, _ in frames(tmp_path / "out/fields.pvd")] == [0, 0.5]
    assert 0.5 < table(tmp_path / "out/series.csv")["time"][-1] < 0.85


def test_a_solve_that_fails_at_the_start_leaves_its_cause(velia, tmp_path):
    options = "solver.petsc_options=-pressure_pc_type none -pressure_ksp_max_it 2"
    errors = velia(*BRIEF, "-o", "out", *settings(options), status=1).stderr
    result = summary(tmp_path / "out")
    assert result["ended"] == "failed" and "pressure" in result["cause"] and result["cause"] in errors


@pytest.mark.parametrize("arguments, word", [
    (["--max-wall-time", "90"], "unit"), (["--max-wall-time", "-1 s"], "positive"),
    (["--max-wall-time", "1:30"], "hours"), (["--resume", "--force"], "--force"), (["--model", "x"], "km")])
def test_bad_flags(velia, tmp_path, arguments, word):
    assert word in velia(*BRIEF, *arguments, status=2).stderr
    assert not os.listdir(tmp_path)
