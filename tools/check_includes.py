"""Fails if one of the sources named on the command line includes a header from a folder above its own."""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the bottom up. A file may include from its own folder and from earlier rows, but not from a folder
# beside its own in the same row.
ROWS = [
    ["support"],
    ["mesh"],
    ["physics/flow"],
    ["physics/solid", "physics/film"],
    ["physics/interface", "physics/impact"],
    ["physics/reduced"],
    ["solver/algebra", "solver/bodies", "solver/mixture", "solver/storage"],
    ["solver/boundaries", "solver/solid", "solver/polymer", "solver/surface", "solver/film"],
    ["solver/terms", "solver/regridding"],
    ["solver/stepping"],
    ["solver/optional"],
    ["solver"],
    ["postprocess/measure", "postprocess/metrics", "postprocess/vtk"],
    ["postprocess/video"],
    ["postprocess/video/read", "postprocess/video/track"],
    ["app/text"],
    ["app/system"],
    ["app/case/toml"],
    ["app/case"],
    ["app/simulation"],
    ["app/run/folder"],
    ["app/plot", "app/run"],
    ["app/analyse", "app/study", "app/track"],
    ["app/fit"],
    ["app"],
    ["velia"],
    ["library/velia", "library/example", "python/core"],
]
HEIGHT = {folder: height for height, row in enumerate(ROWS) for folder in row}
# Measuring and writing a flow must not depend on how it was solved.
APART = {("postprocess", "solver")}


def may_include(folder: str, other: str) -> bool:
    if (folder.split("/")[0], other.split("/")[0]) in APART:
        return False
    return other == folder or HEIGHT.get(other, len(ROWS)) < HEIGHT[folder]


def faults(source: Path) -> Iterator[str]:
    folder = source.parent.as_posix()
    if folder not in HEIGHT:
        yield f"{source}: give {folder}/ a row in tools/check_includes.py"
        return
    for number, line in enumerate(source.read_text().splitlines(), 1):
        include = re.match(r'\s*#\s*include\s*"(.*)"', line)
        if include and not may_include(folder, Path(include[1]).parent.as_posix()):
            yield f"{source}:{number}: {include[1]} is not in or below {folder}/"


if __name__ == "__main__":
    sys.exit("\n".join(fault for name in sys.argv[1:] for fault in faults(Path(name))) or None)
