"""The cells of a text file or a sheet, before anything is known of their meaning."""

import csv
import io
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from fugunc.errors import InputError
from fugunc.messages.problems import Problem
from fugunc.reading.cells import Cell as Cell
from fugunc.reading.cells import Rows as Rows
from fugunc.reading.text import tidy


class Block(NamedTuple):
    """Its first and last rows, from 1, and columns, from 0."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"


@dataclass(frozen=True)
class Grid:
    rows: Rows
    separator: str = ""
    sheet: str = ""
    merged: list[Block] = field(default_factory=list)  # only the first cell of each holds its value
    notices: list[Problem] = field(default_factory=list)


def address(row: int, column: int) -> str:
    """
    >>> address(2, 0), address(7, 27)
    ('A2', 'AB7')
    """
    return f"{column_letters(column)}{row}"


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def separators(text: str) -> str:
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    # The comma last, so that a single column of decimal commas is not split.
    return declared[1] if declared and declared[1] != '"' else ";\t|,"


def from_text(text: str, separator: str, whole: bool = True) -> Grid:
    lines = io.StringIO(text if whole else text[:200_000])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    rows: Rows = []
    try:
        for number, cells in enumerate(reader, 1):
            if whole and any(cell.count("\n") and text.endswith(cell.replace('"', '""')) for cell in cells[-1:]):
                raise InputError(
                    f'row {number} opens a quotation mark (") that is never closed',
                    code="unclosed-quote",
                    remedy="close it",
                )
            rows.append((number, [tidy(cell) for cell in cells]))
    except csv.Error:
        if whole:
            raise InputError(
                f"row {len(rows) + 1} has a cell that never ends", code="unclosed-quote", remedy='look for a stray "'
            ) from None
    return Grid(filled(rows), separator)


def filled(rows: Rows) -> Rows:
    return [(number, cells) for number, cells in rows if any(cell != "" for cell in cells)]


def used_columns(rows: Rows) -> set[int]:
    used: set[int] = set()
    for _, cells in rows:
        used.update(column for column, cell in enumerate(cells) if cell != "")
    return used
