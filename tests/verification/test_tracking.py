"""Videos rendered from a known trajectory: positions to 0.2 pixel, restitution and contact time to 1%."""
import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import video_files as write
from rendered_drop import MIRROR, Drop
from videos import PIXEL, RATE, Camera, Rebound, Scene, Track, needs_videos
from program import ROOT, command_line

pytestmark = needs_videos

SMALL = Scene(radius=20, width=128, height=240, column=61.3, surface=130.4, band=3, dust=10)
BRIEF = Rebound(speed=2.2, contact=60, before=35.3, after=45)

# Each has every defect of the first, and one that is worse.
VIDEOS = {
    "the paper's camera": (Scene(), Rebound()),
    "noise, dust, uneven light": (Scene(noise=12, dust=80, uneven=0.5, tilt=-2), Rebound()),
    "a dim video": (Scene(light=60, dark=20, noise=2.5), Rebound()),
    "poor focus, a large spot": (Scene(softness=2, spot=0.6), Rebound()),
    "a thick meniscus": (Scene(band=30, reflection=0), Rebound()),
    "a black reflection, no line": (Scene(reflection=0.95, band=0, water=1), Rebound()),
    "dim water, no band": (Scene(band=0, reflection=0, water=0.6), Rebound()),
    "a radius of 10 pixels": (replace(SMALL, radius=10), Rebound(speed=1, gravity=0.0012)),
    "a radius of 84 pixels": (Scene(radius=84, surface=300.2), Rebound(before=40.3, contact=220)),
    "9 pixels a frame": (Scene(), Rebound(speed=9, contact=60, before=28.3, after=60)),
}
# A child's peak memory starts from its parent's, so a small process starts the program.
MEASURE = """import resource, subprocess, sys, time
start = time.monotonic()
subprocess.run(sys.argv[1:], check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.monotonic() - start, used.ru_utime + used.ru_stime, used.ru_maxrss)"""


def check(track, rebound, name=""):
    errors, metrics = track.errors(rebound.heights()), track.metrics()
    restitution = metrics["restitution"] / rebound.restitution - 1
    contact = metrics["contact_time_s"] * track.record["frame_rate_hz"] / rebound.contact - 1
    print(f"{name}: within {errors.max():.2f} px, restitution {restitution:+.2%}, contact {contact:+.2%}")
    assert errors.max() < 0.2 and abs(restitution) < 0.01 and abs(contact) < 0.01


def filmed(scene, heights, folder):
    return write.tiff(list(Camera(scene).film(heights)), folder / "video.tif")


@pytest.mark.parametrize("name", VIDEOS)
def test_accuracy(name, tmp_path, full):
    if not full and name != "the paper's camera":
        pytest.skip("needs --full")
    scene, rebound = VIDEOS[name]
    track = Track.of(filmed(scene, rebound.heights(), tmp_path))
    check(track, rebound, name)
    assert len(track.frames) == len(rebound.heights())
    assert track.record["radius_px"] == pytest.approx(scene.radius, abs=0.1)
    assert ("dark band" in track.warnings) == (scene.band > 10)


def test_a_reflection_alone_gives_the_surface(tmp_path):
    track = Track.of(filmed(replace(SMALL, band=0, water=1, reflection=0.9), BRIEF.heights(), tmp_path))
    check(track, BRIEF)
    assert "reflection" in track.record["surface_from"]


def test_hidden_frames_are_gaps_though_the_reflection_shows(tmp_path):
    frames = list(Camera(replace(SMALL, reflection=0.7)).film(BRIEF.heights()))
    hidden = [*range(12, 20), *range(55, 75)]
    for k in hidden:
        frames[k][:128 if k < 20 else 200] = 25
    track = Track.of(write.tiff(frames, tmp_path / "video.tif"))
    assert sorted(set(range(len(frames))) - set(track.frames)) == hidden
    check(track, BRIEF)


def test_a_sphere_may_leave_the_picture_and_come_back(tmp_path):
    rebound = Rebound(speed=4, contact=170, before=50.3, after=40)
    track = Track.of(filmed(replace(SMALL, height=180, cavity=False), rebound.heights(), tmp_path))
    assert track.frames[0] > 10 and track.record["hidden_frames"] > 10
    check(track, rebound)


