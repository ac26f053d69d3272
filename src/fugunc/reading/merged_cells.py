"""Merged cells: headers of several rows, and values that hold for several rows."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable

from fugunc.messages.problems import Problem
from fugunc.reading.cells import Cell, NoNumber, Row, Rows, as_text, is_value, starts_as_number
from fugunc.reading.grids import Block, used_columns
from fugunc.reading.text import label_and_unit
from fugunc.reading.unit_rows import is_unit


def header_rows(rows: Rows, best: int, merged: list[Block]) -> range:
    """The indices of the rows that merged cells tie to the row at ``best``."""
    first = last = best
    while first > 0 and _are_tied(rows[first - 1], rows[first], merged):
        first -= 1
    while last + 1 < len(rows) and _are_tied(rows[last], rows[last + 1], merged):
        # Numbers, such as durations, are part of a header only where both kinds of merging say so.
        beside = _reaches(rows[first][0], rows[last + 1][0], merged)
        if any(map(is_value, rows[last + 1][1])) and not (beside and _groups(rows[last], rows[last + 1], merged)):
            break
        last += 1
    return range(first, last + 1)


def _reaches(upper: int, lower: int, merged: list[Block]) -> bool:
    return any(block.top <= upper and lower <= block.bottom for block in merged)


def _are_tied(upper: Row, lower: Row, merged: list[Block]) -> bool:
    return _reaches(upper[0], lower[0], merged) or _groups(upper, lower, merged)


def _groups(upper: Row, lower: Row, merged: list[Block]) -> bool:
    """Whether a cell of the upper row stands over several of the lower."""
    above = sorted(used_columns([upper]))
    below = sorted(used_columns([lower]))
    if len(above) == 1 and above[0] <= below[0]:
        return False  # a title
    for block in merged:
        if block.bottom == lower[0] - 1 and block.left in above:
            covered = [column for column in below if block.left <= column <= block.right]
            if len(covered) > 1:
                return True
    return False


def headers(rows: Rows, body: Rows, merged: list[Block], recognises: Callable[[str], bool]) -> list[str]:
    """One header for each column. A merged one stands over each of its columns that holds anything."""
    used = used_columns([*rows, *body])
    parts: list[list[str]] = [[] for _ in range(max(used) + 1)]
    for number, cells in rows:
        ends = {block.left: block.right for block in merged if block.top == number}
        for left, cell in enumerate(cells):
            for column in range(left, ends.get(left, left) + 1):
                if cell != "" and column in used:
                    parts[column].append(as_text(cell))
    numeric: set[int] = set()
    for _, cells in body:
        numeric.update(column for column, cell in enumerate(cells) if is_value(cell))
    found = []
    for column, stacked in enumerate(parts):
        if len(stacked) > 1 and column not in numeric and not is_unit(stacked[-1]):
            # A column of species, units or signs is known by its own header, without its group's.
            found.append(stacked[-1])
        else:
            found.append(_one_header(stacked, recognises))
    return found


def _one_header(parts: list[str], recognises: Callable[[str], bool]) -> str:
    """
    >>> _one_header(["DT50 (d)", "soil"], bool), _one_header(["Sorption", "Koc", "L/kg"], lambda h: h[0] == "K")
    ('DT50 soil (d)', 'Koc (L/kg)')
    """
    if len(parts) < 2:
        return "".join(parts)
    labels, units = [], []
    for index, part in enumerate(parts):
        label, unit = label_and_unit(part)
        if index and is_unit(part) and not (label and unit) and not recognises(part):
            label, unit = "", unit or part
        elif not is_unit(unit):
            label, unit = part, ""
        if label:
            labels.append(label)
        if unit:
            units.append(unit)
    ending = f" ({units[-1]})" if units else ""
    # A group's title may be left out, unless it says that the values are logarithms.
    starts = [start for start in range(len(labels)) if not re.search(r"(?i)\b(log|ln\b)", " ".join(labels[:start]))]
    choices = [" ".join(labels[start:]) + ending for start in starts] or [" ".join(parts)]
    return next(filter(recognises, choices), choices[0])


def fill(body: Rows, merged: list[Block], headers: list[str]) -> list[Block]:
    """Gives a merged value to each of its rows, and returns the blocks where that was done."""
    numbers = [number for number, _ in body]
    width = len(headers)
    repeated = []
    for block in merged:
        rows = body[bisect_left(numbers, block.top) : bisect_right(numbers, block.bottom)]
        if not rows or rows[0][0] != block.top or block.left >= width:
            continue
        _, top_cells = rows[0]
        value = top_cells[block.left]
        if value == "":
            continue
        beside: Cell = ""
        if starts_as_number(value):
            problem = Problem(
                "merged-value",
                f"{block} is one cell across several columns",
                "unmerge it, and give each column its own value",
            )
            beside = NoNumber(f"(merged, {as_text(value)})", problem)
        for _, cells in rows:
            cells[block.left] = value
            for column in range(block.left + 1, min(block.right + 1, width)):
                cells[column] = beside if headers[column] else ""
        if len(rows) > 1:
            repeated.append(block)
    return repeated
