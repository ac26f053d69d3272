"""The one reader of tables, for cases, fits and empirical data: it finds the header and the number format."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from fugunc import limits
from fugunc.errors import InputError, at
from fugunc.phrases import listed, printable, shown
from fugunc.problems import Place, Problem
from fugunc.reading import grids, merged_cells, numbers, text, unit_rows, workbooks
from fugunc.reading.cells import Cell, Rows, is_value
from fugunc.reading.cells import as_text as as_text
from fugunc.reading.cells import is_missing as is_missing
from fugunc.reading.grids import Grid

Accepts = Callable[[str], bool]  # of a header

_TOTALS = r"(grand |sub)?totals?|sum"
# A case may well be called "max", but a measurement is not.
_STATISTICS = (
    rf"{_TOTALS}|(arithm?\w*\.? ?|geo\w*\.? ?)?mean|average|median|min(imum)?|max(imum)?"
    r"|s\.?d\.?|st(an)?d\w*\.? ?dev\w*|cv"
)
_HEADER_WITHIN = 50  # rows


@dataclass(frozen=True)
class Source:
    path: Path
    sheet: str | None = None
    encoding: str | None = None


@dataclass
class Table:
    name: str
    headers: list[str]
    rows: Rows  # each at least as long as the header
    separator: str
    notices: list[Problem] = field(default_factory=list)
    keys: tuple[str, ...] = ()  # those of the scenario that name the table, such as ("cases",)

    @property
    def file_place(self) -> Place:
        return Place(self.name, self.keys, subject=self.name)

    def row_place(self, row: int) -> Place:
        return Place(self.place(row), self.keys, subject=self.name)

    def column_place(self, column: int) -> Place:
        header = self.headers[column]
        keys = (*self.keys, header) if self.keys else ()
        return Place(f"{self.name}, column {header or column + 1}", keys, subject=header)

    def cell_place(self, row: int, column: int, cell: Cell) -> Place:
        return replace(self.column_place(column), text=self.place(row, column, cell))

    def place(self, row: int, column: int | None = None, cell: Cell | None = None) -> str:
        where = f"{self.name}, row {row}"
        if column is None:
            return where
        return f"{where}, {self.headers[column]}" + ("" if cell is None else f" = {shown(as_text(cell))[1:-1]}")

    def check_row(self, cells: list[Cell], of_data: bool = False) -> None:
        if beyond := [as_text(cell) for cell in cells[len(self.headers) :] if cell != ""]:
            raise InputError(
                f"{shown(beyond[0])} stands beyond the last column",
                code="cell-without-column",
                remedy="give that column a header, or put quotation marks around a name or number that has a comma",
            )
        label = as_text(next(cell for cell in cells if cell != "")).lower().partition("(")[0].strip(": ")
        if re.fullmatch(_STATISTICS if of_data else _TOTALS, label):
            raise InputError(
                "this looks like a row of totals or statistics",
                code="summary-row",
                remedy="delete it, or rename it if it is data",
            )

    def marks(self, columns: Iterable[int]) -> dict[int, numbers.Marks]:
        """How to read 1,234 and 1.234 in each of the columns, from the other numbers in them."""
        seen = {column: numbers.evidence(cells[column] for _, cells in self.rows) for column in columns}
        everywhere = set().union(*seen.values())
        points, commas = "decimal ." in everywhere, "decimal ," in everywhere
        # Semicolons are the mark of a locale with decimal commas.
        continental = commas or (self.separator == ";" and len(self.headers) > 1)
        comma: numbers.Role = "decimal" if commas and not points and self.separator != "," else "unknown"
        point: numbers.Role = "decimal" if not continental or (points and not commas) else "unknown"
        marks = {
            column: numbers.Marks(
                "thousands" if "thousands ," in found and not commas else comma,
                "thousands" if "thousands ." in found and not points
                else "decimal" if found == {"decimal ."} else point,
            )
            for column, found in seen.items()
        }  # fmt: skip
        return {column: self._settled(column, seen[column], marks[column]) for column in seen}

    def _settled(self, column: int, found: set[str], marks: numbers.Marks) -> numbers.Marks:
        """A column's decimal mark makes the other mark a thousands separator, unless the file speaks against it."""
        for decimal, other, role in ((".", ",", marks.comma), (",", ".", marks.point)):
            if role != "unknown" or f"decimal {decimal}" not in found:
                continue
            doubtful = numbers.first_in_doubt((cells[column] for _, cells in self.rows), other)
            if doubtful and self._evidence.isdisjoint({f"decimal {other}", f"thousands {decimal}"}):
                mark = "point" if decimal == "." else "comma"
                cause = (
                    f"{doubtful} was read as {doubtful.replace(other, '')}, "
                    f"since other numbers in the column have a decimal {mark}"
                )
                notice = Problem("thousands-separator", cause).at(self.column_place(column))
                if notice not in self.notices:
                    self.notices.append(notice)
                if decimal == ".":
                    return replace(marks, comma="thousands", point="decimal")
                return replace(marks, comma="decimal", point="thousands")
        return marks

    @cached_property
    def _evidence(self) -> set[str]:
        return numbers.evidence(cell for _, cells in self.rows for cell in cells)


