"""One quantity before and after calibration, with its measurements if it has any."""

import numpy as np
from matplotlib.axes import Axes

from fugunc.report.calibration import BeforeAndAfter
from fugunc.report.figures import style


def panel(shown: BeforeAndAfter, ax: Axes) -> None:
    labels = ["Before", "After"]
    extent = []
    for place, (each, colour) in enumerate([(shown.before, style.PALE), (shown.after, style.SKY)]):
        ax.barh(place, each.p95 - each.p5, left=each.p5, height=0.55, color=colour, edgecolor=style.GREY, lw=0.6)
        ax.vlines(each.p50, place - 0.275, place + 0.275, color=style.INK, lw=1.5)
        extent += [each.p5, each.p95]
    if shown.observed:
        values, nondetects = np.array(shown.observed.values), np.array(shown.observed.nondetects)
        for marker, these in (("o", values[~nondetects]), ("<", values[nondetects])):
            ax.plot(these, np.full(len(these), len(labels)), marker, color=style.INK, mfc="none", ms=5)
        labels.append("Measured")
        extent += shown.observed.values
    ax.use_sticky_edges = False
    style.scale(ax, "x", extent)
    style.fewer_ticks(ax)
    style.rows_axis(ax, labels)
    ax.set_title(style.text(shown.title, 38), loc="left", fontsize=style.SMALL)
