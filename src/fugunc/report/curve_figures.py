"""Figures of one case's distributions. Each takes a result and an optional ``ax``, and returns the axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fugunc.analysis import densities
from fugunc.analysis.tally import SPECIES_AFFECTED
from fugunc.errors import InputError, suggest
from fugunc.report import style, words
from fugunc.report.reading import HasTree, Reading
from fugunc.report.style import BLUE, GREY, INK, PALE, SKY


def chosen(result: HasTree, output: str | None, case: str | None) -> tuple[Reading, str, str]:
    reading = Reading.of(result)
    case = reading.case(case)
    return reading, reading.output(output, case), case


def thresholds(reading: Reading, output: str, case: str) -> list[float]:
    return list(reading.table("exceedance", case, output=output)["threshold"])


def _curve(ax: Axes, share: Any, rows: Any, line: str, band: str) -> None:
    low, middle, high = rows
    style.require(middle[np.isfinite(middle)], "such curve")
    ax.fill_betweenx(1 - share, low, high, color=SKY, alpha=0.5, lw=0, label=band)
    ax.plot(middle, 1 - share, color=BLUE, lw=1.6, label=line)
    ax.set_ylim(-0.01, 1.02)
    ax.grid(color=PALE)
    style.percent_axis(ax.yaxis)


def exceedance(result: HasTree, output: str | None = None, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """The chance of reaching each value, with its 95% band, the levels of concern and the screening value."""
    reading, output, case = chosen(result, output, case)
    ax, kept = style.prepared(ax), reading.details(case)["quantiles"].sel(output=output)
    _curve(ax, kept["share"].values, kept.values[[1, 0, 2]], "Refined", "95% numerical band")
    levels, screening = (
        reading.table("exceedance", case, output=output),
        reading.row("summary", case, output=output).screening,
    )
    for end in (0, -1):  # on to a level that lies beyond the stored curve
        value = kept.values[0, end]
        beyond = levels[levels["threshold"] > value] if end else levels[levels["threshold"] < value][::-1]
        ax.plot(
            [value, *beyond["threshold"]], [1 - kept["share"].values[end], *beyond["probability"]], color=BLUE, lw=1.6
        )
    style.levels(ax, list(levels["threshold"]))
    ax.plot(levels["threshold"], levels["probability"], "o", color=style.VERMILION, ms=4.5, clip_on=False)
    ax.axvline(screening, color=INK, ls=":", lw=1.4, label=f"Screening: {words.number(screening)}")
    style.scale(ax, "x", [*kept.values[0], *levels["threshold"], screening], always_log=True)
    ax.set(xlabel=style.axis_label(reading, output), ylabel="Chance of reaching it")
    style.name_case(ax, reading, case)
    style.legend(ax)
    return ax


def nested(result: HasTree, output: str | None = None, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """The share of sites that reach each value, with the band of what is uncertain."""
    reading, output, case = chosen(result, output, case)
    rows = reading.table("variability", case, output=output)
    style.require(rows, f"nested run for {output}")
    ax, kept = style.prepared(ax), reading.details(case)["site_quantiles"].sel(output=output)
    _curve(ax, kept["share"].values, kept.values, "Median", "90% of the uncertainty")
    style.levels(ax, list(rows["threshold"]))
    style.scale(ax, "x", [*kept.values.ravel(), *rows["threshold"]], always_log=True)
    ax.set(
        xlabel=style.axis_label(reading, output),
        ylabel=f"Share of {rows['share_of'].iloc[0]}\nat or above it",
    )
    style.name_case(ax, reading, case)
    style.legend(ax)
    return ax


def joint_probability(result: HasTree, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """The chance that at least a given share of species is affected."""
    reading, output, case = chosen(result, SPECIES_AFFECTED.name, case)
    ax, kept = style.prepared(ax), reading.details(case)["quantiles"].sel(output=output)
    _curve(
        ax,
        kept["share"].values,
        np.clip(kept.values[[1, 0, 2]], 0, 1),
        "Joint probability",
        "95% numerical band",
    )
    ax.set(xlabel="Share of species affected", ylabel="Chance of at least that share")
    ax.set_xlim(left=0)
    ax.locator_params(axis="x", nbins=5)
    style.percent_axis(ax.xaxis)
    style.name_case(ax, reading, case)
    style.legend(ax)
    return ax


def _sample(reading: Reading, name: str, case: str) -> Any:
    kept = reading.details(case)["sample"]
    present = [
        each for each, values in zip(kept["quantity"].values, kept.values, strict=True) if np.isfinite(values).all()
    ]
    if name not in present:
        raise InputError(f"case {case} has no draws of {name}; {suggest(name, present)}")
    return kept.sel(quantity=name).values


def scatter(
    result: HasTree, input: str, output: str | None = None, *, case: str | None = None, ax: Axes | None = None
) -> Axes:
    """An output against one input, for a sample of the draws."""
    reading, output, case = chosen(result, output, case)
    ax, across, up = style.prepared(ax), _sample(reading, input, case), _sample(reading, output, case)
    ax.plot(across[:512], up[:512], ".", color=BLUE, ms=3.5, alpha=0.6, mew=0, label="Draws")
    screening = (
        reading.row("input_summary", case, input=input).value,
        reading.row("summary", case, output=output).screening,
    )
    ax.plot(*screening, label="Screening", **style.SCREENING)
    style.levels(ax, thresholds(reading, output, case), horizontal=True)
    style.scale(ax, "x", [*across, screening[0]])
    style.scale(ax, "y", [*up, screening[1], *thresholds(reading, output, case)])
    ax.set(xlabel=style.axis_label(reading, input), ylabel=style.axis_label(reading, output, 26))
    style.name_case(ax, reading, case)
    style.legend(ax, 3)
    return ax


def density(result: HasTree, name: str | None = None, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """The density of an input or output, with ArviZ's 90% highest-density interval."""
    reading = Reading.of(result)
    case = reading.case(case)
    ax = density_panel(reading, name or reading.output(None, case), case, style.prepared(ax), 52)
    ax.set_ylabel("Relative density")
    style.name_case(ax, reading, case)
    style.legend(ax)
    return ax


