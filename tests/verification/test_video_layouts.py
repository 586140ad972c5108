"""A video gives its plain twin's track, however its pixels, pages and times are stored."""
import numpy as np
import pytest
from PIL import Image

import video_files as write
from videos import Camera, Rebound, Scene, Track, needs_videos

pytestmark = needs_videos

SCENE = Scene(radius=10, width=48, height=80, column=19.3, surface=56.4, band=3, dust=0, noise=2, tilt=0)
HEIGHTS = Rebound(speed=2, contact=12, before=14.3, after=8).heights()
COUNT = len(HEIGHTS)
# How a picture is stored under each of TIFF's orientations, and the display matrix that says the same.
STORED = {2: (lambda f: f[:, ::-1], (-1, 0, 0, 1)), 3: (lambda f: f[::-1, ::-1], (-1, 0, 0, -1)),
          4: (lambda f: f[::-1], (1, 0, 0, -1)), 5: (lambda f: f.T, (0, 1, 1, 0)),
          6: (np.rot90, (0, 1, -1, 0)), 7: (lambda f: f[::-1, ::-1].T, (0, -1, -1, 0)),
          8: (lambda f: np.rot90(f, -1), (0, -1, 1, 0))}


@pytest.fixture(scope="module")
def frames():
    return list(Camera(SCENE).film(HEIGHTS))


@pytest.fixture(scope="module")
def twin(frames, tmp_path_factory):
    return Track.of(write.tiff(frames, tmp_path_factory.mktemp("twin") / "plain.tif"))


def assert_alike(path, twin, warning="", kept=slice(None), pixels=0.002):
    """Places are written to 0.001 pixel."""
    track = Track.of(path)
    assert track.ticks == pytest.approx(twin.ticks[kept])
    for column in "column_px", "row_px":
        assert track.table[column] == pytest.approx(twin.table[column][kept], abs=pixels)
    assert track.record["radius_px"] == pytest.approx(twin.record["radius_px"], abs=pixels)
    assert warning in track.warnings and len(track.record["warnings"]) == bool(warning)


def test_a_cine_of_10_bits_is_expanded(frames, twin, tmp_path):
    # Read as linear, its radius is 0.2 pixel short.
    assert_alike(write.cine(frames, tmp_path / "a.cine", 10), twin, pixels=0.02)


@pytest.mark.parametrize("orientation", STORED)
def test_every_orientation(frames, twin, tmp_path, orientation, full):
    if not full and orientation != 7:
        pytest.skip("needs --full")
    store, matrix = STORED[orientation]
    stored = [np.ascontiguousarray(store(frame)) for frame in frames]
    assert_alike(write.tagged_tiff(stored, tmp_path / "a.tif", orientation), twin)
    movie = write.video(stored, tmp_path / "a.mov", "-c:v", "png")
    assert_alike(write.with_display_matrix(movie, *matrix), twin)
    if not full:
        return
    assert_alike(write.tagged_tiff(stored, tmp_path / "palette.tif", orientation, photometric=3), twin)
    exif = Image.Exif()
    exif[274] = orientation
    assert_alike(write.folder(stored, tmp_path / "jpeg", "{}.jpg", exif=exif), twin, pixels=0.1)


def test_the_low_bits_of_a_tiff_are_kept(frames, twin, tmp_path, full):
    dim = [3 * frame.astype("<u2") for frame in frames]
    assert_alike(write.tagged_tiff([65535 - frame for frame in dim], tmp_path / "a.tif", photometric=0), twin)
    if not full:
        return
    planes = [np.array([0 * frame, frame, 2 * frame]) for frame in dim]
    assert_alike(write.tagged_tiff(planes, tmp_path / "b.tif", photometric=2), twin)


def ome(order, blocks="<TiffData/>", **sizes):
    sizes = " ".join(f'Size{axis}="{size}"' for axis, size in {"C": 1, "Z": 1, "T": COUNT, **sizes}.items())
    return ('<?xml version="1.0"?><OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" UUID="own">'
            f'<Image><Pixels DimensionOrder="XY{order}" {sizes}>{blocks}</Pixels></Image></OME>')


