"""A table as the text that Velia's own reader takes."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Iterable, Sequence

MOST_CELLS = 10_000_000
LARGEST_UNPACKED = 256 << 20


class Unreadable(Exception):
    """The file is at fault. The message names the cause and the remedy."""


@dataclass
class Sheet:
    name: str
    text: str
    first_line: int = 1  # 0 if the header is ours, so that a line's number is still an index in the file
    warnings: list[str] = field(default_factory=list)
    counts_frames: bool = False  # its column "frame" is the time, if the camera's rate is given


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise Unreadable(f"has more than the limit of {MOST_CELLS:,} cells; save the track alone")


def check_unpacked(size: int) -> None:
    if size > LARGEST_UNPACKED:
        raise Unreadable(f"unpacks to over the limit of {LARGEST_UNPACKED >> 20} MiB; save the track alone")


def valid_text(text: str) -> str:
    """On one line, and without what UTF-8 cannot hold."""
    return " ".join(text.replace("\0", " ").split()).encode(errors="replace").decode()


def cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = repr(value)
        # In 1.234 the point might be taken to separate thousands, and in 1.2340 it cannot.
        return text + "0" if text[-4:-3] == "." else text
    return valid_text(str(value))


def table_text(rows: Iterable[Sequence[object]]) -> str:
    lines = []
    count = 0
    for row in rows:
        count += max(1, len(row))
        check_cells(count)
        cells = [cell_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        lines.append(cells)
    # A sheet of one column may be a text file that was pasted into it, whose quotes still mean something.
    if all(len(cells) < 2 for cells in lines):
        return "".join("".join(cells) + "\n" for cells in lines)
    # Every row has a tab, so that an empty one still counts as a frame.
    return "".join("\t".join(cells + [""] * (2 - len(cells))).replace('"', "'") + "\n" for cells in lines)


def choose(names: Sequence[str], wanted: str) -> list[str]:
    """The name that --sheet gives, in any case or by its number; all of them without that flag."""
    if not wanted:
        return list(names)
    for found in (
        [name for name in names if name == wanted],
        [name for name in names if name.casefold() == wanted.casefold()],
        [name for number, name in enumerate(names, 1) if str(number) == wanted],
    ):
        if found:
            return found[:1]
    listed = ", ".join(f'"{name}"' for name in names[:12]) + (" and more" if len(names) > 12 else "")
    raise Unreadable(f'no table is named "{wanted}"; --sheet can be {listed}')
