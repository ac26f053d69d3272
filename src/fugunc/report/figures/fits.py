"""Fitted distributions over their data."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fugunc.distributions.averaging import AnyFit, Average
from fugunc.distributions.fitting import Censored
from fugunc.report.figures import style

_SERIES = [*style.SERIES, (style.ORANGE, (0, (8, 2))), (style.SKY, (0, (2, 1)))]


def save(fits: Sequence[AnyFit], data: Censored, label: str, stem: Path) -> None:
    low, high = data.low, data.high
    shown = np.where(np.isinf(low), high, np.where(np.isinf(high), low, low / 2 + high / 2))
    share = (shown.argsort(kind="stable").argsort() + 0.5) / len(shown)
    with style.own_settings():
        figure, (ax,) = style.blank(4.0)
        style.prepared(ax)
        if style.scale(ax, "x", shown):
            values = np.geomspace(shown.min() / 4, shown.max() * 4, 300)
        else:
            values = np.linspace(shown.min() - np.ptp(shown) / 4, shown.max() + np.ptp(shown) / 4, 300)
        for fit, (colour, dashes) in zip(fits, _SERIES, strict=False):
            ax.plot(values, fit.marginal.cdf(values), color=colour, ls=dashes, lw=1.3, label=fit.family)
        if len(fits) > 1:
            average = Average(fits)
            ax.plot(
                values,
                average.marginal.cdf(values),
                color=style.GREY,
                alpha=0.4,
                lw=5,
                zorder=1.8,
                label=average.family,
            )
        kinds = {
            ("o", "Value"): low == high,
            (">", "Above this"): np.isinf(high),
            ("<", "Below this"): np.isinf(low),
            ("s", "Middle of a range"): np.isfinite(high - low) & (low < high),
        }
        for (marker, name), these in kinds.items():
            if these.any():
                ax.plot(shown[these], share[these], marker, color=style.INK, mfc="white", ms=4.5, label=name)
        ax.set(xlabel=style.text(label), ylabel="Share at or below", ylim=(0, 1))
        ax.grid(color=style.PALE)
        style.percent_axis(ax.yaxis)
        style.legend(ax, 3)
        style.save(figure, stem)
