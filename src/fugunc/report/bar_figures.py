"""Figures with a row for each input, output, compartment or case."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fugunc.analysis.sobol import TOO_WIDE_NOTE
from fugunc.report import style, words
from fugunc.report.curve_figures import chosen, thresholds
from fugunc.report.reading import MOST_CASES_SHOWN, HasTree, Reading
from fugunc.report.style import BLUE, INK, SKY

MOST_INPUTS = 12
_ERRORS: dict[str, Any] = {"ecolor": INK, "elinewidth": 0.9, "capsize": 2}


def _bars(ax: Axes, places: Any, rows: pd.DataFrame, columns: str, height: float, **look: Any) -> None:
    value, low, high = (rows[column].to_numpy(float) for column in columns.split())
    ax.barh(places, value, height, xerr=[value - low, high - value], error_kw=_ERRORS, **look)


def _input_axis(ax: Axes, reading: Reading, rows: pd.DataFrame) -> None:
    marks = ["*" * (note == TOO_WIDE_NOTE) for note in rows["note"]]
    style.rows_axis(ax, [reading.label(name) + mark for name, mark in zip(rows["input"], marks, strict=True)], 20, 2)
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
    """First-order and total indices with their 95% intervals. A star marks one too wide to rank."""
    reading, output, case = chosen(result, output, case)
    rows, name = (
        reading.table("sensitivity", case, output=output, scale=scale),
        words.within(reading.label(output)),
    )
    what = f"log10 of the {name}" if scale == "log10" else f"the {name}"
    if scale == "exceedance" and len(rows):
        threshold = reading.open_level(case, output).threshold if threshold is None else threshold
        rows, what = (
            rows[rows["threshold"] == threshold],
            f"whether the {name} reaches {words.exact(threshold)}",
        )
    rows = rows.dropna(subset="st").sort_values("st", ascending=False, kind="stable")[:MOST_INPUTS]
    style.require(rows, f"Sobol indices of {output} on the scale {scale}")
    ax, places = style.prepared(ax, style.rows_height(len(rows), 0.36)), np.arange(len(rows))
    _bars(
        ax,
        places - 0.19,
        rows,
        "s1 s1_low s1_high",
        0.38,
        color="#BFE1F6",
        ec=BLUE,
        lw=0.5,
        label="First order",
    )
    _bars(ax, places + 0.19, rows, "st st_low st_high", 0.38, color=BLUE, label="Total")
    _input_axis(ax, reading, rows)
    ax.set_xlabel(style.text(f"Share of the variance in {what}", 40, 3))
    style.name_case(ax, reading, case)
    style.legend(ax)
    return ax


def shapley(result: HasTree, output: str | None = None, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """Shapley effects on log10, which add up to 1, with their 95% intervals."""
    reading, output, case = chosen(result, output, case)
    rows = reading.table("shapley", case, output=output).dropna(subset="effect")
    rows = rows.sort_values("effect", ascending=False, kind="stable")[:MOST_INPUTS]
    style.require(rows, f"Shapley effects for {output}")
    ax = style.prepared(ax, style.rows_height(len(rows), 0.32))
    _bars(ax, np.arange(len(rows)), rows, "effect low high", 0.6, color=SKY, ec=BLUE, lw=0.5)
    _input_axis(ax, reading, rows)
    ax.set_xlabel(style.text(f"Shapley effect on log10 of the {words.within(reading.label(output))}", 40, 3))
    style.name_case(ax, reading, case)
    return ax


def _ranges(ax: Axes, rows: pd.DataFrame, columns: str, labels: Sequence[str], lines: int = 1) -> None:
    low, middle, high, screening = (rows[column] for column in columns.split())
    places = np.arange(len(rows))
    ax.hlines(places, low, high, color=SKY, lw=5, label="5th to 95th percentile")
    ax.plot(middle, places, "|", color=BLUE, ms=11, mew=2, zorder=6, label="Median")
    ax.plot(screening, places, label="Screening", **style.SCREENING)
    style.rows_axis(ax, labels, lines=lines)


def outputs(result: HasTree, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """Each risk quotient or index of a case: its screening value, its range and its levels of concern."""
    reading = Reading.of(result)
    case = reading.case(case)
    names = [name for name in reading.by_concern(case) if not reading.unit(name)][:MOST_CASES_SHOWN]
    style.require(names, "risk quotient or index")
    rows = reading.table("summary", case).set_index("output").loc[names]
    ax = style.prepared(ax, style.rows_height(len(rows), 0.34))
    _ranges(ax, rows, "p5 p50 p95 screening", [reading.label(name) for name in names], lines=2)
    marks = [(level, place) for place, name in enumerate(names) for level in thresholds(reading, name, case)]
    across, down = np.array(marks, float).reshape(-1, 2).T
    ax.plot(across, down - 0.27, "v", color=style.VERMILION, ms=5, label="Level of concern")
    style.scale(ax, "x", [*rows[["p5", "p95", "screening"]].to_numpy().ravel(), *across], always_log=True)
    ax.set_xlabel("Risk quotient or index")
    style.name_case(ax, reading, case)
    style.legend(ax)
    return ax


def shares(result: HasTree, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """The share of the chemical in each compartment."""
    reading = Reading.of(result)
    case = reading.case(case)
    summary = reading.table("summary", case).set_index("output")
    present = {compartment: name for compartment, name in reading.about["shares"].items() if name in summary.index}
    style.require(present, "shares by compartment")
    rows, ax = summary.loc[list(present.values())], style.prepared(ax, style.rows_height(len(present)))
    _ranges(ax, rows, "p5 p50 p95 screening", [name.capitalize() for name in present])
    style.scale(ax, "x", rows[["p5", "p95", "screening"]])
    ax.set_xlabel("Share of the total amount (1 is all of it)")
    style.name_case(ax, reading, case)
    style.legend(ax, 3)
    return ax


def _across_cases(result: HasTree, output: str | None) -> tuple[Reading, str, list[str]]:
    reading = Reading.of(result)
    output = output or reading.lead_output
    cases = reading.leading_cases(output)
    style.require(cases, f"output {output}")
    return reading, output, cases


def intervals(result: HasTree, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """One output across the cases, the 30 with the highest median at most."""
    reading, output, cases = _across_cases(result, output)
    rows = reading.table("summary", cases, output=output).set_index("case").loc[cases]
    ax, levels = style.prepared(ax, style.rows_height(len(cases), 0.2)), thresholds(reading, output, cases[0])
    _ranges(ax, rows, "p5 p50 p95 screening", cases)
    style.levels(ax, levels)
    style.scale(ax, "x", [*rows[["p5", "p95", "screening"]].to_numpy().ravel(), *levels])
    ax.set_xlabel(style.axis_label(reading, output, 40))
    style.legend(ax)
    return ax


def heat_map(result: HasTree, output: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Total Sobol indices on log10, by case and input."""
    reading, output, cases = _across_cases(result, output)
    rows = reading.table("sensitivity", cases, output=output, scale="log10").dropna(subset="st")
    style.require(rows, f"Sobol indices of {output}")
    grid = rows.pivot(index="case", columns="input", values="st")
    grid = grid.loc[[case for case in cases if case in grid.index], grid.mean().nlargest(7).index]
    ax = style.prepared(ax, style.rows_height(len(grid), 0.2))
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
    ax.set_xticks(range(grid.shape[1]), [style.text(reading.label(n), width, 1 if tilt else 3) for n in grid], **tilt)
    ax.set_xlabel(style.text(f"Total Sobol index on log10 of the {words.within(reading.label(output))}", 40, 3))
    ax.grid(False)
    ax.spines[:].set_visible(False)
    return ax


def ranks(result: HasTree, *, ax: Axes | None = None) -> Axes:
    """The spread of each case's hazard rank over the draws, for the 30 highest at most."""
    reading = Reading.of(result)
    rows = reading.table("ranking").dropna(subset="rank")
    style.require(rows, "ranking")
    rows = rows.sort_values("rank", ascending=False, kind="stable")[:MOST_CASES_SHOWN]
    ax = style.prepared(ax, style.rows_height(len(rows), 0.2))
    _ranges(ax, rows, "rank_p5 rank_p50 rank_p95 rank", list(rows["case"]))
    for place in np.flatnonzero(rows["case"] == reading.about["benchmark"]):
        ax.axhspan(place - 0.5, place + 0.5, color=style.PALE, lw=0, zorder=0, label="Benchmark")
    ax.locator_params(axis="x", integer=True)
    ax.set_xlabel("Rank by hazard (1 is the least)")
    style.legend(ax)
    return ax
