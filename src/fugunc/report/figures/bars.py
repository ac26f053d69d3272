"""Figures with a row for each input, output, compartment or case."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from fugunc.messages import words
from fugunc.report.figures import style
from fugunc.report.figures.curves import chosen
from fugunc.report.figures.sizes import MOST_INPUTS, rows_height
from fugunc.report.figures.style import BLUE, INK, SKY
from fugunc.report.lookup import MOST_CASES_SHOWN, HasTree, Lookup
from fugunc.results import tables
from fugunc.results.rows import (
    RankingRow,
    SensitivityRow,
    ShapleyRow,
    SummaryRow,
)

_ERRORS: dict[str, Any] = {"ecolor": INK, "elinewidth": 0.9, "capsize": 2}


class _Range(NamedTuple):
    low: float
    middle: float
    high: float
    screening: float


def _bars(
    ax: Axes, places: ArrayLike, estimates: Sequence[tuple[float, float, float]], height: float, **look: Any
) -> None:
    value, low, high = np.array(estimates).T
    ax.barh(places, value, height, xerr=[value - low, high - value], error_kw=_ERRORS, **look)


def _input_axis(ax: Axes, lookup: Lookup, rows: Sequence[SensitivityRow | ShapleyRow]) -> None:
    style.rows_axis(ax, [lookup.label(row.input) + ("*" if row.too_wide else "") for row in rows], 20, 2)
    left, right = ax.get_xlim()
    ax.set_xlim(min(left, 0), max(right, 1))


def sobol(
    result: HasTree,
    output: str | None = None,
    *,
    scale: str = "log10",
    threshold: float | None = None,
    case: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """First-order and total indices with their 95% intervals. A star marks one too wide to rank.

    Parameters
    ----------
    result : Result
        What `fugunc.run` or `fugunc.open_result` returned.
    output : str, optional
        The output, such as ``"rq_bird_chronic_diet"``. The default is the one of most concern.
    scale : str, default "log10"
        ``"log10"`` for the variance of the output's logarithm, ``"exceedance"`` for that of whether it reaches a
        level of concern, or another value of the ``scale`` column of ``result.sensitivity``.
    threshold : float, optional
        The level of concern, on the scale ``"exceedance"``. The default is the least certain one.
    case : str, optional
        The name of the case. The default is the one of most concern.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    lookup, output, case = chosen(result, output, case)
    rows, name = lookup.indices(case, output, scale), words.within(lookup.label(output))
    what = f"log10 of the {name}" if scale == "log10" else f"the {name}"
    if scale == "exceedance" and (level := lookup.open_level(case, output)):
        threshold = level.threshold if threshold is None else threshold
        rows = [row for row in rows if row.threshold == threshold]
        what = f"whether the {name} reaches {words.exact(threshold)}"
    rows = sorted(rows, key=lambda row: -row.st)[:MOST_INPUTS]
    style.require(rows, f"Sobol indices of {output} on the scale {scale}")
    ax, places = style.prepared(ax, rows_height(len(rows), 0.36)), np.arange(len(rows))
    first, total = [(r.s1, r.s1_low, r.s1_high) for r in rows], [(r.st, r.st_low, r.st_high) for r in rows]
    _bars(ax, places - 0.19, first, 0.38, color="#BFE1F6", ec=BLUE, lw=0.5, label="First order")
    _bars(ax, places + 0.19, total, 0.38, color=BLUE, label="Total")
    _input_axis(ax, lookup, rows)
    ax.set_xlabel(style.text(f"Share of the variance in {what}", 40, 3))
    style.name_case(ax, lookup, case)
    style.legend(ax)
    return ax


