"""The grid of many RQs, and the concentration up a food chain."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from fugunc.estimators.goal import MET, NOT_MET, TOO_CLOSE
from fugunc.report.figures import answer_rows, style
from fugunc.report.figures.answer import draw_rows
from fugunc.report.figures.sizes import GRID_HEADING_ROWS
from fugunc.report.figures.style import GREY, INK
from fugunc.report.lookup import Lookup
from fugunc.report.wildlife import grid_cells
from fugunc.report.wildlife.grid_cells import GridCell, GridPanel

_SIZE = 7
_NAMES = 0.2  # of the width, for the animals
# Dark, middling and white, so that they differ in grey print too.
_FILLS = {NOT_MET: "#9c3d00", TOO_CLOSE: "#f0b95a", MET: "white"}


def grid(lookup: Lookup, *, case: str, ax: Axes) -> Axes:
    """Each RQ by animal and food, shaded by its verdict."""
    panels = grid_cells.panels(lookup, case)
    width = (1 - _NAMES) / max(4, *(len(panel.columns) for panel in panels))
    top = 0.0
    for panel in panels:
        top += GRID_HEADING_ROWS
        _headings(ax, panel, top, width)
        for (row, column), cell in panel.cells.items():
            left = _NAMES + width * panel.columns.index(column)
            _cell(ax, lookup, cell, left, top + panel.rows.index(row), width)
        top += len(panel.rows)
    ax.set_xlim(0, 1.002)
    ax.set_ylim(top + 0.1, 0)
    ax.set_axis_off()
    style.legend_across(ax)
    return ax


def _headings(ax: Axes, panel: GridPanel, top: float, width: float) -> None:
    above: dict[str, Any] = {"va": "baseline", "fontsize": _SIZE, "linespacing": 1.0}
    ax.text(0, top - 0.25, _fitted(panel.title, _NAMES), weight="bold", **above)
    for place, column in enumerate(panel.columns):
        weight = "normal" if panel.title else "bold"
        ax.text(_NAMES + width * (place + 0.5), top - 0.25, _fitted(column, width), ha="center", weight=weight, **above)
    for place, row in enumerate(panel.rows):
        ax.text(0, top + place + 0.55, style.text(row, 24, 1), va="center", fontsize=_SIZE)


def _fitted(heading: str, width: float) -> str:
    """In two lines, for a share of the figure's width."""
    lines = heading.splitlines()
    return "\n".join(style.text(line, int(125 * width), 2 // len(lines)) for line in lines)


def _cell(ax: Axes, lookup: Lookup, cell: GridCell, left: float, top: float, width: float) -> None:
    row = cell.judged
    if row.counted:
        fill, label = _FILLS[row.verdict], f"Goal {lookup.call(row.case, row.verdict)}"
        label = "Too close to call" if row.verdict == TOO_CLOSE else label
    else:
        fill, label = style.PALE, "Not counted (in italics)"
    ax.add_patch(Rectangle((left, top), width, 1, fc=fill, ec=GREY, lw=0.4, label=label))
    look: dict[str, Any] = {
        "va": "center",
        "fontsize": _SIZE,
        "color": "white" if row.counted and row.verdict == NOT_MET else INK,
        "style": "normal" if row.counted else "italic",
    }
    ax.text(left + 0.04 * width, top + 0.55, cell.screening, **look)
    ax.text(left + 0.96 * width, top + 0.55, cell.chance, ha="right", **look)


def food_chain(lookup: Lookup, *, case: str, ax: Axes) -> Axes:
    """The concentration at each trophic level, the lowest level at the bottom."""
    return draw_rows(answer_rows.food_chain(lookup, case), ax)