@pytest.mark.parametrize("save", [write.tiff, lambda frames, path: write.video(frames, path, "-f", "mp4")],
                         ids=["exact", "compressed"])
def test_frozen_frames_leave_the_times_right(tmp_path, save):
    """A title, frames that the camera dropped, a pause in the contact, and a freeze at the end."""
    heights = BRIEF.heights()
    shown = [0] * 20 + [*range(15), 14, 14, 14, *range(18, 45), *[45] * 12, *range(46, 130), *[130] * 40]
    frames = list(Camera(SMALL).film(heights))
    track = Track.of(save([frames[k] for k in shown], tmp_path / "video.tif"))
    instants = np.array(shown)[track.frames]
    assert list(instants) == sorted(set(shown))
    assert track.ticks - track.ticks[0] == pytest.approx(instants)
    assert np.abs(track.heights - heights[instants]).max() < 0.2
    assert "pauses for 11 frames" in track.warnings


def test_a_drop_is_followed_by_its_centre_in_flight_and_its_bottom_below(tmp_path):
    scene = replace(SMALL, tilt=0)
    heights, frames = BRIEF.heights(), []
    camera = Camera(scene)
    for k, height in enumerate(heights):
        # An ellipse of the sphere's volume, which is squashed in the contact and rings after it.
        wide = 1 + (0.15 * height / heights.min() if height < 0 else 0.05 * np.sin(k / 3) * (k > 100))
        centre = height + scene.radius / (wide**2 if height < 0 else 1)
        cover = camera.within(np.hypot(camera.x / wide, (camera.z - centre) * wide**2) - scene.radius)
        frames.append((camera.frame(np.nan) * (1 - cover) + 20 * cover).astype(np.uint8))
    track = Track.of(write.tiff(frames, tmp_path / "video.tif"), "--drop")
    clear = np.abs(heights[track.frames] + 4) > 4  # of the band, which hides the bottom
    assert clear.sum() > 115 and track.errors(heights)[clear].max() < 0.3
    assert "out of round" in track.warnings


DROPS = {
    "on a mirror": Drop(MIRROR),
    "on a tilted dark wall": Drop(replace(MIRROR, water=0.1, reflection=0, tilt=-3)),
    "on a line": Drop(replace(MIRROR, band=3, reflection=0.3)),
    "on a line, with a black reflection": Drop(replace(MIRROR, band=2, reflection=1)),
    "a pancake": Drop(replace(MIRROR, width=200, column=99.6), depth=0.78),
    "a gentle bounce": Drop(MIRROR, depth=0.25, ringing=(0.06, 0.02)),
    "eight modes": Drop(MIRROR, ringing=(0.3, 0.15, 0.1, 0.08, 0.06, 0.05, 0.04)),
    "wobbling as it comes": Drop(MIRROR, incoming=0.1),
    "noise, dust, uneven light": Drop(replace(MIRROR, noise=10, dust=25, uneven=0.5)),
    "a radius of 12 pixels": Drop(replace(MIRROR, radius=12, dust=0)),
    "a radius of 80 pixels": Drop(
        replace(MIRROR, radius=80, width=420, height=620, column=205.2, surface=500.6)),
}


@pytest.mark.parametrize("name", DROPS)
def test_a_drop_on_a_wall(name, tmp_path, full):
    if not full and name != "on a mirror":
        pytest.skip("needs --full")
    drop = DROPS[name]
    track = Track.of(write.tiff(list(drop.film()), tmp_path / "a.tif"))
    metrics = track.metrics()
    bottom, top = drop.poles()
    misses = [np.abs(track.table[column] / PIXEL - right[track.frames]).max() for column, right in
              [("centre_m", drop.centres), ("lowest_point_m", bottom), ("north_pole_m", top)]]
    ratios = np.array([metrics["impact_speed_m_s"] / (drop.rebound.speed * PIXEL * RATE),
                       metrics["contact_time_s"] * RATE / drop.rebound.contact,
                       metrics["restitution"] / drop.rebound.restitution,
                       metrics["max_depth_m"] / PIXEL / (drop.depth * drop.scene.radius)])
    print(f"{name}: centroid and poles within {np.round(misses, 2)} px, "
          f"metrics {np.round(100 * ratios - 100, 1)}%")
    assert len(track.frames) == len(drop.centres)
    assert misses[0] < 0.5 and max(misses) < 1 and ratios == pytest.approx(1, abs=0.02)
    assert len(track.record["warnings"]) == 1 and not metrics["warnings"]


