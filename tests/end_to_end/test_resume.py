"""No run is lost to a kill, a signal or a full disk."""
import os
import random
import resource
import shutil
import signal
import subprocess
import time
import zlib

import h5py
import numpy as np
import pytest

from program import ROOT, command_line
from run_folder import Job, frames, settings, summary, table

RADIUS, SPEED = 0.83e-3, 0.5667
IMPACT = ["run", "paper/typical", "--level", 7, *settings("time.end=8 R/V")]
BRIEF = ["run", "paper/typical", "--level", 6, *settings("time.end=0.5 R/V")]
OFTEN = settings("output.checkpoint_every=0.03 s")


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    """The folder of IMPACT run in one go on a number of ranks."""
    base = tmp_path_factory.mktemp("uninterrupted")
    for ranks in 1, 2:
        subprocess.run(command_line(*IMPACT, "-o", base / str(ranks), ranks=ranks), check=True)
    return lambda ranks: base / str(ranks)


def results(folder):
    """The bytes of every file that does not record wall time."""
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*")
            if path.is_file() and path.name not in ("case.toml", "summary.json", "checkpoint.h5")}


def assert_identical(folder, reference):
    found, wanted = results(folder), results(reference)
    assert [name for name in {*found, *wanted} if found.get(name) != wanted.get(name)] == []
    assert {**summary(folder), "wall_time_s": 0} == {**summary(reference), "wall_time_s": 0}


def kill_at_random(folder, rank_counts, seed, reference):
    """Kills one submission of the same command for each count, at moments spread over the run."""
    generator = random.Random(seed)
    rows = len(table(reference / "series.csv")["time_s"])
    share = 0.8 * rows / len(rank_counts)
    for number, ranks in enumerate(rank_counts):
        with Job(folder, *IMPACT, *OFTEN, "--resume", ranks=ranks) as job:
            job.wait_for_rows(share * (number + generator.uniform(0.4, 1)))
            time.sleep(generator.uniform(0, 0.01))
            job.kill()
        assert all(path.exists() for _, path in frames(folder / "fields.pvd"))


@pytest.mark.parametrize("ranks", [1, 2])
def test_killed_runs_resume_bit_for_bit(velia, tmp_path, uninterrupted, ranks):
    kill_at_random(tmp_path / "out", [ranks] * 4, ranks, uninterrupted(ranks))
    assert "Resuming" in velia(*IMPACT, "--resume", "-o", "out", ranks=ranks).stderr
    assert_identical(tmp_path / "out", uninterrupted(ranks))


def test_creeping_flow_resumes_bit_for_bit_on_two_ranks(velia, tmp_path):
    creeping = ["run", "verification/creeping-drop",
                *settings("tracer.drop.viscosity=10", "output.fields_every=0.5", "output.series_every=0.1")]
    velia(*creeping, "--set", "time.end=1.5", "-o", "whole", ranks=2)
    for end in 1, 1.5:
        velia(*creeping, "--set", f"time.end={end}", "-o", "out", "--resume", ranks=2)
    assert summary(tmp_path / "out")["numerics"]["creeping_share"] > 0.5
    assert_identical(tmp_path / "out", tmp_path / "whole")


def test_killed_runs_resume_on_other_numbers_of_ranks(velia, tmp_path, uninterrupted):
    folder, reference = tmp_path / "out", uninterrupted(1)
    kill_at_random(folder, [1, 2], 3, reference)
    velia(*IMPACT, "--resume", "-o", folder)
    for name in "fields.pvd", "interfaces.pvd":
        assert [time for time, _ in frames(folder / name)] == [time for time, _ in frames(reference / name)]
        assert all(path.exists() for _, path in frames(folder / name))
    found, wanted = table(folder / "trajectory.csv"), table(reference / "trajectory.csv")
    assert found["time_s"] == sorted(set(found["time_s"]))
    # The partition may change an answer by 0.5%, and the sphere sinks three radii.
    assert found["centre_m"][-1] == pytest.approx(wanted["centre_m"][-1], abs=0.005 * 3 * RADIUS)
    assert summary(folder)["max_depth_m"] == pytest.approx(summary(reference)["max_depth_m"], rel=0.005)


