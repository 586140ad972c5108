"""A camera that moves, or loses frames, gives the right metrics or a warning."""
import collections
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import video_files as write
from rendered_drop import MIRROR, Drop
from videos import PIXEL, RATE, Camera, Rebound, Scene, Track, needs_videos

pytestmark = needs_videos

SCENE = Scene(radius=14, width=96, height=160, column=45.3, surface=100.4, band=3, dust=5, noise=3)
REBOUND = Rebound(speed=2, contact=40, before=25.3, after=35)
MIRROR_ALONE = {"band": 0, "water": 1, "reflection": 0.8}


def moved(frames, rows, columns=0):
    return [ndimage.shift(frame, shift, order=1, mode="nearest") if any(shift) else frame
            for frame, *shift in zip(frames, rows, columns * rows)]


def errors(track, rebound):
    """Relative ones, and what `velia analyse` warns of."""
    found = track.metrics()
    right = {"impact_speed_m_s": rebound.speed * PIXEL * RATE, "contact_time_s": rebound.contact / RATE,
             "restitution": rebound.restitution, "max_depth_m": -rebound.heights().min() * PIXEL}
    return np.array([abs((found[key] or 0) / value - 1) for key, value in right.items()]), found["warnings"]


@pytest.fixture(scope="module")
def frames():
    return list(Camera(SCENE).film(REBOUND.heights()))


def test_a_camera_that_creeps_shakes_and_is_knocked_is_steadied(frames, tmp_path):
    k = np.arange(len(frames))
    rows = 0.02 * k + np.sin(k / 4) * (k > 10) - 7.4 * (k > 45)
    track = Track.of(write.tiff(moved(frames, rows, 0.5), tmp_path / "a.tif"))
    assert len(track.frames) == len(frames) and track.errors(REBOUND.heights()).max() < 0.2
    assert "the whole surface moves" in track.warnings


def test_frames_lost_where_the_sphere_is_slow_are_warned_of(frames, tmp_path):
    lowest = REBOUND.heights().argmin()
    track = Track.of(write.tiff(frames[:lowest - 1] + frames[lowest + 2:], tmp_path / "a.tif"))
    assert "3 frames were lost" in track.warnings


@pytest.mark.parametrize("seed", [713, 916, 927, 1048])
def test_one_frame_lost_at_the_lowest_point_is_warned_of(tmp_path, seed):
    """It is 1 to 3% of the contact, and leaves a corner that a short window cannot tell from the noise."""
    scene, rebound = random_video(np.random.default_rng(seed))
    frames = list(Camera(scene).film(rebound.heights()))
    lowest = rebound.heights().argmin()
    assert Track.of(write.tiff(frames, tmp_path / "a.tif")).warnings == ""
    track = Track.of(write.tiff(frames[:lowest] + frames[lowest + 1:], tmp_path / "a.tif"))
    assert "1 frames were lost" in track.warnings


def test_a_drops_width_tells_of_a_frame_lost_while_its_centroid_is_slow(tmp_path, full):
    """The rim moves by over 4% of the radius a frame, and the centroid by under half a pixel."""
    if not full:
        pytest.skip("needs --full")
    drop = Drop(MIRROR, depth=0.7, ringing=(0.3, 0))
    frames = list(drop.film())
    speeds = abs(np.gradient([drop.profile(frame)[0].max() for frame in range(len(frames))]))
    lost = np.argmax(speeds * (abs(np.gradient(drop.centres)) < 0.5))
    assert speeds[lost] > 0.04 * MIRROR.radius
    assert "leaps" not in Track.of(write.tiff(frames, tmp_path / "a.tif")).warnings
    track = Track.of(write.tiff(frames[:lost] + frames[lost + 1:], tmp_path / "a.tif"))
    assert f"leaps or stalls at frame {lost}," in track.warnings


@pytest.mark.parametrize("save", [lambda frames, folder: write.tiff(frames, folder / "a.tif"),
                                  lambda frames, folder: write.video(frames, folder / "a.mp4", "-y")],
                         ids=["TIFF", "H.264"])