def shapley(result: HasTree, output: str | None = None, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """Shapley effects on log10, which add up to 1, with their 95% intervals.

    Parameters
    ----------
    result : Result
        What `fugunc.run` or `fugunc.open_result` returned.
    output : str, optional
        The output, such as ``"rq_bird_chronic_diet"``. The default is the one of most concern.
    case : str, optional
        The name of the case. The default is the one of most concern.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    lookup, output, case = chosen(result, output, case)
    rows = sorted(lookup.effects(case, output), key=lambda row: -row.effect)[:MOST_INPUTS]
    style.require(rows, f"Shapley effects for {output}")
    ax = style.prepared(ax, rows_height(len(rows), 0.32))
    _bars(ax, np.arange(len(rows)), [(row.effect, row.low, row.high) for row in rows], 0.6, color=SKY, ec=BLUE, lw=0.5)
    _input_axis(ax, lookup, rows)
    ax.set_xlabel(style.text(f"Shapley effect on log10 of the {words.within(lookup.label(output))}", 40, 3))
    style.name_case(ax, lookup, case)
    return ax


def _spreads(rows: Iterable[SummaryRow]) -> list[_Range]:
    return [_Range(row.p5, row.p50, row.p95, row.screening) for row in rows]


def _ranges(ax: Axes, rows: Sequence[_Range], labels: Sequence[str], lines: int = 1) -> None:
    low, middle, high, screening = np.array(rows).T
    places = np.arange(len(rows))
    ax.hlines(places, low, high, color=SKY, lw=5, label="5th to 95th percentile")
    ax.plot(middle, places, "|", color=BLUE, ms=11, mew=2, zorder=6, label="Median")
    ax.plot(screening, places, label="Screening", **style.SCREENING)
    style.rows_axis(ax, labels, lines=lines)


def outputs(result: HasTree, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """Each risk quotient or index of a case: its screening value, its range and its levels of concern.

    Parameters
    ----------
    result : Result
        What `fugunc.run` or `fugunc.open_result` returned.
    case : str, optional
        The name of the case. The default is the one of most concern.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    lookup = Lookup.of(result)
    case = lookup.case(case)
    names = [name for name in lookup.by_concern(case) if not lookup.unit(name)][:MOST_CASES_SHOWN]
    style.require(names, "risk quotient or index")
    rows = _spreads(lookup.summary(case, name) for name in names)
    ax = style.prepared(ax, rows_height(len(rows), 0.34))
    _ranges(ax, rows, [lookup.label(name) for name in names], lines=2)
    marks = [(level, place) for place, name in enumerate(names) for level in lookup.thresholds(case, name)]
    across, down = np.array(marks, float).reshape(-1, 2).T
    ax.plot(across, down - 0.27, "v", color=style.VERMILION, ms=5, label="Level of concern")
    style.scale(ax, "x", [*np.ravel(rows), *across], always_log=True)
    ax.set_xlabel("Risk quotient or index")
    style.name_case(ax, lookup, case)
    style.legend(ax)
    return ax


def shares(result: HasTree, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """The share of the chemical in each compartment.

    Parameters
    ----------
    result : Result
        What `fugunc.run` or `fugunc.open_result` returned.
    case : str, optional
        The name of the case. The default is the one of most concern.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    lookup = Lookup.of(result)
    case = lookup.case(case)
    present = {compartment: name for compartment, name in lookup.about.shares.items() if name in lookup.outputs(case)}
    style.require(present, "shares by compartment")
    rows = _spreads(lookup.summary(case, name) for name in present.values())
    ax = style.prepared(ax, rows_height(len(present)))
    _ranges(ax, rows, [name.capitalize() for name in present])
    style.scale(ax, "x", rows)
    ax.set_xlabel("Share of the total amount (1 is all of it)")
    style.name_case(ax, lookup, case)
    style.legend(ax, 3)
    return ax


def _across_cases(result: HasTree, output: str | None) -> tuple[Lookup, str, list[str]]:
    lookup = Lookup.of(result)
    output = output or lookup.lead_output
    cases = [row.case for row in lookup.leading(output)]
    style.require(cases, f"output {output}")
    return lookup, output, cases


def intervals(result: HasTree, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """One output across the cases, the 30 with the highest median at most.

    Parameters
    ----------
    result : Result
        What `fugunc.run` or `fugunc.open_result` returned.
    output : str, optional
        The output, such as ``"rq_bird_chronic_diet"``. The default is the one of most concern.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    lookup, output, cases = _across_cases(result, output)
    rows = _spreads(lookup.summary(case, output) for case in cases)
    ax, levels = style.prepared(ax, rows_height(len(cases), 0.2)), lookup.thresholds(cases[0], output)
    _ranges(ax, rows, cases)
    style.levels(ax, levels)
    style.scale(ax, "x", [*np.ravel(rows), *levels])
    ax.set_xlabel(style.axis_label(lookup, output, 40))
    style.legend(ax)
    return ax


def heat_map(result: HasTree, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Total Sobol indices on log10, by case and input.

    Parameters
    ----------
    result : Result
        What `fugunc.run` or `fugunc.open_result` returned.
    output : str, optional
        The output, such as ``"rq_bird_chronic_diet"``. The default is the one of most concern.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    lookup, output, cases = _across_cases(result, output)
    found = lookup.across(SensitivityRow, cases, output=output, scale="log10")
    rows = [row for row in found if not math.isnan(row.st)]
    style.require(rows, f"Sobol indices of {output}")
    grid = tables.frame_of(SensitivityRow, rows).pivot(index="case", columns="input", values="st")
    grid = grid.loc[[case for case in cases if case in grid.index], grid.mean().nlargest(7).index]
    ax = style.prepared(ax, rows_height(len(grid), 0.2))
    places = (np.arange(size + 1) - 0.5 for size in grid.shape[::-1])
    ax.pcolormesh(*places, grid.to_numpy(float), cmap="Blues", vmin=0, vmax=1, edgecolors="white", lw=0.5)
    for (down, across), value in np.ndenumerate(grid.to_numpy(float)):
        colour = "white" if value > 0.62 else INK
        ax.text(
            across,
            down,
            words.index(value),
            ha="center",
            va="center",
            fontsize=8,
            color=colour,
            in_layout=False,
        )
    style.rows_axis(ax, list(grid.index))
    tilt: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if grid.shape[1] > 4 else {}
    width = 24 if tilt else 40 // grid.shape[1]
    ax.set_xticks(range(grid.shape[1]), [style.text(lookup.label(n), width, 1 if tilt else 3) for n in grid], **tilt)
    ax.set_xlabel(style.text(f"Total Sobol index on log10 of the {words.within(lookup.label(output))}", 40, 3))
    ax.grid(False)
    ax.spines[:].set_visible(False)
    return ax


def ranks(result: HasTree, *, ax: Axes | None = None) -> Axes:
    """The spread of each case's hazard rank over the draws, for the 30 highest at most.

    Parameters
    ----------
    result : Result
        What `fugunc.run` or `fugunc.open_result` returned.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    lookup = Lookup.of(result)
    rows = [row for row in lookup.across(RankingRow) if not math.isnan(row.rank)]
    style.require(rows, "ranking")
    rows = sorted(rows, key=lambda row: -row.rank)[:MOST_CASES_SHOWN]
    ax = style.prepared(ax, rows_height(len(rows), 0.2))
    _ranges(ax, [_Range(r.rank_p5, r.rank_p50, r.rank_p95, r.rank) for r in rows], [row.case for row in rows])
    for place in np.flatnonzero([row.case == lookup.about.benchmark for row in rows]):
        ax.axhspan(place - 0.5, place + 0.5, color=style.PALE, lw=0, zorder=0, label="Benchmark")
    ax.locator_params(axis="x", integer=True)
    ax.set_xlabel("Rank by hazard (1 is the least)")
    style.legend(ax)
    return ax