def test_signals_and_the_wall_time_limit_stop_with_a_checkpoint(velia, tmp_path, uninterrupted):
    folder = tmp_path / "out"
    assert "from the beginning" in velia(*IMPACT, "-o", folder, "--resume", "--max-wall-time", "1 ms",
                                         status=3).stderr
    for number in signal.SIGTERM, signal.SIGINT, signal.SIGUSR1:
        rows = len(table(folder / "series.csv")["time_s"])
        with Job(folder, *IMPACT, "--resume") as job:
            job.wait_for_rows(rows + 1)
            job.process.send_signal(number)
            assert job.finish()[0] == 3
        assert summary(folder)["ended"] == "stopped"
    velia(*IMPACT, "-o", folder, "--resume", "--max-wall-time", "1:00:00")
    assert_identical(folder, uninterrupted(1))


def test_a_signal_to_the_launcher_or_one_rank_stops_them_all(velia, tmp_path, uninterrupted):
    folder = tmp_path / "out"
    with Job(folder, *IMPACT, ranks=2) as job:
        job.wait_for_rows(5)
        job.process.send_signal(signal.SIGUSR1)
        assert job.finish()[0] == 3
    rows = len(table(folder / "series.csv")["time_s"])
    with Job(folder, *IMPACT, "--resume", ranks=2) as job:
        job.wait_for_rows(rows + 1)
        os.kill(job.rank_ids()[-1], signal.SIGTERM)
        assert job.finish()[0] == 3
    velia(*IMPACT, "-o", folder, "--resume", ranks=2)
    assert_identical(folder, uninterrupted(2))


@pytest.mark.parametrize("ranks, fields", [(1, "never"), (2, "never"), (2, "0.25 R/V")])
def test_one_rank_that_cannot_write_ends_the_run_and_spares_the_checkpoint(velia, tmp_path, ranks, fields):
    folder = tmp_path / "out"
    arguments = [*IMPACT, *OFTEN, *settings(f"output.fields_every={fields}")]
    with Job(folder, *arguments, ranks=ranks) as job:
        job.wait_until((folder / "checkpoint.h5").exists)
        # As on a full disk: no room for a checkpoint or, where there are frames, for one of those.
        limit = 50_000 if fields == "never" else 1000
        resource.prlimit(job.rank_ids()[-1], resource.RLIMIT_FSIZE, (limit, limit))
        status, errors = job.finish()
    assert status == 1 and errors.count("the run failed") == 1
    assert summary(folder)["ended"] == "failed"
    again = velia(*arguments, "-o", folder, "--resume", "--max-wall-time", "1 ms", status=3)
    assert "Resuming" in again.stderr


def test_a_finished_run_may_be_extended_and_refined_but_keeps_its_physics(velia, tmp_path):
    folder = tmp_path / "out"
    velia(*BRIEF, "-o", folder)
    before, first = results(folder), summary(folder)
    assert "already finished" in velia(*BRIEF, "-o", folder, "--resume").stderr
    for change, word in [("bath.surface_tension=70 dyn/cm", "bath.surface_tension"),
                         ("time.end=0.25 R/V", "time.end")]:
        assert word in velia("run", folder / "case.toml", "-o", folder, "--resume", *settings(change),
                             status=2).stderr
    assert "finished" in velia("run", folder / "case.toml", "-o", folder, "--resume", "--level", 7,
                               status=2).stderr
    assert results(folder) == before and summary(folder)["steps"] == first["steps"]

    velia("run", folder / "case.toml", "-o", folder, "--resume", "--level", 7, *settings("time.end=1 R/V"))
    assert [time * SPEED / RADIUS for time, _ in frames(folder / "fields.pvd")] == pytest.approx(
        [0, 0.25, 0.5, 0.75, 1])
    assert (folder / "trajectory.csv").read_bytes().startswith(before["trajectory.csv"])
    assert any("mesh.max_level" in warning for warning in summary(folder)["warnings"])
    assert summary(folder)["volume_drift"] < 1e-4
    with h5py.File(folder / "checkpoint.h5") as file:
        assert file["flow/cells"][:, 0].max() == 7

    (folder / "checkpoint.h5").unlink()
    assert "no checkpoint" in velia("run", folder / "case.toml", "-o", folder, "--resume", status=2).stderr