def test_with_no_line_the_background_steadies_the_camera(tmp_path, save, full):
    if not full:
        pytest.skip("needs --full")
    frames = list(Camera(replace(SCENE, dust=12, **MIRROR_ALONE)).film(REBOUND.heights()))
    assert Track.of(save(frames, tmp_path)).warnings == ""
    k = np.arange(len(frames))
    rows = (0.02 * (k - 10) + np.sin((k - 10) / 4)) * (k > 10) - 7.4 * (k > 45)
    track = Track.of(save(moved(frames, rows, 0.5), tmp_path))
    assert len(track.frames) == len(frames) and track.errors(REBOUND.heights()).max() < 0.2
    assert "the background moves" in track.warnings


def with_speck(frame, column, row):
    rows, columns = np.indices(frame.shape)
    return (frame * (1 - 0.8 * np.exp(-((columns - column)**2 + (rows - row)**2) / 6))).astype(np.uint8)


@pytest.mark.parametrize("specks", [
    lambda k: [], lambda k: [(12, 30 + max(k - 10, 0) / 20)],
    lambda k: [(12, 30 + k), (80, 20 + k)], lambda k: [(12, 30), (80, 50)] if k < 15 else [],
    lambda k: [(12, 30), (80, 50), (12, 70), (80, 20 + max(k - 10, 0) / 60), (12, 10 + max(k - 10, 0) / 60)]],
    ids=["none", "one adrift", "falling from the start", "a caption that ends", "two that go another way"])
def test_a_camera_that_nothing_watches_is_warned_of_and_not_guessed_at(tmp_path, specks, full):
    """The reflection leaves the picture when the sphere is a radius up."""
    if not full:
        pytest.skip("needs --full")
    frames = list(Camera(replace(SCENE, dust=0, height=122, **MIRROR_ALONE)).film(REBOUND.heights()))
    for k in range(len(frames)):
        for place in specks(k):
            frames[k] = with_speck(frames[k], *place)
    track = Track.of(write.tiff(frames, tmp_path / "a.tif"))
    assert len(track.record["warnings"]) == 1 and "nothing shows whether the camera" in track.warnings
    assert track.errors(REBOUND.heights()).max() < 0.2


def test_a_line_too_short_to_follow_does_not_hide_a_camera_that_crept(tmp_path, frames, full):
    if not full:
        pytest.skip("needs --full")
    rows = np.clip((np.arange(len(frames)) - 25) / 20, 0, 2)
    track = Track.of(write.tiff(moved(frames, rows), tmp_path / "a.tif"), "--crop", "26,0,66,160")
    assert "by the reflection" in track.warnings or track.errors(REBOUND.heights()).max() < 0.2


def test_a_reflection_tells_of_a_camera_that_crept(tmp_path, full):
    if not full:
        pytest.skip("needs --full")
    frames = list(Camera(replace(SCENE, dust=0, **MIRROR_ALONE)).film(REBOUND.heights()))
    assert Track.of(write.tiff(frames, tmp_path / "a.tif")).warnings == ""
    rows = np.clip((np.arange(len(frames)) - 25) / 20, 0, 2)
    assert "by the reflection" in Track.of(write.tiff(moved(frames, rows), tmp_path / "a.tif")).warnings


def sine_dip(time):
    beyond = abs(time - 20) - 20
    return np.where(beyond < 0, -25 * np.sin(np.pi * time / 40), 25 * np.pi / 40 * beyond)


@pytest.mark.parametrize("motion", [sine_dip, lambda t: np.maximum(-2 * t, 1.3 * t) - 1,
                                    lambda t: sine_dip(t) + 1.5 * np.sin(t / 2) * np.exp(-(t / 8 - 2.5)**2)],
                         ids=["a spring", "a hard wall", "ripples"])
def test_other_motions_are_not_taken_for_faults(tmp_path, motion, full):
    if not full:
        pytest.skip("needs --full")
    frames = list(Camera(SCENE).film(motion(np.arange(90) - 25.3)[:55 if motion(20) > 0 else 90]))
    assert Track.of(write.tiff(frames, tmp_path / "a.tif")).warnings == ""
    assert Track.of(write.video(frames, tmp_path / "a.mp4", "-pix_fmt", "yuv420p")).warnings == ""


