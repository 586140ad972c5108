"""Many shapes and long series cost no more than they must."""
import pytest
from run_folder import settings, summary, table

BOX = """units = "dimensionless"
domain = { geometry = "planar", size = [1, 1] }
ambient = { density = 1, viscosity = 0.001 }
output = { fields_every = "never", series_every = "step" }
"""


def test_each_of_many_shapes_is_filled(velia, tmp_path):
    """400 rings, and a layer that drowns the lowest row. It would take a minute if each cell saw them all."""
    centres = [f"[{(i + 0.45) / 20}, {(j + 0.55) / 20}]" for i in range(20) for j in range(20)]

    def spheres(radius, lowest):
        return ", ".join(f"{{ centre = {centre}, radius = {radius} }}" for n, centre in enumerate(centres)
                         if n % 20 >= lowest)

    (tmp_path / "many.toml").write_text(
        f"{BOX}mesh.max_level = 8\ntime.end = 1e-6\n[tracer.foam]\ndensity = 1\nviscosity = 0.001\n"
        f"surface_tension = 0\nlayer = {{ top = 0.05 }}\nsphere = [{spheres(0.02, 0)}]\n"
        f"without.sphere = [{spheres(0.01, 1)}]\n")
    velia("run", "many.toml", "-o", "out", *settings("time.max_step=1e-6"))
    volume = table(tmp_path / "out/series.csv")["foam_volume"][0]
    assert volume == pytest.approx(0.05 + 380 * 3.141592653589793 * (0.02**2 - 0.01**2), rel=1e-10)


def test_a_long_series_is_not_held_in_memory(velia, tmp_path):
    """Neither by a checkpoint nor by a resumption."""
    (tmp_path / "long.toml").write_text(
        f"{BOX}mesh.max_level = 1\ntime.max_step = 1\n"
        + "".join(f'scalar.c{n} = {{ diffusivity = 0, initial = "x / 7" }}\n' for n in range(8)))

    def grown(end):
        velia("run", "long.toml", "-o", "out", "--resume", "--profile", *settings(f"time.end={end}"))
        return summary(tmp_path / "out")["profile"]["busiest_rank_memory_bytes"]

    short, long, resumed = grown(100), grown(20000), grown(20001)
    size = (tmp_path / "out/series.csv").stat().st_size
    assert size > 8e6 and max(long, resumed) - short < size / 4
    assert table(tmp_path / "out/series.csv")["time"] == list(range(20002))


def test_a_long_trajectory_is_not_held_in_memory(velia, tmp_path):
    """Its rows would take 0.1 kB each. The metrics read them back, and must agree with the table."""
    def grown(end):
        velia("run", "paper/typical", "--level", 4, "-o", "out", "--resume", "--profile",
              *settings(f"time.end={end} ms", "time.max_step=0.2 us", "output.series_every=step",
                        "output.fields_every=never"))
        return summary(tmp_path / "out")["profile"]["busiest_rank_memory_bytes"]

    short, long = grown(6), grown(16)
    rows = table(tmp_path / "out/trajectory.csv")
    assert len(rows["time_s"]) == 80001 and long - short < 50000 * 100 / 4
    found = summary(tmp_path / "out")
    assert found["max_depth_m"] == pytest.approx(0.83e-3 - min(rows["centre_m"]), rel=1e-6)
