"""A daily series, with its yearly maxima and their return value."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes

from fugunc.distributions import yearly_maxima
from fugunc.messages import words
from fugunc.models.declaration import Array
from fugunc.report.figures import style

MOST_PANELS = 8


class Panel(NamedTuple):
    name: str
    unit: str
    daily: Array


def save(panels: Sequence[Panel], start: date, period: float, label: str, stem: Path) -> None:
    """``label`` names the return value."""
    panels = panels[:MOST_PANELS]
    with style.own_settings():
        figure, axes = style.blank(0.9 + 2.2 * len(panels), len(panels))
        for ax, panel in zip(axes, panels, strict=True):
            _draw(style.prepared(ax), panel, start, period, label)
        style.legend(axes[-1], 3)
        style.save(figure, stem)


def _draw(ax: Axes, panel: Panel, start: date, period: float, label: str) -> None:
    daily = panel.daily
    days = np.datetime64(start, "D") + np.arange(len(daily))
    firsts = [(first - start).days for first in yearly_maxima.year_starts(start, len(daily))]
    peaks = [first + int(daily[first:end].argmax()) for first, end in pairwise([*firsts, len(daily)])]
    value = yearly_maxima.return_value(daily[peaks], period)
    ax.plot(days, daily, color=style.BLUE, lw=0.7, label="Daily value")
    ax.plot(days[peaks], daily[peaks], "o", color=style.INK, mfc="white", ms=4, clip_on=False, label="Yearly maximum")
    ax.axhline(value, color=style.VERMILION, ls="--", lw=1.1, label=label)
    title = f"{style.text(panel.name, 50, 1)}\n{label}: {words.number(value, 4)} {panel.unit}"
    ax.set_title(title, loc="left", fontsize=10)
    ax.set(ylabel=panel.unit, ylim=(0, 1.08 * daily.max() or 1), xlim=(days[0], days[-1] + np.timedelta64(1, "D")))
    ax.yaxis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(ticker.FuncFormatter(lambda tick, _: words.exact(tick)))
    locator = dates.AutoDateLocator(minticks=3, maxticks=8)  # type: ignore[no-untyped-call]
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    ax.grid(axis="y", color=style.PALE)
