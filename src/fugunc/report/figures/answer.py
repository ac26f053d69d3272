"""The figures of the first page and the body, for a reader who has no other help."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fugunc.messages import bounds, words
from fugunc.report.figures import answer_rows, style
from fugunc.report.figures.answer_rows import AnswerRow, AnswerRows
from fugunc.report.figures.sizes import MOST_DRIVERS
from fugunc.report.figures.style import BLUE, GREY, INK, SKY, VERMILION
from fugunc.report.lookup import Lookup

_SIZE = 8.5
_LEFT_OUT = "#bdbdbd"
_SCREENING_MARKS = {
    "": ("D", "Screening value"),
    bounds.UPPER: ("<", "Screening value is at most this"),
    bounds.LOWER: (">", "Screening value is at least this"),
    bounds.NEITHER: ("s", "Screening value, at the limits given"),
}
_BOUND_IN_LABEL = {"": "", bounds.UPPER: " (at most)", bounds.LOWER: " (at least)", bounds.NEITHER: " (at the limits)"}


def answer(lookup: Lookup, *, ax: Axes) -> Axes:
    """Each result or case against its levels of concern, or each case against the benchmark."""
    return draw_rows(answer_rows.of(lookup), ax)


def draw_rows(shown: AnswerRows, ax: Axes) -> Axes:
    style.prepared(ax)
    values = []
    for place, row in enumerate(shown.rows):
        _marks(ax, row, place)
        values += [row.screening, row.low, row.high, *row.levels, *row.other_levels]
    if shown.kind == "hazards":
        ax.axvline(1, color=VERMILION, ls="--", lw=1.3, label="Benchmark")
        values.append(1)
    if np.nanmin(values) == np.nanmax(values) > 0:  # a lone value needs an axis about it
        values = [np.nanmin(values) / 10, np.nanmax(values) * 10]
        ax.update_datalim([(value, 0) for value in values])
    logarithmic = style.scale(ax, "x", values, always_log=True)
    ax.autoscale_view()

    _labels(ax, shown)
    ax.set_xlabel(style.text(shown.axis + (", log scale" if logarithmic else ""), 64), fontsize=style.SMALL)
    style.legend_across(ax)
    return ax


def _marks(ax: Axes, row: AnswerRow, place: int) -> None:
    marker, name = _SCREENING_MARKS[row.screening_bound]
    look: dict[str, Any] = style.SCREENING | {"marker": marker}
    ax.plot(row.screening, place, label=name, **look)
    if row.has_range:
        colour, name = (_LEFT_OUT, "90% range, not counted") if row.is_left_out else (SKY, "90% range")
        ax.plot([row.low, row.high], [place, place], color=colour, lw=6, solid_capstyle="butt", label=name)
    height = [place - 0.42, place + 0.42]
    for level in row.levels:
        ax.plot([level, level], height, color=VERMILION, lw=1.8, zorder=4, solid_capstyle="butt")
        ax.plot([], [], "|", color=VERMILION, ms=10, mew=1.8, label="Level of concern")
    for level in row.other_levels:
        ax.plot([level, level], height, color=GREY, lw=0.9, zorder=4)
        ax.plot([], [], "|", color=GREY, ms=10, mew=0.9, label="Level, not counted")


def _labels(ax: Axes, shown: AnswerRows) -> None:
    """The names at the left, and the remarks at the right."""
    lines = 2 if len(shown.rows) <= 7 else 1
    width = 32 if lines == 2 else 44
    labels = []
    for row in shown.rows:
        labels.append(style.text(row.label, width, lines) + _BOUND_IN_LABEL[row.range_bound or row.screening_bound])
    ax.set_yticks(range(len(labels)), labels, fontsize=_SIZE)
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x", color=style.PALE)
    if not any(row.remark for row in shown.rows):
        return
    beside: dict[str, Any] = {"xytext": (6, 0), "textcoords": "offset points", "fontsize": _SIZE}
    ax.annotate(shown.remarks, (1, 1), xycoords="axes fraction", va="bottom", weight="bold", **beside)
    for place, row in enumerate(shown.rows):
        colour = GREY if row.is_left_out else INK
        ax.annotate(row.remark, (1, place), xycoords=ax.get_yaxis_transform(), va="center", color=colour, **beside)


def drivers(lookup: Lookup, output: str, *, case: str, ax: Axes) -> Axes:
    """Each input's share of the variance of an output."""
    found = lookup.drivers(case, output)[:MOST_DRIVERS]
    style.prepared(ax)
    for place, driver in enumerate(found):
        ax.barh(place, driver.share, 0.62, color=SKY, ec=BLUE, lw=0.5)
        ax.plot([driver.low, driver.high], [place, place], color=INK, lw=0.9)
    style.rows_axis(ax, [lookup.label(driver.input) for driver in found], 42)
    ax.set_xlim(min(0, *(driver.low for driver in found)), max(1, *(driver.high for driver in found)))
    style.percent_axis(ax.xaxis)
    name = words.within(lookup.label(output))
    ax.set_xlabel(style.text(f"Share of the variance of the {name}", 56), fontsize=style.SMALL)
    return ax
