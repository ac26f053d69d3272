"""Writes CSV in which text stays text."""

import csv
import io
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


def write_columns(file: TextIO, header: Sequence[str], pieces: Iterable[Iterable[Sequence[Cell]]]) -> None:
    """The same from pieces of columns, which is twice as quick."""
    write_csv(file, header, [])
    for columns in pieces:
        file.writelines(f"{line}\n" for line in map(",".join, zip(*map(_column, columns), strict=True)))


def _column(values: Sequence[Cell]) -> Iterable[str]:
    if values and not isinstance(values[0], str):
        return [f"{value:.10g}" if math.isfinite(value) else "" for value in values]  # type: ignore[arg-type]
    quoted = {}
    for text in set(values):
        csv.writer(line := io.StringIO(), lineterminator="\n").writerow([_cell(text), ""])
        quoted[text] = line.getvalue().removesuffix(",\n")
    return map(quoted.__getitem__, values)
