"""The heat map of second-order Sobol indices."""

import numpy as np
from matplotlib.axes import Axes

from fugunc.messages import words
from fugunc.report.figures import style
from fugunc.report.lookup import Lookup

_MOST_INPUTS = 7
_LEAST_FULL_COLOUR = 0.1  # so that noise around 0 never looks like a strong interaction


def interactions(lookup: Lookup, output: str, *, scale: str, case: str, ax: Axes, **level: float) -> Axes:
    """Each pair's index, for the inputs that interact most. One whose interval holds 0 is in brackets."""
    rows = lookup.interactions(case, output, scale, **level)
    strongest_first = sorted(rows, key=lambda row: -abs(row.s2))
    names = list(dict.fromkeys(name for row in strongest_first for name in (row.input, row.other)))[:_MOST_INPUTS]
    full_colour = max(strongest_first[0].s2, _LEAST_FULL_COLOUR)

    ax = style.prepared(ax)
    grid = np.full((len(names) - 1, len(names) - 1), np.nan)
    for row in rows:
        if row.input in names and row.other in names:
            across, below = sorted([names.index(row.input), names.index(row.other)])
            grid[below - 1, across] = row.s2
            text = f"({words.index(row.s2)})" if row.low <= 0 <= row.high else words.index(row.s2)
            colour = "white" if row.s2 > 0.62 * full_colour else style.INK
            ax.text(across, below - 1, text, ha="center", va="center", fontsize=8, color=colour, in_layout=False)

    edges = np.arange(len(names)) - 0.5
    ax.pcolormesh(edges, edges, grid, cmap="Blues", vmin=0, vmax=full_colour, edgecolors="white", lw=0.5)
    style.rows_axis(ax, [lookup.label(name) for name in names[1:]], 20, 2)
    labels = [style.text(lookup.label(name), 24, 1) for name in names[:-1]]
    ax.set_xticks(range(len(labels)), labels, rotation=30, ha="right", rotation_mode="anchor")
    ax.set_xlabel("Second-order Sobol index")
    ax.grid(False)
    ax.spines[:].set_visible(False)
    style.name_case(ax, lookup, case)
    return ax
