"""Figures of one case's distributions. Each takes a result and an optional ``ax``, and returns the axes."""

import numpy as np
from matplotlib.axes import Axes

from fugunc.errors import InputError
from fugunc.estimators import densities
from fugunc.messages import words
from fugunc.messages.bounds import bounded
from fugunc.messages.phrases import suggest
from fugunc.models.declaration import Array
from fugunc.report.figures import style
from fugunc.report.figures.style import BLUE, GREY, INK, PALE, SKY
from fugunc.report.lookup import HasTree, Lookup
from fugunc.results.rows import ConvergenceRow, ExceedanceRow, InputRow, SeriesRow, TimeCourseRow, VariabilityRow


def chosen(result: HasTree, output: str | None, case: str | None) -> tuple[Lookup, str, str]:
    lookup = Lookup.of(result)
    case = lookup.case(case)
    return lookup, lookup.output(output, case), case


def _curve(ax: Axes, share: Array, rows: Array, line: str, band: str) -> None:
    low, middle, high = rows
    style.require(middle[np.isfinite(middle)], "such curve")
    ax.fill_betweenx(1 - share, low, high, color=SKY, alpha=0.5, lw=0, label=band)
    ax.plot(middle, 1 - share, color=BLUE, lw=1.6, label=line)
    ax.set_ylim(-0.01, 1.02)
    ax.grid(color=PALE)
    style.percent_axis(ax.yaxis)


def exceedance(
    result: HasTree,
    output: str | None = None,
    *,
    case: str | None = None,
    ax: Axes | None = None,
    pinned: HasTree | None = None,
) -> Axes:
    """The chance of reaching each value, with its 95% band, the levels of concern and the screening value.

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
    pinned : Result, optional
        Another result. Its curve for the same case and output is drawn too, where it has one.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    lookup, output, case = chosen(result, output, case)
    ax, kept = style.prepared(ax), lookup.details(case)["quantiles"].sel(output=output)
    _curve(ax, kept["share"].values, kept.values[[1, 0, 2]], "Refined", "95% numerical band")
    rows = lookup.rows(ExceedanceRow, case, output=output)
    summary = lookup.summary(case, output)
    screening = summary.screening
    for end in (0, -1):  # on to a level that lies beyond the stored curve
        value = kept.values[0, end]
        beyond = [r for r in rows if r.threshold > value] if end else [r for r in rows[::-1] if r.threshold < value]
        chances = [1 - kept["share"].values[end], *(row.probability for row in beyond)]
        ax.plot([value, *(row.threshold for row in beyond)], chances, color=BLUE, lw=1.6)
    levels = lookup.thresholds(case, output)
    style.levels(ax, levels)
    ax.plot(levels, [row.probability for row in rows], "o", color=style.VERMILION, ms=4.5, clip_on=False)
    ax.axvline(
        screening,
        color=INK,
        ls=":",
        lw=1.4,
        label=f"Screening: {bounded(words.number(screening), summary.screening_bound)}",
    )
    other = _middle_curve(pinned, output, case) if pinned else np.empty(0)
    if len(other):
        ax.plot(other, 1 - kept["share"].values, color=GREY, ls="-.", lw=1.4, label="Pinned")
    style.scale(ax, "x", [*kept.values[0], *other, *levels, screening], always_log=True)
    ax.set(xlabel=style.axis_label(lookup, output), ylabel="Chance of reaching it")
    style.name_case(ax, lookup, case)
    style.legend(ax)
    return ax


def _middle_curve(result: HasTree, output: str, case: str) -> Array:
    kept = result.tree["details"].to_dataset()["quantiles"]
    if output not in kept["output"].values or case not in kept["case"].values:
        return np.empty(0)
    curve: Array = kept.sel(case=case, output=output).values[0]
    return curve if np.isfinite(curve).all() else np.empty(0)


def nested(result: HasTree, output: str | None = None, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """The share of sites that reach each value, with the band of what is uncertain.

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
    rows = lookup.rows(VariabilityRow, case, output=output)
    style.require(rows, f"nested run for {output}")
    ax, kept = style.prepared(ax), lookup.details(case)["site_quantiles"].sel(output=output)
    _curve(ax, kept["share"].values, kept.values, "Median", "90% of the uncertainty")
    style.levels(ax, lookup.thresholds(case, output))
    style.scale(ax, "x", [*kept.values.ravel(), *lookup.thresholds(case, output)], always_log=True)
    ax.set(
        xlabel=style.axis_label(lookup, output),
        ylabel=f"Share of {rows[0].share_of}\nat or above it",
    )
    style.name_case(ax, lookup, case)
    style.legend(ax)
    return ax


