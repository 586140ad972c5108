"""What `velia plot` does once it has found a Python: draws whatever suits the folders."""
from __future__ import annotations

import argparse
import sys
from pathlib import Path

import matplotlib

from .overlay import overlay_figure, read_measured
from .paper import plot_paper
from .run import Run
from .run_figures import plot_run
from .scene import FIELDS
from .studies import convergence_figure, threshold_figure
from .style import SETTINGS, Album
from .sweeps import plot_sweep
from .tables import InputError


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="velia plot")
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--velia", default="velia")
    parser.add_argument("--output", type=Path)
    parser.add_argument("--measured", type=Path, action="append", default=[])
    parser.add_argument("--time", type=float, action="append", default=[])
    parser.add_argument("--field", choices=FIELDS)
    parser.add_argument("--movie", action="store_true")
    return parser.parse_args(arguments)


def _plot_studies(album: Album, folder: Path, program: str) -> None:
    found = [
        name
        for name in ("convergence.json", "sweep.csv", "threshold.json", "paper.csv")
        if (folder / name).exists()
    ]
    if not found:
        raise InputError(f"{folder} holds neither a run nor the results of a study")
    if "convergence.json" in found:
        figure = convergence_figure(folder)
        if figure:
            album.save("convergence", figure)
    if "sweep.csv" in found:
        plot_sweep(album, folder)
    if "threshold.json" in found:
        album.save("threshold", threshold_figure(folder))
    if "paper.csv" in found:
        plot_paper(album, folder, program)


def _plot(options: argparse.Namespace) -> None:
    folders: list[Path] = options.folders
    overlaid = len(folders) > 1 or bool(options.measured)
    for folder in folders:
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder")
        if overlaid and not (folder / "case.toml").exists():
            raise InputError(f"only runs can be overlaid, and {folder} holds none")
    album = Album(options.output or folders[0] / "figures")
    if not overlaid and (folders[0] / "case.toml").exists() and not (folders[0] / "runs").is_dir():
        plot_run(album, Run(folders[0], options.velia), options.time, options.field, options.movie)
    elif options.time or options.field or options.movie:
        raise InputError("--times, --field and --movie need the folder of one run")
    elif overlaid:
        measured = [(path.name, read_measured(path, options.velia)) for path in options.measured]
        album.save("overlay", overlay_figure([Run(folder, options.velia) for folder in folders], measured))
    else:
        _plot_studies(album, folders[0], options.velia)


def main(arguments: list[str]) -> int:
    """Returns the exit status: 0 done, 1 failed, 2 bad input."""
    try:
        with matplotlib.rc_context(SETTINGS):
            _plot(_parse(arguments))
    except (InputError, OSError) as error:
        print(f"velia: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 1
    return 0
