"""Writes CSV in which text stays text."""

import csv
import math
from collections.abc import Iterable, Sequence
from typing import TextIO

Cell = str | float
_FORMULA_STARTS = ("=", "+", "-", "@")


def _cell(value: Cell) -> str:
    if isinstance(value, str):
        # A spreadsheet would compute such a cell; the apostrophe is its own mark for text.
        return f"'{value}" if value.startswith(_FORMULA_STARTS) else value
    return f"{value:.10g}" if math.isfinite(value) else ""


def write_csv(file: TextIO, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(_cell, row) for row in rows)