def joint_probability(result: HasTree, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """The chance that at least a given share of species is affected.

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
    style.require(affected := lookup.species_affected(case), "species sensitivity distribution")
    output = affected[0]
    ax, kept = style.prepared(ax), lookup.details(case)["quantiles"].sel(output=output)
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
    style.name_case(ax, lookup, case)
    style.legend(ax)
    return ax


def years(result: HasTree, name: str | None = None, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """Each year's value of an input that comes from a series, with its screening value.

    Parameters
    ----------
    result : Result
        What `fugunc.run` or `fugunc.open_result` returned.
    name : str, optional
        An input under ``[series]``. The default is the first.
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
    style.require(every := lookup.rows(SeriesRow, case), "series")
    rows = [row for row in every if row.input == (name or every[0].input)]
    if not rows:
        present = list(dict.fromkeys(row.input for row in every))
        raise InputError(
            f"case {case} has no series of {name}",
            code="unknown-series",
            remedy=suggest(str(name), present),
            subject=str(name),
            names=present,
        )
    ax, screened = style.prepared(ax), lookup.rows(InputRow, case, input=rows[0].input)[0]
    what = "The year's mean" if rows[0].window == 365 else f"Highest {rows[0].window:g}-day mean"
    ax.bar([row.year for row in rows], [row.value for row in rows], color=SKY, edgecolor=BLUE, lw=0.5, label=what)
    ax.axhline(
        screened.value,
        color=INK,
        ls=":",
        lw=1.4,
        label=f"Screening, {screened.written}: {words.number(screened.value)}",
    )
    ax.locator_params(axis="x", integer=True, nbins=6)
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.set(xlabel="Year", ylabel=style.axis_label(lookup, rows[0].input, 24))
    ax.grid(axis="y", color=PALE)
    style.name_case(ax, lookup, case)
    style.legend(ax)
    return ax


def _sample(lookup: Lookup, name: str, case: str) -> Array:
    kept = lookup.details(case)["sample"]
    present = [
        each for each, values in zip(kept["quantity"].values, kept.values, strict=True) if np.isfinite(values).all()
    ]
    if name not in present:
        raise InputError(
            f"case {case} has no draws of {name}",
            code="missing-draws",
            remedy=suggest(name, present),
            subject=name,
            names=present,
        )
    return kept.sel(quantity=name).values


def scatter(
    result: HasTree, input: str, output: str | None = None, *, case: str | None = None, ax: Axes | None = None
) -> Axes:
    """An output against one input, for a sample of the draws.

    Parameters
    ----------
    result : Result
        What `fugunc.run` or `fugunc.open_result` returned.
    input : str
        An input that varies, such as ``"kow"``.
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
    ax, across, up = style.prepared(ax), _sample(lookup, input, case), _sample(lookup, output, case)
    ax.plot(across[:512], up[:512], ".", color=BLUE, ms=3.5, alpha=0.6, mew=0, label="Draws")
    screening = (
        lookup.rows(InputRow, case, input=input)[0].value,
        lookup.summary(case, output).screening,
    )
    ax.plot(*screening, label="Screening", **style.SCREENING)
    style.levels(ax, lookup.thresholds(case, output), horizontal=True)
    style.scale(ax, "x", [*across, screening[0]])
    style.scale(ax, "y", [*up, screening[1], *lookup.thresholds(case, output)])
    ax.set(xlabel=style.axis_label(lookup, input), ylabel=style.axis_label(lookup, output, 26))
    style.name_case(ax, lookup, case)
    style.legend(ax, 3)
    return ax


def density(result: HasTree, name: str | None = None, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """The density of an input or output, with its 90% highest-density interval.

    Both come from ArviZ, for a sample of the draws. On a logarithmic axis they are those of log10 of the quantity.

    Parameters
    ----------
    result : Result
        What `fugunc.run` or `fugunc.open_result` returned.
    name : str, optional
        An input that varies, or an output. The default is the output of most concern.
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
    ax = density_panel(lookup, name or lookup.output(None, case), case, style.prepared(ax), 52)
    ax.set_ylabel("Relative density")
    style.name_case(ax, lookup, case)
    style.legend(ax)
    return ax


def density_panel(lookup: Lookup, name: str, case: str, ax: Axes, label_width: int) -> Axes:
    sample = _sample(lookup, name, case)
    as_input = lookup.row(InputRow, case, input=name)
    screening = as_input.value if as_input else lookup.summary(case, name).screening
    levels = lookup.thresholds(case, name)
    found = densities.density(sample, style.scale(ax, "x", [*sample, screening, *levels]))
    if found.discrete:
        ax.vlines(found.values, 0, found.heights, color=BLUE, lw=2)
    else:
        ax.plot(found.values, found.heights, color=BLUE, lw=1.4)
    interval = f"{densities.MASS:.0%} interval: {' to '.join(map(words.number, found.interval))}"
    ax.axvspan(*found.interval, color=SKY, alpha=0.3, lw=0, label=interval)
    ax.axvline(screening, color=INK, ls=":", lw=1.4, label="Screening")
    style.levels(ax, levels)
    ax.set(ylim=(0, 1.08), yticks=[], xlabel=style.axis_label(lookup, name, label_width))
    return ax


def convergence(result: HasTree, output: str | None = None, *, case: str | None = None, ax: Axes | None = None) -> Axes:
    """How the chance of reaching the least certain level settled as draws were added.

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
    level = lookup.open_level(case, output)
    if level is None:
        raise style.absent(f"record of convergence for {output}")
    rows = lookup.rows(ConvergenceRow, case, output=output, threshold=level.threshold)
    style.require(rows, f"record of convergence for {output}")
    ax = style.prepared(ax)
    samples, chance, low, high = np.array([(row.samples, row.probability, row.low, row.high) for row in rows]).T
    ax.axhline(level.probability, color=GREY, lw=0.8, label="Final estimate")
    errors = [chance - low, high - chance]
    ax.errorbar(samples, chance, errors, fmt="o-", color=BLUE, ms=4, capsize=3, label="Estimate, 95% interval")
    style.scale(ax, "x", samples, always_log=True)
    style.percent_axis(ax.yaxis)
    name = f"{lookup.label(output)}: chance of reaching {words.exact(level.threshold)}"
    ax.set(xlabel="Draws", ylabel=style.text(name, 28, 3))
    style.name_case(ax, lookup, case)
    style.legend(ax)
    return ax


def time_course(
    result: HasTree, compartment: str = "water", *, case: str | None = None, ax: Axes | None = None
) -> Axes:
    """A compartment's concentration over time: the median, the 5th to 95th percentile and the screening run.

    Parameters
    ----------
    result : Result
        What `fugunc.run` or `fugunc.open_result` returned.
    compartment : str, default "water"
        A value of the ``compartment`` column of ``result.time_course``.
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
    rows = lookup.rows(TimeCourseRow, case, compartment=compartment)
    style.require(rows, f"time course for {compartment}")
    ax = style.prepared(ax)
    time, p5, p50, p95, screening = np.array([(r.time, r.p5, r.p50, r.p95, r.screening) for r in rows]).T
    ax.fill_between(time, p5, p95, color=SKY, alpha=0.5, lw=0, label="5th to 95th percentile")
    ax.plot(time, p50, color=BLUE, lw=1.6, label="Median")
    ax.plot(time, screening, color=INK, ls=":", lw=1.4, label="Screening")
    style.scale(ax, "y", [0])
    ax.set(xlabel="Time since the first application (d)", ylabel=f"In {compartment} ({rows[0].unit})")
    ax.set(xlim=(0, time.max()), ylim=(0, None))
    ax.grid(color=PALE)
    style.name_case(ax, lookup, case)
    style.legend(ax, 3)
    return ax