def squeezed(header: str) -> str:
    """
    >>> squeezed(" Log Kow"), squeezed("log_kow")
    ('logkow', 'logkow')
    """
    return re.sub(r"[\W_]", "", text.plain(header).casefold())


def read(source: Source, recognises: Accepts, decisive: Accepts | None = None, keys: tuple[str, ...] = ()) -> Table:
    """The header is the first row with the most cells that ``recognises`` accepts.

    Of several sheets, the one is read whose header has a cell that ``decisive`` accepts.
    ``keys`` are those of the scenario that name the table, for the places of its problems.
    """
    data = text.read_bytes(source.path, limits.TABLE_BYTES, keys)
    with at(Place(source.path.name, keys, subject=source.path.name)):
        return parse(data, source, recognises, decisive, keys)


def parse(
    data: bytes, source: Source, recognises: Accepts, decisive: Accepts | None = None, keys: tuple[str, ...] = ()
) -> Table:
    if workbooks.is_workbook(data):
        grid = _only_sheet(workbooks.read(data, source.sheet), recognises, decisive)
    else:
        grid = _from_text(data, source, recognises)
    notices = list(grid.notices)
    rows = [row for row in grid.rows if not _is_remark(row[1])]
    if not rows:
        raise InputError("the table is empty", code="empty-table", remedy="it needs a header row and a row of values")
    start = _header(Grid(rows), recognises)[1]
    top = merged_cells.header_rows(rows, start, grid.merged) if grid.merged else range(start, start + 1)
    body = rows[top.stop :]
    if grid.merged:
        headers = merged_cells.headers(rows[top.start : top.stop], body, grid.merged, recognises)
    else:
        headers = [as_text(cell) for cell in rows[start][1]]
    while not headers[-1]:
        headers.pop()
    if len(top) > 1:
        joined = listed(str(rows[index][0]) for index in top)
        notices.append(Problem("merged-header", f"merged cells join rows {joined} into one header"))
    if top.start:
        cause = f"row {rows[top.start][0]} is the header; what stands above it was not read"
        notices.append(Problem("rows-above-header", cause))
    if body and unit_rows.leads(body):
        headers, body = unit_rows.joined(headers, body), body[1:]
    if not body:
        raise InputError("there is a header but no row of values", code="empty-table", remedy="add one")
    if grid.separator and (short := [str(number) for number, cells in body if len(cells) < len(headers)]):
        cause = f"fewer cells than columns in row {listed(short, most=10)}; the last count as missing"
        notices.append(Problem("short-rows", cause))
    if grid.separator == ",":
        _mark_split_numbers(body, len(rows[start][1]))
    body = [(number, cells + [""] * (len(headers) - len(cells))) for number, cells in body]
    if repeated := merged_cells.fill(body, grid.merged, headers):
        blocks = listed(map(str, repeated), most=10)
        notices.append(Problem("merged-rows", f"a merged value holds for each of its rows: {blocks}"))
    table = Table(printable(source.path.name), headers, body, grid.separator, keys=keys)
    table.notices = [notice.at(table.file_place) for notice in notices]
    return table


