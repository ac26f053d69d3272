"""Shares the width of the page among a table's columns, so that few lines wrap. Lengths are in points."""

import unicodedata
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fugunc.report.blocks import TableBlock

# As in styles.xml.
_FONT_SIZE = 8.5
_CELL_MARGINS = 8.0

_BOLD = 1.08
_STAND_IN = 1.13  # where there is no Arial, a wider font takes its place, and a number must still not break
_SLACK = 1.0
_LONGEST_WORD = 130.0  # a longer word, such as a path, is broken and leaves room for the other columns
_LONGEST_NUMBER = 90.0  # with its unit
_LONGEST_LABEL = 150.0  # half of it; longer text is a sentence, which may take more lines
_NARROW = 24.0
_STEP = 1.0


def _ems(character: str) -> float:
    """About its width in Arial."""
    if character in " .,:;'!|/[]()-fijlrtI":
        return 0.3
    if character in "mwMW%@…" or unicodedata.east_asian_width(character) in "WF":
        return 0.95
    return 0.72 if character.isupper() else 0.57


def _width(text: str, weight: float = 1.0) -> float:
    return sum(map(_ems, text)) * weight * _STAND_IN * _FONT_SIZE + _CELL_MARGINS + _SLACK


def _on_two_lines(text: str, weight: float = 1.0) -> float:
    """The least width at which it takes no more than two lines."""
    words = text.split()
    halves = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words) + 1)]
    return min(max(_width(first, weight), _width(second, weight)) for first, second in halves)


class _Needs(NamedTuple):
    floors: list[float]  # the most pressing first
    lines: NDArray[np.float64]  # the width of each line of the column, were it not wrapped


def _needs(table: TableBlock, place: int) -> _Needs:
    column, cells = table.columns[place], [row[place] for row in table.rows]
    lines = [_width(line) for cell in cells for line in cell.split("\n")]
    words = [_width(word) for cell in cells for word in cell.split()]
    whole_words = min(max([_NARROW, *words, *(_width(word, _BOLD) for word in column.title.split())]), _LONGEST_WORD)
    # Stacked numbers are read across to the verdicts beside them, so a wrap would pair them wrongly.
    never_wraps = column.of_verdicts or (column.of_numbers and len(lines) > len(cells))
    whole_numbers = min(max(lines), _LONGEST_NUMBER) if column.of_numbers else 0.0
    labels = {line for cell in cells for line in cell.split("\n") if _width(line) <= 2 * _LONGEST_LABEL}
    whole_labels = max(map(_on_two_lines, labels), default=0.0)
    floors = [
        max(lines) if never_wraps else _NARROW,
        whole_words,
        whole_labels if place == 0 else 0.0,  # the first column names the rows
        whole_numbers,
        min(_on_two_lines(column.title, _BOLD), _LONGEST_LABEL),
        whole_labels,
    ]
    return _Needs(floors, np.array([_width(column.title, _BOLD), *lines]))


def column_widths(table: TableBlock, total: float) -> list[float]:
    needs = [_needs(table, place) for place in range(len(table.columns))]
    floors = np.array([need.floors for need in needs]).T
    widths = floors[0].copy()
    while widths.sum() + _STEP <= total:
        unmet = next((widths < floor for floor in floors if any(widths < floor)), None)
        if unmet is not None:
            widths[np.argmin(np.where(unmet, widths, np.inf))] += _STEP
        elif any(saved := [_lines_saved(need.lines, width) for need, width in zip(needs, widths, strict=True)]):
            widths[np.argmax(saved)] += _STEP
        else:
            break
    return list(widths * total / widths.sum())


def _lines_saved(lines: NDArray[np.float64], width: float) -> float:
    """How fast a column's text gets shorter as it widens: a line that wraps takes about its length / width lines."""
    return float(lines[lines > width].sum() / width**2)