@pytest.mark.parametrize("depth", [1.2, 0.5])
def test_a_drop_in_a_bath_has_no_jump_between_its_centroid_and_its_bottom(tmp_path, full, depth):
    if not full:
        pytest.skip("needs --full")
    scene = replace(MIRROR, band=3, water=0.85, reflection=0.3, height=210)
    drop = Drop(scene, depth, ringing=(0.15, 0.04), on_wall=False)
    track = Track.of(write.tiff(list(drop.film()), tmp_path / "a.tif"))
    metrics = track.metrics()
    assert metrics["contact_time_s"] * RATE == pytest.approx(drop.rebound.contact, rel=0.02)
    assert metrics["restitution"] == pytest.approx(drop.rebound.restitution, rel=0.02)
    assert metrics["max_depth_m"] / PIXEL == pytest.approx(-drop.poles()[0].min(), abs=0.5)
    assert "jumps" not in " ".join(metrics["warnings"])


def test_the_gallerys_video_gives_back_its_source(tmp_path, full):
    if not full:
        pytest.skip("needs --full")
    settings = ["sphere.density=1.2 g/cm^3", "sphere.impact_speed=34.45 cm/s", "km.spacing=0.05 R"]
    subprocess.run(command_line("run", "paper/typical", "--model", "km", "-o", tmp_path / "source",
                                *(f"--set={setting}" for setting in settings)), check=True)
    summary = json.loads((tmp_path / "source/summary.json").read_text())
    script = ROOT / "cases/examples/measured/render_film.py"
    subprocess.run([sys.executable, script, tmp_path / "source", tmp_path / "video.tif"], check=True)
    track = Track.of(tmp_path / "video.tif")
    assert track.warnings == ""
    metrics = track.metrics()
    for key in ("impact_speed_m_s", "contact_time_s", "restitution", "max_depth_m"):
        assert metrics[key] == pytest.approx(summary[key], rel=0.002)


def test_speed_and_memory(tmp_path, full):
    if not full:
        pytest.skip("needs --full")
    frames = list(Camera(Scene()).film(Rebound().heights()))
    there_and_back = frames + frames[-2:0:-1]

    def cost(path, count):
        flags = ["--frame-rate", 10000, "--radius", "0.83 mm", "--force", "-o", tmp_path / "out"]
        done = subprocess.run([sys.executable, "-c", MEASURE, *command_line("track", path, *flags)],
                              text=True, capture_output=True, check=True)
        wall, processor, memory = map(float, done.stdout.split()[-3:])
        print(f"{path.name}: {count} frames, {count / wall:.0f} a second, "
              f"{count / processor:.0f} a second of processor time, {memory / 1024:.1f} MiB")
        # On a busy machine the processor's time is the fairer, and with several threads the clock's.
        assert count / min(wall, processor) > 500
        return memory

    video = there_and_back * 2
    cost(write.tiff(video, tmp_path / "video.tif"), len(video))
    cost(write.folder(video, tmp_path / "png"), len(video))
    cost(write.video(video, tmp_path / "video.mp4", "-preset", "veryfast", "-pix_fmt", "yuv420p"), len(video))
    empty = list(Camera(Scene()).film(np.full(50, np.nan))) * 10
    cost(write.cine(empty + frames + empty, tmp_path / "mostly-empty.cine"), 1000 + len(frames))
    short = cost(write.cine(video, tmp_path / "video.cine"), len(video))
    assert cost(write.cine(video * 8, tmp_path / "long.cine"), 8 * len(video)) < short + 2048
    os.remove(tmp_path / "long.cine")
