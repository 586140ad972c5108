"""`velia analyse` on the synthetic rebound, as Tracker saves it."""
import json
import math
import zipfile
from xml.sax.saxutils import escape

import pytest

from known_rebound import assert_known_metrics, video

HEIGHTS = [z for _, z in video()]
OTHER = [z for _, z in video(restitution=0.3)]


def values(**named):
    return "".join(f'<property name="{name}">{value}</property>\n' for name, value in named.items())


def thing(kind, **named):
    return f'<object class="org.opensourcephysics.{kind}">{values(**named)}</object>'


def by_frame(kind, entries):
    return values(**{f"[{frame}]": thing(f"{kind}$FrameData", **entry) for frame, entry in entries.items()})


def tab(masses, scale=5e4, angle=0, origins=None, first=0, step=1, interval=0.1, starts=None, **more):
    """`scale` is in pixels a metre, and each origin's row holds from its frame on."""
    origins = origins or {0: 400}
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))

    def mark(frame, z):
        origin = origins[max(key for key in origins if key <= frame)]
        return {"x": 90 + scale * (0.002 * cos - z * sin), "y": origin - scale * (0.002 * sin + z * cos)}

    def mass(name, heights):
        marks = {first + step * k: mark(first + step * k, z) for k, z in enumerate(heights) if k % 37 != 9}
        outside_the_clip = {frame: {"x": 0, "y": 0} for frame in range(first)}
        return thing("cabrillo.tracker.PointMass", name=escape(name),
                     framedata=by_frame("cabrillo.tracker.PointMass", outside_the_clip | marks))

    pixels = more.pop("pixels_a_unit", scale)
    keys = {frame: {"xorigin": 90, "yorigin": row, "angle": angle, "xscale": pixels, "yscale": pixels}
            for frame, row in origins.items()}
    movie = thing("media.xuggle.XuggleVideo", start_times=values(array=starts)) if starts else ""
    tracks = [thing("cabrillo.tracker.CoordAxes", name="axes"), *(mass(*item) for item in masses.items())]
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + thing(
        "cabrillo.tracker.TrackerPanel",
        videoclip=thing("media.core.VideoClip", video=movie, startframe=first, stepsize=step, starttime=0.0,
                        stepcount=max(map(len, masses.values()), default=1)),
        clipcontrol=thing("media.core.StepperClipControl", delta_t=interval),
        coords=thing("media.core.ImageCoordSystem", framedata=by_frame("media.core.ImageCoordSystem", keys)),
        tracks="".join(values(item=track) for track in tracks), **{"length_unit": "m", **more})


BALL = {"mass A": HEIGHTS}
SKIPPING = "{" + ",".join(f"{(frame + 5 * (frame >= 100)) / 0.03:.3f}" for frame in range(495)) + "}"
# The tab, its flags, and a part of its warning.
TABS = {
    "two masses in every third frame, with tilted axes that move": (
        tab({"#1, <dust>": OTHER, "Kügelchen; 2": HEIGHTS}, angle=-25, origins={0: 400, 120: 380}, first=20,
            step=3, interval=0.1 / 3, pixels_a_unit=50, length_unit="mm", referenceframe="cart"),
        ["--track", "Kügelchen; 2"], 'reference frame "cart"'),
    "no scale, the playback rate, and lost frames": (
        tab({"a": HEIGHTS[:100] + HEIGHTS[105:]}, pixels_a_unit=1, interval=33.3, starts=SKIPPING),
        ["--pixel-size", "20 um", "--frame-rate", 10000], "lost frames"),
}


@pytest.mark.parametrize("name", TABS)
def test_a_tab_gives_the_known_metrics(velia, tmp_path, name):
    content, flags, warning = TABS[name]
    (tmp_path / "a.trk").write_text(content, encoding="utf-8")
    [result] = json.loads(velia("analyse", "a.trk", *flags, "--json").stdout)
    assert_known_metrics(result)
    assert [warning in text for text in result["warnings"]] == [True]


def test_a_project_has_a_table_for_each_tab_with_marks(velia, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.trz", "w") as archive:
        archive.writestr("videos/a.mp4", bytes(100))
        for title, masses in {"first": {"a": OTHER}, "blank": {}, "second": BALL}.items():
            archive.writestr(f"{title}.trk", tab(masses))
    assert '"first", "second"; choose one with --sheet' in velia("analyse", "a.trz", status=2).stderr
    [result] = json.loads(velia("analyse", "a.trz", "--sheet", "second", "--json").stdout)
    assert_known_metrics(result)
    assert not result["warnings"]


@pytest.mark.parametrize("content, cause", [(tab(BALL)[:5000], "damaged or cut short"),
                                            (tab(BALL, length_unit=""), "--height-unit")],
                         ids=["cut", "no unit"])
def test_what_a_tab_lacks_is_named(velia, tmp_path, content, cause):
    (tmp_path / "tab").write_text(content)
    assert cause in velia("analyse", "tab", status=2).stderr
