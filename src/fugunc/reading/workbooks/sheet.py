"""What the three formats have in common: a sheet, its special cells, and what to say of them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from fugunc import limits
from fugunc.errors import InputError
from fugunc.phrases import listed
from fugunc.reading.cells import Cell, NoNumber, NoValue, Percentage, failed_formula
from fugunc.reading.grids import Block, Grid, address, column_letters, filled
from fugunc.reading.workbooks import superscripts
from fugunc.reading.workbooks.superscripts import TextRun

Wanted = Callable[[str, bool], bool]  # of a sheet's name, and whether it is visible


@dataclass
class Sheet:
    """Rows count from 1, as they are shown, and columns from 0."""

    name: str
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Block] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    _footnoted: list[str] = field(default_factory=list)
    _size: int = 0

    def add_row(self, row: int, cells: list[Cell]) -> None:
        self._size += len(cells) + 1
        if self._size > limits.TABLE_CELLS:
            raise InputError(f"more than the limit of {limits.TABLE_CELLS:,} cells; split it")
        if any(cell != "" for cell in cells):
            self.rows[row] = cells

    def text(self, row: int, column: int, runs: Sequence[TextRun]) -> str:
        text, had_footnote = superscripts.read(runs)
        if had_footnote:
            self._footnoted.append(address(row, column))
        return text

    def grid(self) -> Grid:
        self._clear_covered_cells()
        rows = filled(list(self.rows.items()))
        used = {column for _, cells in rows for column, cell in enumerate(cells) if cell != ""}
        failed = [address(r, c) for r, cells in rows for c, cell in enumerate(cells) if isinstance(cell, NoValue)]
        notices = list(self.notices)
        if hidden := [row for row, _ in rows if row in self.hidden_rows]:
            notices.append(
                f"{named('row', _spans(hidden), len(hidden))} {'is' if len(hidden) == 1 else 'are'} hidden or filtered "
                "out, but read like the others; to leave a row out, delete it"
            )
        if letters := [column_letters(column) for column in sorted(used & self.hidden_columns)]:
            notices.append(
                f"{named('column', letters)} {'is' if len(letters) == 1 else 'are'} hidden, but treated like the others"
            )
        if self._footnoted:
            notices.append(f"the raised mark in {named('cell', self._footnoted)} was taken for a footnote and left out")
        if failed:
            notices.append(f"a formula failed or was never computed in {named('cell', failed)}")
        return Grid(rows, sheet=self.name, merged=self.merged, notices=notices)

    def _clear_covered_cells(self) -> None:
        """Merging may leave old values behind the one that is shown."""
        numbers = list(self.rows)
        for block in self.merged:
            for row in numbers[bisect_left(numbers, block.top) : bisect_right(numbers, block.bottom)]:
                cells = self.rows[row]
                for column in range(block.left + (row == block.top), min(block.right + 1, len(cells))):
                    cells[column] = ""


def named(noun: str, names: Sequence[str], amount: int = 0) -> str:
    return f"{noun if (amount or len(names)) == 1 else f'{noun}s'} {listed(names, most=20)}"


def _spans(rows: Iterable[int]) -> list[str]:
    """
    >>> _spans([2, 3, 7, 8, 9, 10, 11])
    ['2', '3', '7 to 11']
    """
    spans: list[list[int]] = []
    for row in rows:
        if spans and spans[-1][-1] == row - 1:
            spans[-1].append(row)
        else:
            spans.append([row])
    return [name for span in spans for name in ([f"{span[0]} to {span[-1]}"] if len(span) > 4 else map(str, span))]


def number(value: float, number_format: str) -> Cell:
    if "%" not in number_format:
        return float(value)
    if "%" in re.sub(r'"[^"]*"|[\\_*].|\[.*?\]', "", number_format):
        return percentage(value * 100)
    # A % in quotation marks is shown, but does not scale the number.
    return percentage(value) if re.search(r'" ?% ?"|\\%', number_format) else float(value)


def percentage(shown: float) -> Percentage:
    digits = f"{shown:.15g}"
    # A fourth decimal, so that 1.234 cannot be taken for 1234.
    return Percentage(f"{digits}0 %" if re.search(r"\.\d{3}$", digits) else f"{digits} %")


def date(value: object) -> NoNumber:
    return NoNumber(
        f"({value})",
        "the cell holds a date or a time, as when a spreadsheet turns 1.5 into 1 May; "
        "format it as a number, and type the value again",
    )


def truth(value: bool) -> NoNumber:
    return NoNumber(f"({value})", "the cell holds TRUE or FALSE; give a number")


def error(code: str) -> str:
    return code if code == "#N/A" else failed_formula(code)  # a spreadsheet's own way to say "missing"


def uncomputed(formula: str) -> NoValue:
    return NoValue(
        f"(a formula, ={formula})" if formula else "(a formula)",
        "the formula was never computed; open the workbook in a spreadsheet program, recalculate it and save it",
    )