def test_a_wave_is_not_taken_for_the_camera(frames, tmp_path, full):
    """After the impact, ripples of 2 pixels run out along the surface beside the sphere."""
    if not full:
        pytest.skip("needs --full")
    rows, columns = np.indices(frames[0].shape)
    beside = np.maximum(abs(columns - SCENE.column) - SCENE.radius - 4, 0)
    waves = [2 * np.tanh(beside) * np.sin(beside / 5 - k / 6) * (k > 26) for k in range(len(frames))]
    rippled = [ndimage.map_coordinates(frame, [rows + wave, columns], order=1, mode="nearest")
               for frame, wave in zip(frames, waves)]
    track = Track.of(write.tiff(rippled, tmp_path / "a.tif"))
    assert track.warnings == "" and track.errors(REBOUND.heights()).max() < 0.2


def random_video(random):
    radius = random.uniform(10, 32)
    look = random.choice([{}, {}, {"band": 0, "reflection": 0, "water": 0.6}, MIRROR_ALONE])
    scene = Scene(radius=radius, width=int(7 * radius), height=int(9 * radius), band=radius / 7, dust=6,
                  column=3.4 * radius, surface=6.2 * radius, noise=random.uniform(1, 7),
                  tilt=random.uniform(-2, 2), seed=random.integers(1000))
    speed = radius * random.uniform(0.05, 0.14)
    return replace(scene, **look), Rebound(
        speed=speed, restitution=random.uniform(0.25, 0.6), before=3.6 * radius / speed,
        contact=radius * random.uniform(3, 7) / speed, after=random.uniform(40, 70))


def spoiled(frames, random):
    k = np.arange(len(frames))

    def when():
        return random.integers(3, len(frames) - 12)

    def size():
        return random.choice([-1, 1]) * np.exp(random.uniform(np.log(0.3), np.log(12)))

    yield "steady", frames
    yield "knocked", moved(frames, size() * (k >= when()), random.normal())
    yield "creeping", moved(frames, size() * np.clip((k - when()) / random.uniform(10, 100), 0, 1))
    yield "shaking", moved(frames, size() / 4 * np.sin(np.maximum(k - when(), 0) / random.uniform(1, 15)))
    for first in when(), when():
        yield "losing frames", frames[:first] + frames[first + random.choice([1, 1, 2, 3, 5, 9]):]


@pytest.mark.parametrize("background", ["dusty", "blank"])
def test_random_faults_are_mended_or_warned_of(tmp_path, background, full):
    """Right is 1% in the contact time, and 2% in the other metrics, which a small sphere has less well."""
    if not full:
        pytest.skip("needs --full")
    counts = collections.defaultdict(collections.Counter)
    for seed in range(40):
        random = np.random.default_rng(seed)
        scene, rebound = random_video(random)
        if background == "blank":
            if scene.water < 1:  # it has a line, and needs no background
                continue
            scene = replace(scene, dust=0)
        for fault, frames in spoiled(list(Camera(scene).film(rebound.heights())), random):
            try:
                track = Track.of(write.tiff(frames, tmp_path / "a.tif"))
                error, doubts = errors(track, rebound)
            except AssertionError as refusal:
                assert "no surface" in str(refusal) or "the height jumps" in str(refusal)
                counts[fault]["refused"] += 1
                continue
            right = (error < [0.02, 0.01, 0.02, 0.02]).all()
            # A point that was left out is no warning about the rest.
            warned = track.warnings or [doubt for doubt in doubts if "left out as" not in doubt]
            outcome = ("right" if right else "wrong") + (", warned" if warned else "")
            assert outcome != "wrong", (seed, fault, error)
            counts[fault][outcome] += 1
    print(*(f"{fault}: {dict(count)}" for fault, count in counts.items()), sep="\n")
    if background == "dusty":
        assert set(counts["steady"]) <= {"right", "refused"} and counts["steady"]["right"] > 36
