"""How much a figure shows, and the room that takes."""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # it imports SciPy, which `fugunc --help` does without
    from fugunc.distributions.species_sensitivity import SpeciesSensitivity

WIDTH = 5.0  # inches: legible on a phone
PAGE_WIDTH = 6.5  # of the figures of the first page and the body
MOST_ANSWER_ROWS = 15  # legible in the room that the first page has
MOST_GRID_ROWS = 36  # in a figure that still fits a page
MOST_GRID_COLUMNS = 6
GRID_HEADING_ROWS = 2  # the height of a panel's headings, in rows
MOST_DRIVERS = 8
MOST_INPUTS = 12
MOST_SPECIES_NAMED = 45  # in a figure that still fits a page
MOST_GROUPS = 10  # of species, each with a marker of its own
LONGEST_STEM = 48  # of a file's name; Windows allows a whole path 260 characters


def rows_height(rows: int, each: float = 0.24) -> float:
    """In inches."""
    return 1.5 + each * max(rows, 2)


def answer_height(rows: int) -> float:
    """In inches. It shares the first page with the verdict."""
    return min(1.2 + 0.28 * rows, 3.2)


def grid_height(panels: int, rows: int) -> float:
    """In inches, with the legend."""
    return 0.4 + 0.15 * (rows + GRID_HEADING_ROWS * panels)


def species_height(found: "SpeciesSensitivity") -> float:
    """In inches: a line for each name, and below them the axis and a legend in two columns."""
    names = min(len(found.values), MOST_SPECIES_NAMED) if found.is_named else 0
    groups = min(len({each.group for each in found.values}), MOST_GROUPS)
    return max(0.125 * names, 2.6) + 1.4 + 0.2 * math.ceil(groups / 2)
