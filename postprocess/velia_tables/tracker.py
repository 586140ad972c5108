"""Tracker's own files: a .trk is XML, and a .trz is a ZIP archive of those and their videos.

A .trk holds marks in pixels. The sums here are those of Tracker's ImageCoordSystem and StepperClipControl.
"""
from __future__ import annotations

import bisect
import itertools
import math
import statistics
import zipfile
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import IO, BinaryIO, Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .sheet import Sheet, Unreadable, check_unpacked, choose, table_text, valid_text

PACKAGE = "org.opensourcephysics.cabrillo.tracker."


def _text(owner: Element, name: str) -> str:
    return owner.findtext(f"property[@name='{name}']", "").strip()


def _number(owner: Element, name: str, default: float | None = None) -> float:
    text = _text(owner, name)
    if not text and default is not None:
        return default
    try:
        return float(text)
    except ValueError:
        raise Unreadable(f'is damaged: "{name}" is "{text[:30]}", not a number; save it again') from None


def _part(owner: Element, name: str) -> Element:
    part = owner.find(f"property[@name='{name}']/object")
    if part is None:
        raise Unreadable(f'is damaged: it lacks "{name}"; save it again')
    return part


def _by_frame(owner: Element) -> dict[int, Element]:
    """An array's entries are named "[0]", "[1]" and so on, and its empty ones are left out."""
    return {int(entry.attrib["name"].strip("[]")): value
            for entry in owner.iterfind("property[@name='framedata']/property") for value in entry}


class Axes:
    """The origin, angle and scale hold from each key frame until the next."""

    def __init__(self, coordinates: Element) -> None:
        self.keys = _by_frame(coordinates)
        self.frames = sorted(self.keys)
        if not self.keys:
            raise Unreadable("is damaged: it has no axes; save it again")

    def is_calibrated(self) -> bool:
        return any(_number(key, "yscale") != 1 for key in self.keys.values())

    def height(self, frame: int, mark: Element) -> float:
        key = self.keys[self.frames[max(0, bisect.bisect_right(self.frames, frame) - 1)]]
        right = (_number(mark, "x") - _number(key, "xorigin")) / _number(key, "xscale")
        up = (_number(key, "yorigin") - _number(mark, "y")) / _number(key, "yscale")
        angle = math.radians(_number(key, "angle"))
        return up * math.cos(angle) - right * math.sin(angle)


@dataclass
class Clip:
    """The frames that Tracker's own table shows. Times are in thousandths of its unit."""
    frames: range
    start_time: float
    mean_interval: float
    ticks: list[int]  # each frame's time in frame intervals; empty if the video lost none

    def tick(self, frame: int) -> int:
        return self.ticks[frame] if self.ticks else frame

    def time(self, frame: int) -> float:
        first, last = self.frames[0], self.frames[-1]
        stretch = (last - first) / (self.tick(last) - self.tick(first)) if last > first else 1
        return self.start_time + (self.tick(frame) - self.tick(first)) * stretch * self.mean_interval


def _ticks(clip: Element) -> list[int]:
    """Tracker 6 lists when each frame of a movie starts."""
    listed = clip.findtext(".//property[@name='start_times']/property", "").strip().strip("{}")
    times = [float(time) for time in listed.split(",") if time]
    steps = [later - time for time, later in zip(times, times[1:])]
    usual = statistics.median(steps) if steps else 0
    counts = [max(1, round(step / usual)) for step in steps] if usual > 0 else []
    return [0, *itertools.accumulate(counts)] if sum(counts) > len(counts) else []


def _clip(panel: Element) -> Clip:
    clip = _part(panel, "videoclip")
    first, step, count = (int(_number(clip, name)) for name in ("startframe", "stepsize", "stepcount"))
    interval = _number(_part(panel, "clipcontrol"), "delta_t")
    start_time = _number(clip, "starttime", math.nan)  # NaN until the user sets it
    frames = range(first, first + step * count, step)
    return Clip(frames, 0 if math.isnan(start_time) else start_time, interval, _ticks(clip))


def _masses(panel: Element) -> Iterator[tuple[str, dict[int, Element]]]:
    names: set[str] = set()
    for mass in panel.iterfind(f"property[@name='tracks']/property/object[@class='{PACKAGE}PointMass']"):
        name = valid_text(_text(mass, "name")) or "mass"
        while name in names:
            name += "+"
        names.add(name)
        yield name, _by_frame(mass)


def _sheet(name: str, file: IO[bytes]) -> Sheet | None:
    """None if nothing is marked."""
    panel = ElementTree.parse(file).getroot()
    if panel.get("class") != f"{PACKAGE}TrackerPanel":
        raise Unreadable("is XML, but not a tab of Tracker's; save that as .trk, or export its table")
    masses = dict(_masses(panel))
    if not any(masses.values()):
        return None
    clip, axes = _clip(panel), Axes(_part(panel, "coords"))
    rows = [[clip.time(frame) / 1000, clip.tick(frame), axes.height(frame, marks[frame]), track]
            for track, marks in masses.items() for frame in sorted(marks) if frame in clip.frames]
    if not rows:
        return None
    # Before version 5, Tracker kept no units.
    length = _text(panel, "length_unit") if axes.is_calibrated() else "px"
    time_unit = _text(panel, "time_unit") or "s"
    header = [f"t ({time_unit})", "frame", f"y ({length})" if length else "y", "track"]
    sheet = Sheet(name, table_text([header, *rows]), first_line=0, counts_frames=True)
    if clip.ticks:
        sheet.warnings.append("its video lost frames, so the mean frame rate that Tracker keeps is not the "
                              "camera's; give --frame-rate, unless you have")
    if origin := valid_text(_text(panel, "referenceframe")):
        sheet.warnings.append(f'the heights are from the fixed axes, not the reference frame "{origin}"; '
                              "for those, export Tracker's table")
    return sheet


def is_tab(member: zipfile.ZipInfo) -> bool:
    """macOS adds hidden twins to an archive."""
    name = PurePosixPath(member.filename).name
    return name.lower().endswith(".trk") and not name.startswith("._")


def _archive_sheets(file: BinaryIO, wanted: str) -> Iterator[Sheet | None]:
    with zipfile.ZipFile(file) as archive:
        tabs = {member.filename[:-len(".trk")]: member for member in archive.infolist() if is_tab(member)}
        if not tabs:
            raise Unreadable("is a ZIP archive with no .trk in it; save the project again in Tracker")
        check_unpacked(sum(member.file_size for member in tabs.values()))
        for name in choose(list(tabs), wanted):
            with archive.open(tabs[name]) as tab:
                yield _sheet(name, tab)


def read_sheets(file: BinaryIO, wanted: str) -> list[Sheet]:
    """Each tab is a table of its point masses."""
    file.seek(0)
    is_archive = file.read(2) == b"PK"
    file.seek(0)
    if wanted and not is_archive:
        raise Unreadable("is one tab of Tracker's, so it has no sheet for --sheet to choose; see --track")
    tabs = _archive_sheets(file, wanted) if is_archive else [_sheet("", file)]
    sheets = [sheet for sheet in tabs if sheet]
    if not sheets:
        raise Unreadable("has no point mass with marks in its clip; track the sphere as one in Tracker")
    return sheets
