"""Figures of a convergence study, a threshold search and a fit."""
from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import quantities, sweeps
from .quantities import FILM, Quantity
from .style import BLUE, GREEN, GREY, OUTCOME_STYLES, SAND, WATER, Unit, new_figure, panels, plain, prefixed
from .tables import Table, floats, read_json


def _with_uncertainty(value: float, uncertainty: float) -> str:
    """Two digits of the uncertainty, and the value to the same place."""
    if not 1e-5 <= uncertainty < 1e3:
        return f"{value:.6g} ± {uncertainty:.2g}"
    places = max(0, 1 - math.floor(math.log10(uncertainty)))
    return f"{value:.{places}f} ± {uncertainty:.{places}f}"


def _verdict(found: dict[str, Any]) -> str:
    if found["order"] is not None:
        return f"order {found['order']:.2f}"
    return str(found["trend"]) + ("" if found["uncertainty"] is None else ": not extrapolated")


def _draw_convergence(axes: Axes, metric: Quantity, found: dict[str, Any]) -> None:
    size, factors = metric.unit.size, found.get("step_factors")
    levels = [-math.log2(factor) for factor in factors] if factors else found["levels"]
    values = floats(found["values"]) / size
    axes.plot(levels, values, "o-", color=BLUE, zorder=3)
    title = _verdict(found)
    if found["uncertainty"] is not None:
        finest, uncertainty = values[-1], found["uncertainty"] / size
        label = ("the shortest step" if factors else f"level {levels[-1]}") + " ± its uncertainty"
        axes.axhspan(finest - uncertainty, finest + uncertainty, color=WATER, zorder=0, label=label)
        axes.errorbar(levels[-1], finest, uncertainty, color=BLUE, capsize=4, linestyle="none", linewidth=1.2)
        title = f"{_with_uncertainty(finest, uncertainty)} {metric.unit.name}".strip() + f"\n{title}"
    if found["extrapolated"] is not None:
        limit = found["extrapolated"] / size
        axes.axhline(limit, color=GREEN, linestyle="--", linewidth=1.2, label="extrapolated")
    if "finest_cell_m" in found:
        axes.plot(levels, floats(found["finest_cell_m"]) / size, ":", color=GREY, label="one cell")
    axes.set(xlabel="level", ylabel=metric.label, xticks=levels, title=title)
    if factors:
        axes.set(xlabel="step factor", xticklabels=[f"{factor:g}" for factor in factors])
    axes.margins(0.08, 0.15)


def convergence_figure(folder: Path) -> Figure | None:
    study = read_json(folder / "convergence.json")
    columns = {key: floats(found["values"]) for key, found in study.items() if isinstance(found, dict)}

    def defined(*metrics: Quantity) -> list[Quantity]:
        return [metric for metric in metrics if np.isfinite(columns.get(metric.key, np.nan)).any()]

    own = defined(*map(quantities.series_quantity, study.get("metrics", [])))
    of_impact = defined(quantities.DEPTH, quantities.CONTACT_TIME, quantities.RESTITUTION,
                        quantities.DEFORMATION, FILM, quantities.PRESSING_TIME,
                        quantities.RESTITUTION_SQUARED)
    metrics = own + of_impact[:6 if "outcomes" in study else 0] or quantities.telling_columns(columns)
    if quantities.FILM_ON_AXIS.key in study:
        films = defined(quantities.FILM_ON_AXIS, FILM)
        metrics = [metric for metric in metrics if metric not in films] + films
    if not metrics:
        return None
    outcomes = study.get("outcomes", [])
    name, rungs = ("step", study["step_factors"]) if "step_factors" in study else ("level", study["levels"])
    changes = "; ".join(f"{name} {rung:g}: {outcome}" for rung, outcome in zip(rungs, outcomes))
    figure, axes = panels(len(metrics), study["title"] + (f"\n{changes}" if len(set(outcomes)) > 1 else ""))
    for panel, metric in zip(axes, metrics):
        _draw_convergence(panel, metric, study[metric.key])
    drawn = {label: handle for panel in axes for handle, label in zip(*panel.get_legend_handles_labels())}
    if drawn:
        figure.legend(drawn.values(), drawn.keys(), loc="upper center", bbox_to_anchor=(0.5, 0), ncol=3)
    return figure


def threshold_figure(folder: Path) -> Figure:
    """Every run's outcome, and beside it a closer look at each cluster of changes."""
    search = read_json(folder / "threshold.json")
    table = Table.read(folder / "threshold.csv")
    along = Quantity.varied(search)
    seen = [outcome for outcome in OUTCOME_STYLES if outcome in map(sweeps.verdict, table.rows)][::-1]
    brackets = [
        (change["below"]["value"] / along.unit.size, change["above"]["value"] / along.unit.size)
        for change in search["changes"]
    ]
    margin = 4 * max((above - below for below, above in brackets), default=0)
    windows: list[tuple[float, float]] = []
    for below, above in brackets:
        start = windows.pop()[0] if windows and below - 2 * margin < windows[-1][1] else below - margin
        windows.append((start, above + margin))
    # A search that was narrow from the start needs no closer look.
    tried = [run["value"] / along.unit.size for run in search["runs"]]
    windows = [(start, end) for start, end in windows if end - start < max(tried) - min(tried)][:3]

    figure = new_figure(5.5 + 3.5 * len(windows), 1.7 + 0.45 * len(seen))
    axes = figure.subplots(1, 1 + len(windows), sharey=True, squeeze=False)[0]
    for panel in axes:
        sweeps.draw_outcomes(panel, table, along, [seen.index(sweeps.verdict(row)) for row in table.rows])
        panel.locator_params(axis="x", nbins=6)
        for bracket in brackets:
            panel.axvspan(*bracket, color=SAND, alpha=0.5, linewidth=0)
    for panel, window in zip(axes[1:], windows):
        panel.set(xlim=window, title="closer: the outcome changes in the shade")
    axes[0].set_yticks(range(len(seen)), seen)
    axes[0].set(
        ylim=(-0.6, max(len(seen), 1) - 0.4),
        title=f"{len(table)} runs" + ("" if search["complete"] else " so far"),
        ylabel=plain(search.get("when", "")),
    )
    return figure


def match_figure(folder: Path) -> Figure:
    """A fit's best run on the measured points, and what it leaves of them."""
    fit = read_json(folder / "fit.json")
    value = f"{fit['value']:.5g}"
    if fit["uncertainty"] is not None:
        value = _with_uncertainty(fit["value"], fit["uncertainty"])
    figure = new_figure(8, 5.5, f"{fit['title']}\n{fit['key']} = {value} {fit['unit']}".strip())
    upper, lower = figure.subplots(2, 1, sharex=True, gridspec_kw={"height_ratios": [3, 1]})
    times, measured, simulated = (floats(fit[key]) for key in ("times", "measured", "simulated"))
    across, up = (Unit() if fit["dimensionless"] else prefixed(base, abs(values).max())
                  for base, values in (("s", times), ("m", measured)))
    upper.plot(times / across.size, measured / up.size, ".", color=GREY, label="measured")
    upper.plot(times / across.size, simulated / up.size, color=BLUE, label=f"level {fit['levels'][-1]}")
    upper.set(ylabel=up.label("height"))
    upper.legend()
    lower.plot(times / across.size, (measured - simulated) / up.size, ".", color=GREY)
    lower.set(xlabel=across.label("time"), ylabel=up.label("difference"))
    return figure