def _from_text(data: bytes, source: Source, recognises: Accepts) -> Grid:
    content, guess = text.decode(data, source.encoding)
    notices = [guess] if guess else []
    if source.sheet is not None:
        notices.append(Problem("unused-sheet", f"not a workbook, so the sheet {shown(source.sheet)} selects nothing"))
    trials = [grids.from_text(content, each, whole=False) for each in grids.separators(content)]
    separator = max(trials, key=lambda trial: _header(trial, recognises)[0]).separator
    return replace(grids.from_text(content, separator), notices=notices)


def _mark_split_numbers(body: Rows, width: int) -> None:
    """An unquoted 1,234 pushes its row's cells along. Where the last was empty, only the row's length shows it."""
    usual = max(width, min(len(cells) for _, cells in body))
    for _, cells in body:
        if len(cells) > usual and re.search(r"(^|,)-?\d+,\d", ",".join(map(as_text, cells))):
            cells[-1] = cells[-1] or "(an empty cell)"


def _is_remark(cells: list[Cell]) -> bool:
    alone = all(cell == "" for cell in cells[1:])
    return alone and bool(re.match(r"(?i)#( |$)|```|sep=", as_text(cells[0])))


def _header(grid: Grid, recognises: Accepts) -> tuple[tuple[int, int], int]:
    """How well the best row serves as a header, and its place."""
    scores = []
    for _, cells in grid.rows[:_HEADER_WITHIN]:
        words = [cell for cell in cells if isinstance(cell, str) and re.search(r"[^\W\d_]", cell)]
        scores.append((sum(map(recognises, words)), len(words)))
    if not scores:
        return (0, 0), 0
    most = max(known for known, _ in scores)
    # Among rows that are known equally well, the first; but a title alone in its row is no header.
    tied = [place for place, (known, _) in enumerate(scores) if known == most]
    place = next((place for place in tied if scores[place][1] > 1), tied[0]) if most else tied[0]
    return scores[place], place


def _only_sheet(sheets: list[Grid], recognises: Accepts, decisive: Accepts | None) -> Grid:
    sheets = [sheet for sheet in sheets if sheet.rows]
    if len(sheets) < 2:
        return sheets[0] if sheets else Grid([])
    claims = [_claim(sheet, recognises, decisive) for sheet in sheets]
    best = max(claims)
    fitting = [sheet for sheet, claim in zip(sheets, claims, strict=True) if claim == best]
    if len(fitting) > 1 and best:
        names = [sheet.sheet for sheet in fitting]
        raise InputError(
            f"the sheets {listed(names)} could each be meant",
            code="sheet-needed",
            names=names,
            remedy=f"name one, with --sheet {shown(names[0])} or, in a scenario, sheet = {shown(names[0])}",
        )
    chosen = fitting[0]
    others = listed((sheet.sheet for sheet in sheets if sheet is not chosen), "or", most=10)
    notice = Problem("chosen-sheet", f"the sheet {chosen.sheet} was read, and not {others}")
    return replace(chosen, notices=[notice, *chosen.notices])


def _claim(sheet: Grid, recognises: Accepts, decisive: Accepts | None) -> int:
    """2 for a sheet that has what is sought, 1 for one that only names it, as a glossary does, and otherwise 0."""
    (known, _), start = _header(sheet, recognises)
    if decisive is None:
        return min(known, 2)
    top = merged_cells.header_rows(sheet.rows, start, sheet.merged)
    body = sheet.rows[top.stop :]
    headers = merged_cells.headers(sheet.rows[top.start : top.stop], body, sheet.merged, recognises)
    columns = [column for column, header in enumerate(headers) if header and decisive(header)]
    below = (cells[column] for _, cells in body for column in columns if column < len(cells))
    return 2 if any(is_value(cell) for cell in below) else min(len(columns), 1)
