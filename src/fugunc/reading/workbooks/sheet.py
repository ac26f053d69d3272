"""What the three formats have in common: a sheet, its special cells, and what to say of them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fugunc import limits
from fugunc.errors import InputError
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.reading.cells import Cell, NoNumber, NoValue, Percentage, Rows, failed_formula
from fugunc.reading.grids import Block, Grid, address, column_letters, filled, used_columns
from fugunc.reading.workbooks import superscripts
from fugunc.reading.workbooks.superscripts import TextRun

LAST_COLUMN = 16_384
Wanted = Callable[[str, bool], bool]  # of a sheet's name, and whether it is visible


@dataclass
class Sheet:
    """Rows count from 1, as they are shown, and columns from 0."""

    name: str
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Block] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)
    _footnoted: list[str] = field(default_factory=list)
    _size: int = 0

    def add_rows(self, rows: range, cells: Mapping[int, Cell], hidden: bool = False) -> None:
        """Rows that are alike, with their cells by column. A row ends with its last content."""
        width = max((column + 1 for column, cell in cells.items() if cell != ""), default=0)
        if not width:
            return
        self._size += width * len(rows)
        if self._size > limits.TABLE_CELLS:
            raise InputError(
                f"more than the limit of {limits.TABLE_CELLS:,} cells", code="over-limit", remedy="split it"
            )
        whole: list[Cell] = [""] * width
        for column, cell in cells.items():
            if cell != "":
                whole[column] = cell
        for row in rows:
            self.rows[row] = whole.copy()
        if hidden:
            self.hidden_rows.update(rows)

    def text(self, row: int, column: int, runs: Sequence[TextRun]) -> str:
        text, had_footnote = superscripts.read(runs)
        if had_footnote:
            self._footnoted.append(address(row, column))
        return text

    def grid(self) -> Grid:
        self._clear_covered_cells()
        rows = filled(list(self.rows.items()))
        notices = [*self.notices, *self._hidden_notices(rows), *self._cell_notices(rows)]
        return Grid(rows, sheet=self.name, merged=self._merged_among(rows), notices=notices)

    def _merged_among(self, rows: Rows) -> list[Block]:
        """Empty cells that are merged below or to the right of all content say nothing about the table."""
        if not rows or not self.merged:
            return []
        last_row, _ = rows[-1]
        last_column = max(used_columns(rows))
        return [block for block in self.merged if block.top <= last_row and block.left <= last_column]

    def _hidden_notices(self, rows: Rows) -> Iterator[Problem]:
        if hidden := [row for row, _ in rows if row in self.hidden_rows]:
            verb = "is" if len(hidden) == 1 else "are"
            which = named("row", _spans(hidden), amount=len(hidden))
            cause = f"{which} {verb} hidden or filtered out, but read like the others"
            yield Problem("hidden-rows", cause, "to leave a row out, delete it")
        if columns := sorted(used_columns(rows) & self.hidden_columns):
            verb = "is" if len(columns) == 1 else "are"
            which = named("column", [column_letters(column) for column in columns])
            yield Problem("hidden-columns", f"{which} {verb} hidden, but treated like the others")

    def _cell_notices(self, rows: Rows) -> Iterator[Problem]:
        if self._footnoted:
            which = named("cell", self._footnoted)
            yield Problem("footnote-mark", f"the raised mark in {which} was taken for a footnote and left out")
        failed = []
        for row, cells in rows:
            failed += [address(row, column) for column, cell in enumerate(cells) if isinstance(cell, NoValue)]
        if failed:
            yield Problem("failed-formula", f"a formula failed or was never computed in {named('cell', failed)}")

    def _clear_covered_cells(self) -> None:
        """Merging may leave old values behind the one that is shown."""
        numbers = list(self.rows)
        for block in self.merged:
            for row in numbers[bisect_left(numbers, block.top) : bisect_right(numbers, block.bottom)]:
                cells = self.rows[row]
                for column in range(block.left + (row == block.top), min(block.right + 1, len(cells))):
                    cells[column] = ""


def named(noun: str, names: Sequence[str], amount: int = 0) -> str:
    """``amount`` is needed where a name stands for several, as "7 to 11" does."""
    plural = "" if (amount or len(names)) == 1 else "s"
    return f"{noun}{plural} {listed(names, most=20)}"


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
    names = []
    for span in spans:
        if len(span) > 4:
            names.append(f"{span[0]} to {span[-1]}")
        else:
            names.extend(map(str, span))
    return names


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
    problem = Problem(
        "date-as-number",
        "the cell holds a date or a time, as when a spreadsheet turns 1.5 into 1 May",
        "format it as a number, and type the value again",
    )
    return NoNumber(f"({value})", problem)


def truth(value: bool) -> NoNumber:
    return NoNumber(f"({value})", Problem("not-a-number", "the cell holds TRUE or FALSE", "give a number"))


def error(code: str) -> str:
    return code if code == "#N/A" else failed_formula(code)  # a spreadsheet's own way to say "missing"


def uncomputed(formula: str) -> NoValue:
    problem = Problem(
        "uncomputed-formula",
        "the formula was never computed",
        "open the workbook in a spreadsheet program, recalculate it and save it",
    )
    return NoValue(f"(a formula, ={formula})" if formula else "(a formula)", problem)
