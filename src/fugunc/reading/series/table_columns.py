"""A table's cells by column. The reader of tables finds the header; a long, regular body is split at once."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from fugunc.errors import InputError, at
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Array
from fugunc.reading import tables
from fugunc.reading.cells import Cell, as_text
from fugunc.reading.measurements.data_headers import name_and_unit, names_column
from fugunc.reading.series import fortran, values, written_dates
from fugunc.reading.series.columns import Offer
from fugunc.reading.series.daily import SeriesRequest

_HEAD = 100  # lines: the header, and enough rows to tell a row of units from one of values
_SAMPLE = 200  # rows


@dataclass(frozen=True)
class TableColumns:
    table: tables.Table  # its rows may be only the first
    numbers: Sequence[int]  # of the rows
    cells: Sequence[Sequence[Cell]]  # by column, and as many as the longest row has
    last_lines: str = ""  # of a text file

    def place(self, day: int) -> str:
        return f"{'line' if self.table.separator else 'row'} {self.numbers[day]}"

    def texts(self, column: int) -> list[str]:
        return [cell if isinstance(cell, str) else as_text(cell) for cell in self.cells[column]]

    def check_rows(self, remarks: list[Problem]) -> None:
        self._check_last_line(remarks)
        for beyond in self.cells[len(self.table.headers) :]:
            if (day := next((day for day, cell in enumerate(beyond) if cell != ""), None)) is not None:
                with at(self.place(day)):
                    self.table.check_row([column[day] for column in self.cells])

    def _check_last_line(self, remarks: list[Problem]) -> None:
        separator, is_ended = self.table.separator, self.last_lines.endswith("\n")
        *before, last = self.last_lines.rstrip("\n").split("\n")[-min(len(self.numbers), 30) :]
        if not before or not separator:
            return
        *endings, ending = (line.rpartition(separator)[2].strip() for line in (*before, last))
        lost_digits = _exponent_digits(ending) < min(map(_exponent_digits, endings)) and bool(ending.strip("0.,"))
        if is_ended:
            if lost_digits and "e" in ending.lower() and fortran.begins_like(ending, endings[-1]):
                raise InputError.of([fortran.CUT.at(self.place(-1))])
            return
        lost_cells = last.count(separator) < min(line.count(separator) for line in before)
        if lost_cells or lost_digits or re.search(r"\d[eE](-0?|\+)?$", ending):
            cut = replace(fortran.CUT, remedy=f"{fortran.CUT.remedy}, or end the line if it is whole")
            raise InputError.of([cut.at(self.place(-1))])
        if len(ending) < min(map(len, endings)):
            remarks.append(
                Problem(
                    "file-may-be-cut",
                    f"{self.place(-1)} is short and has no line end",
                    "check that the file was not cut there",
                )
            )

    def values(self, offer: Offer, remarks: list[Problem]) -> Array:
        cells = self.cells[offer.place]
        if self.table.separator:
            # Where a spread of rows settles the decimal mark and no cell has the other mark, no cell is in doubt.
            marks = self._with_rows(len(cells) // _SAMPLE + 1).marks([offer.place])[offer.place]
            texts = self.texts(offer.place)
            joined = "\n".join(texts)
            found = None
            if "," not in joined and (marks.point == "decimal" or "." not in joined):
                found = values.plain(texts)
            elif "." not in joined and marks.comma == "decimal":
                found = values.plain([cell.replace(",", ".") for cell in texts])
            if found is not None:
                return found
        whole = self._with_rows(1)
        marks = whole.marks([offer.place])[offer.place]
        column = f"column {whole.headers[offer.place] or offer.place + 1}"
        remarks += [_without_file(notice).at(column) for notice in whole.notices]
        return values.one_by_one(cells, offer.name, self.place, marks)

    def _with_rows(self, step: int) -> tables.Table:
        days = range(0, len(self.numbers), step)
        rows = [(self.numbers[day], [column[day] for column in self.cells]) for day in days]
        return replace(self.table, rows=rows, notices=[])


def _exponent_digits(cell: str) -> int:
    match = re.search(r"\d[eE][+-]?(\d+)$", cell)
    return len(match[1]) if match else 0


def from_workbook(data: bytes, source: tables.Source, request: SeriesRequest, remarks: list[Problem]) -> TableColumns:
    return _by_column(_parse(data, source, request), remarks)


def from_text(content: str, source: tables.Source, request: SeriesRequest, remarks: list[Problem]) -> TableColumns:
    source = tables.Source(source.path, encoding="utf-8")
    found = _regular(content, source, request, remarks)
    if found is None:
        found = _by_column(_parse(content.encode(), source, request), remarks)
    return replace(found, last_lines=content[-20_000:])


def _parse(data: bytes, source: tables.Source, request: SeriesRequest) -> tables.Table:
    return tables.parse(data, source, partial(_is_header, request=request), written_dates.is_header)


def _is_header(cell: str, request: SeriesRequest) -> bool:
    named = any(names_column(name, cell) for name in (request.column, request.default_column) if name)
    return named or written_dates.is_header(cell) or "g/" in name_and_unit(cell)[1]


def _by_column(table: tables.Table, remarks: list[Problem]) -> TableColumns:
    remarks += map(_without_file, table.notices)
    width = len(table.headers)
    # What stands beyond the last column is gathered in one more.
    beyond = [next((cell for cell in cells[width:] if cell != ""), "") for _, cells in table.rows]
    columns = [[cells[column] for _, cells in table.rows] for column in range(width)]
    return TableColumns(table, [number for number, _ in table.rows], [*columns, beyond])


def _without_file(notice: Problem) -> Problem:
    """Without its outermost place, which names the file: the reader of series adds that to every remark."""
    return replace(notice, places=notice.places[1:])


def _regular(
    content: str, source: tables.Source, request: SeriesRequest, remarks: list[Problem]
) -> TableColumns | None:
    """None unless the table is long, and each line of its body is a row of plain text that fills the header."""
    *head, rest = content.split("\n", _HEAD)
    if len(head) < _HEAD or not rest.isascii():
        return None
    try:
        table = _parse("\n".join([*head, ""]).encode(), source, request)
    except InputError:
        return None
    first, width = table.rows[0][0], len(table.rows[0][1])
    body = "\n".join([*head[first - 1 :], rest]).rstrip("\n")
    if any(line.count('"') % 2 for line in head) or not body.isascii() or "#" in body:
        return None
    cells: list[str] = []
    try:
        for row in csv.reader(io.StringIO(body), delimiter=table.separator, skipinitialspace=True):
            if len(row) != width or not any(row):
                return None
            cells += row
    except csv.Error:
        return None
    days = len(cells) // width
    if days != body.count("\n") + 1:
        return None
    remarks += map(_without_file, table.notices)
    columns = [list(map(str.strip, cells[column::width])) for column in range(width)]
    return TableColumns(table, range(first, first + days), columns)