def test_a_checkpoint_reads_with_h5py_and_damage_is_refused(velia, tmp_path):
    folder = tmp_path / "out"
    path = folder / "checkpoint.h5"
    velia(*BRIEF, "-o", folder, ranks=2)
    with h5py.File(path) as file:
        assert file["flow"].attrs["time"] == summary(folder)["time_s"]
        assert (0.25 ** file["flow/cells"][:, 0]).sum() == 1
        # The last column, the force, follows from the others and is not stored.
        samples = [row.rpartition(b",")[0] for row in (folder / "trajectory.csv").read_bytes().splitlines()]
        assert file["texts/trajectory.csv"][:].tobytes().splitlines() == samples
        for name in "flow/cells", "flow/values", "records/frame_times":
            assert zlib.crc32(file[name][:].tobytes()) == file[name].attrs["crc32"]
        last_value = file["flow/values"].id.get_offset() + file["flow/values"].nbytes - 1
    good, before = path.read_bytes(), results(folder)

    def refusal(ranks=1):
        errors = velia(*BRIEF, "-o", folder, "--resume", status=2, ranks=ranks).stderr
        assert errors.count("checkpoint.h5") == 1 and "HDF5-DIAG" not in errors
        assert results(folder) == before
        return errors

    path.write_bytes(good[:len(good) // 2])
    assert "truncated" in refusal()
    path.write_bytes(good[:last_value] + bytes([good[last_value] ^ 1]) + good[last_value + 1:])
    assert "checksum" in refusal(ranks=2)
    path.write_bytes(good)
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    assert "later Velia" in refusal()


def test_the_checkpoint_of_format_1_still_continues(velia, tmp_path):
    fixture = ROOT / "tests/fixtures/format-1"
    (tmp_path / "out").mkdir()
    shutil.copy(fixture / "checkpoint.h5", tmp_path / "out")
    longer = settings("time.end=3 R/V")
    assert "Resuming" in velia("run", fixture / "case.toml", "-o", "out", "--resume", *longer).stderr
    velia("run", fixture / "case.toml", "-o", "fresh", *longer)
    found, wanted = table(tmp_path / "out/trajectory.csv"), table(tmp_path / "fresh/trajectory.csv")
    assert found["time_s"][0] == 0 and found["time_s"][-1] == wanted["time_s"][-1]
    # The scheme may have changed since the file was made, but not by a third of a cell.
    assert found["centre_m"][-1] == pytest.approx(wanted["centre_m"][-1], abs=0.1 * RADIUS)
    assert summary(tmp_path / "out")["volume_drift"] < 1e-4
    # The file holds no budget, and its rows' areas were measured otherwise. Neither may read as a gain.
    assert 0 <= summary(tmp_path / "out")["energy_gain"] < 0.1


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_solids_checkpoint_of_velia_1_1_continues_with_its_own_mesh(velia, tmp_path, ranks):
    case = ROOT / "tests/fixtures/format-1-solid.toml"
    shutil.copytree(case.with_suffix(""), tmp_path / "out")
    assert "already finished" in velia("run", case, "-o", "out", "--resume", ranks=ranks).stderr
    velia("run", case, "-o", "out", "--resume", *settings("time.end=3"), ranks=ranks)
    velia("run", case, "-o", "fresh", *settings("time.end=3", "mesh.velocity_error=none"))
    assert 'velocity_error = "none"' in (tmp_path / "out/case.toml").read_text()
    assert summary(tmp_path / "out")["warnings"] == []
    found, wanted = (table(tmp_path / name / "series.csv")["ball_y"] for name in ("out", "fresh"))
    # The scheme has changed since, but not by 2% of the ball's fall.
    assert found[-1] - found[0] == pytest.approx(wanted[-1] - wanted[0], rel=0.02)


@pytest.mark.parametrize("name, columns", [("film", ["film_axis_m", "dye_max"]),
                                           ("liquids", ["elastic_energy_J", "bath_coverage_max"])])
def test_checkpoints_of_velia_1_2_continue(velia, tmp_path, name, columns):
    case = ROOT / f"tests/fixtures/format-1-{name}.toml"
    shutil.copytree(case.with_suffix(""), tmp_path / "out")
    velia("run", case, "-o", "out", "--resume", *settings("time.end=0.7 R/V"))
    velia("run", case, "-o", "fresh", *settings("time.end=0.7 R/V"))
    found, wanted = (table(tmp_path / folder / "series.csv") for folder in ("out", "fresh"))
    # The first end shortens some steps. A state that was lost would be off by far more than their error.
    # What the checkpoint holds was found by that build's model, so the growth since then counts.
    stored_at = 0.5 / 0.7 * wanted["time_s"][-1]
    for column in ["sphere_v_m_s", *columns]:
        resumed, fresh = (rows[column][-1] / np.interp(stored_at, rows["time_s"], rows[column])
                          for rows in (found, wanted))
        assert resumed == pytest.approx(fresh, rel=0.03)