def among(frames, others):
    return [page for frame in frames for page in [frame, *[frame[::-1]] * others]]


BACKWARDS = "".join(f'<TiffData IFD="{COUNT - 1 - k}" FirstT="{k}"/>' for k in range(COUNT))
TWO_FILES = "".join(f'<TiffData FirstC="{k}" PlaneCount="{COUNT}"><UUID>{name}</UUID></TiffData>'
                    for k, name in enumerate(["other", "own"]))
# The pages, their description, and the warning.
STACKS = {
    "OME channels": (lambda f: among(f, 1), ome("CZT", C=2), "2 channels"),
    "OME with time first": (lambda f: f + f[::-1] * 5, ome("TZC", C=2, Z=3), "2 channels and 3 slices"),
    "OME slices for time": (lambda f: among(f, 2), ome("CZT", C=3, Z=COUNT, T=1), "3 channels"),
    "OME colour": (lambda f: [np.dstack([frame] * 3) for frame in f], ome("CZT", C=3), ""),
    "OME pages backwards": (lambda f: f[::-1], ome("CZT", BACKWARDS), ""),
    "OME with a file a channel": (list, ome("TCZ", TWO_FILES, C=2), ""),
    "ImageJ hyperstack": (lambda f: among(f, 5),
                          f"ImageJ=1.54\nimages={6 * COUNT}\nchannels=2\nslices=3\nframes={COUNT}\n",
                          "2 channels and 3 slices"),
    "ImageJ plain stack": (list, f"ImageJ=1.54\nimages={COUNT}\nslices={COUNT}\n", ""),
}


@pytest.mark.parametrize("name", STACKS)
def test_one_channel_and_slice_of_a_stack_is_the_video(frames, twin, tmp_path, name, full):
    if not full and name not in ("OME channels", "ImageJ hyperstack"):
        pytest.skip("needs --full")
    pages, description, warning = STACKS[name]
    assert_alike(write.tiff(pages(frames), tmp_path / "a.tif", description=description), twin, warning)


@pytest.mark.parametrize("description, cause", [
    (ome("CZT")[:-20], "OME-XML is truncated"), (ome("CZT", C=2), "the pages end there"),
    (ome("CZT", C=10**6, Z=10**6), "too many"), (f"ImageJ=1.54\nimages={COUNT}\nchannels=5\n", "channels")],
    ids=["cut", "short", "vast", "uneven"])
def test_a_stack_that_contradicts_itself_is_refused(frames, tmp_path, description, cause, full):
    if not full:
        pytest.skip("needs --full")
    path = write.tiff(frames, tmp_path / "a.tif", description=description)
    with pytest.raises(AssertionError, match=cause):
        Track.of(path)


H264 = ("-c:v", "libx264", "-crf", "5", "-pix_fmt", "yuv420p")
CODECS = {"b-frames.avi": (*H264, "-bf", "2"), "jpeg.avi": ("-c:v", "mjpeg", "-q:v", "1"),
          "ffv1.mkv": ("-c:v", "ffv1"), "mpeg4.avi": ("-c:v", "mpeg4", "-q:v", "1", "-bf", "2"),
          "plain.avi": (*H264, "-bf", "0"), "h264.mp4": H264, "h264.ts": H264}


@pytest.mark.parametrize("name", CODECS)
def test_frames_that_the_stamps_skip_are_gaps(frames, twin, tmp_path, name, full):
    if not full and name != "b-frames.avi":
        pytest.skip("needs --full")
    lost = [1, 17, 18, 19, 25]
    select = "select='not(" + "+".join(f"eq(n,{frame})" for frame in lost) + ")'"
    path = write.video(frames, tmp_path / name, *CODECS[name], "-vf", select, "-vsync", "passthrough")
    assert_alike(path, twin, "5 frames were lost", np.delete(np.arange(COUNT), lost), pixels=0.2)
