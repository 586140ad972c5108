"""The look that all figures share."""
from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

INK = "#22303c"
GREY = "#8794a0"
WATER = "#cde6f6"
SAND = "#f6c98a"
STEEL = "#a3adb7"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, RED, GREEN, ORANGE, PINK, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
COLOURS = (BLUE, RED, GREEN, ORANGE, PINK, SKY, INK)
MARKERS = "osD^vP"
TITLE_LINE = 0.2  # inches

OUTCOME_STYLES = {
    "float": (SKY, "s"),
    "bounce": (GREEN, "^"),
    "resurrection": (ORANGE, "D"),
    "sink": (BLUE, "v"),
    "merge": (PINK, "P"),
    "true": (GREEN, "^"),
    "false": (BLUE, "v"),
    "undefined": (GREY, "o"),
    "undecided": (GREY, "o"),
    "done": (GREY, "o"),
    "unfinished": (GREY, "."),
    "failed": (RED, "X"),
}

SETTINGS: dict[str, Any] = {
    "font.size": 10,
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "legend.fontsize": 9,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#e9edf0",
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS),
    "lines.linewidth": 1.7,
    "lines.markersize": 5,
    "legend.frameon": False,
    "figure.constrained_layout.w_pad": 0.08,
    "figure.constrained_layout.h_pad": 0.07,
    "savefig.dpi": 170,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "velia",
    "text.usetex": False,
}


def plain(text: str) -> str:
    """A user's text, so that Matplotlib neither typesets it as mathematics nor drops it from a legend."""
    # XML, and so SVG, has no place for control characters, or for the stray bytes of a file's name.
    text = re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def one_line(text: str) -> str:
    """A title that leaves room for its figure."""
    text = " ".join(text.split())
    return text if len(text) <= 160 else text[:159] + "…"


@dataclass(frozen=True)
class Unit:
    name: str = ""
    size: float = 1  # in the units of the files

    def label(self, quantity: str) -> str:
        return f"{quantity} ({self.name})" if self.name else quantity

    def show(self, value: float, digits: int = 4) -> str:
        return f"{value / self.size:.{digits}g} {self.name}".strip()


MM, MS, CM_S, PERCENT = Unit("mm", 1e-3), Unit("ms", 1e-3), Unit("cm/s", 1e-2), Unit("%", 1e-2)
G_CM3, UM = Unit("g/cm³", 1e3), Unit("µm", 1e-6)


def prefixed(base: str, largest: float) -> Unit:
    """The SI unit with the prefix that suits values up to `largest`."""
    for prefix, size in (("", 1.0), ("m", 1e-3), ("µ", 1e-6), ("n", 1e-9)):
        if largest >= 0.5 * size:
            return Unit(prefix + base, size)
    return Unit(base)


def new_figure(width: float, height: float, title: str = "") -> Figure:
    """The title is plain text."""
    figure = Figure(figsize=(width, height + TITLE_LINE * title.count("\n")), layout="constrained")
    FigureCanvasAgg(figure)
    if title:
        figure.suptitle(plain(title), wrap=True)
    return figure


def head_figure(figure: Figure, heading: str, replacing: str = "") -> None:
    """Puts plain text above any title that the figure has, or in place of the start of that title."""
    old = figure.texts[0].get_text() if figure.texts else ""
    new = "\n".join([plain(heading), old.removeprefix(plain(replacing)).strip()]).rstrip()
    lines_added = max(len(new.splitlines()) - len(old.splitlines()), 0)
    figure.suptitle(new, wrap=True)
    figure.set_figheight(figure.get_figheight() + TITLE_LINE * lines_added)


def freeze_layout(figure: Figure) -> None:
    """Lays the figure out once and for all, which is most of the cost of drawing it."""
    if hasattr(figure, "get_layout_engine"):
        figure.get_layout_engine().execute(figure)
        figure.set_layout_engine(None)
    else:  # before Matplotlib 3.6
        figure.canvas.draw()


def panels(count: int, title: str = "", columns: int = 3) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = new_figure(max(3.9 * columns, 7), (3.3 if count > 1 else 4) * rows + 0.3, title)
    grid = figure.add_gridspec(rows, columns)
    return figure, [figure.add_subplot(grid[divmod(k, columns)]) for k in range(count)]


def legend_beside(axes: Axes, source: Axes | None = None) -> None:
    """Puts the legend of `source`, or of the axes themselves, to their right, where it hides nothing."""
    handles, labels = (source or axes).get_legend_handles_labels()
    if handles:
        axes.legend(handles, labels, loc="upper left", bbox_to_anchor=(1.01, 1), ncol=1 + len(handles) // 17)


def reference_line(axes: Axes, level: float, label: str = "") -> None:
    axes.axhline(level, color=GREY, linewidth=0.9, linestyle="--" if label else "-", zorder=1)
    if label:
        axes.annotate(
            label,
            (1, level),
            xycoords=("axes fraction", "data"),
            xytext=(-2, 3),
            textcoords="offset points",
            ha="right",
            fontsize=9,
            color=GREY,
        )