def density_panel(reading: Reading, name: str, case: str, ax: Axes, label_width: int) -> Axes:
    sample = _sample(reading, name, case)
    as_input = reading.row("input_summary", case, input=name)
    screening = as_input.value if as_input else reading.row("summary", case, output=name).screening
    levels = thresholds(reading, name, case)
    found = densities.density(sample, style.scale(ax, "x", [*sample, screening, *levels]))
    if found.discrete:
        ax.vlines(found.values, 0, found.heights, color=BLUE, lw=2)
    else:
        ax.plot(found.values, found.heights, color=BLUE, lw=1.4)
    interval = f"{densities.MASS:.0%} interval: {' to '.join(map(words.number, found.interval))}"
    ax.axvspan(*found.interval, color=SKY, alpha=0.3, lw=0, label=interval)
    ax.axvline(screening, color=INK, ls=":", lw=1.4, label="Screening")
    style.levels(ax, levels)
    ax.set(ylim=(0, 1.08), yticks=[], xlabel=style.axis_label(reading, name, label_width))
    return ax


def convergence(result: HasTree, output: str | None = None, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """How the chance of reaching the least certain level settled as draws were added."""
    reading, output, case = chosen(result, output, case)
    level = reading.open_level(case, output)
    found = reading.table("convergence", case, output=output, threshold=level and level.threshold)
    style.require(found, f"record of convergence for {output}")
    ax = style.prepared(ax)
    errors = [found["probability"] - found["low"], found["high"] - found["probability"]]
    ax.axhline(level.probability, color=GREY, lw=0.8, label="Final estimate")
    ax.errorbar(
        found["samples"],
        found["probability"],
        errors,
        fmt="o-",
        color=BLUE,
        ms=4,
        capsize=3,
        label="Estimate, 95% interval",
    )
    style.scale(ax, "x", found["samples"], always_log=True)
    style.percent_axis(ax.yaxis)
    name = f"{reading.label(output)}: chance of reaching {words.exact(level.threshold)}"
    ax.set(xlabel="Draws", ylabel=style.text(name, 28, 3))
    style.name_case(ax, reading, case)
    style.legend(ax)
    return ax


def time_course(
    result: HasTree, compartment: str = "water", *, case: str | None = None, ax: Axes | None = None
) -> Axes:
    """A compartment's concentration over time: the median, the 5th to 95th percentile and the screening run."""
    reading = Reading.of(result)
    case = reading.case(case)
    rows = reading.table("time_course", case, compartment=compartment)
    style.require(rows, f"time course for {compartment}")
    ax = style.prepared(ax)
    ax.fill_between(rows["time"], rows["p5"], rows["p95"], color=SKY, alpha=0.5, lw=0, label="5th to 95th percentile")
    ax.plot(rows["time"], rows["p50"], color=BLUE, lw=1.6, label="Median")
    ax.plot(rows["time"], rows["screening"], color=INK, ls=":", lw=1.4, label="Screening")
    style.scale(ax, "y", [0])
    ax.set(xlabel="Time since the first application (d)", ylabel=f"In {compartment} ({rows['unit'].iloc[0]})")
    ax.set(xlim=(0, rows["time"].max()), ylim=(0, None))
    ax.grid(color=PALE)
    style.name_case(ax, reading, case)
    style.legend(ax, 3)
    return ax
