"""The one reader of tables, for cases, fits and empirical data: it finds the header and the number format."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from fugunc import limits
from fugunc.errors import InputError, at
from fugunc.messages.phrases import listed, printable, shown
from fugunc.messages.problems import Place, Problem
from fugunc.reading import grids, layouts, merged_cells, numbers, text, unit_rows, workbooks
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
    header_row: int | None = None  # counted from 1, in the file as it is saved; found by the headers if not given
    transpose: bool = False  # the headers run down the first column, from header_row


@dataclass
class Table:
    name: str
    headers: list[str]
    rows: Rows  # each at least as long as the header
    separator: str
    notices: list[Problem] = field(default_factory=list)
    keys: tuple[str, ...] = ()  # those of the scenario that name the table, such as ("cases",)
    transposed: bool = False

    def row_name(self, row: int) -> str:
        """As the user finds it in the file."""
        return f"column {grids.column_letters(row - 1)}" if self.transposed else f"row {row}"

    @property
    def file_place(self) -> Place:
        return Place(self.name, self.keys, subject=self.name)

    def row_place(self, row: int) -> Place:
        return Place(self.place(row), self.keys, subject=self.name)

    def column_place(self, column: int) -> Place:
        header = self.headers[column]
        keys = (*self.keys, header) if self.keys else ()
        kind = "row" if self.transposed else "column"
        return Place(f"{self.name}, {kind} {header or column + 1}", keys, subject=header)

    def cell_place(self, row: int, column: int, cell: Cell) -> Place:
        return replace(self.column_place(column), text=self.place(row, column, cell))

    def place(self, row: int, column: int | None = None, cell: Cell | None = None) -> str:
        where = f"{self.name}, {self.row_name(row)}"
        if column is None:
            return where
        if cell is None:
            return f"{where}, {self.headers[column]}"
        return f"{where}, {self.headers[column]} = {shown(as_text(cell))[1:-1]}"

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
        shown_by_column = {}
        for column in columns:
            shown_by_column[column] = numbers.evidence(cells[column] for _, cells in self.rows)
        everywhere: set[str] = set().union(*shown_by_column.values())
        marks = {}
        for column, found in shown_by_column.items():
            roles = numbers.Marks(comma=self._comma_role(found, everywhere), point=self._point_role(found, everywhere))
            marks[column] = self._settled(column, found, roles)
        return marks

    def _comma_role(self, in_column: set[str], everywhere: set[str]) -> numbers.Role:
        if "decimal ," not in everywhere:
            return "thousands" if "thousands ," in in_column else "unknown"
        if "decimal ." in everywhere or self.separator == ",":
            return "unknown"
        return "decimal"

    def _point_role(self, in_column: set[str], everywhere: set[str]) -> numbers.Role:
        has_points = "decimal ." in everywhere
        if "thousands ." in in_column and not has_points:
            return "thousands"
        if in_column == {"decimal ."}:
            return "decimal"
        if "decimal ," in everywhere:
            return "unknown"
        # Semicolons are the mark of a locale with decimal commas.
        has_semicolons = self.separator == ";" and len(self.headers) > 1
        return "unknown" if has_semicolons and not has_points else "decimal"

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
        grid = _only_sheet(workbooks.read(data, source.sheet), source, recognises, decisive)
    else:
        grid = _from_text(data, source, recognises)
    name = printable(source.path.name)
    if source.transpose and grid.rows:
        table = _from_grid(layouts.transposed(grid, source.header_row), name, recognises, None, transposed=True)
    else:
        table = _from_grid(grid, name, recognises, source.header_row)
    table.keys = keys
    table.notices = [notice.at(table.file_place) for notice in table.notices]
    return table


def _from_grid(grid: Grid, name: str, recognises: Accepts, header_row: int | None, transposed: bool = False) -> Table:
    """Parts the header from the body. The notices have no place yet."""
    rows = [(number, cells) for number, cells in grid.rows if number == header_row or not _is_remark(cells)]
    if not rows:
        raise InputError("the table is empty", code="empty-table", remedy="it needs a header row and a row of values")
    if header_row is None:
        start = _find_header(rows, recognises).position
    else:
        start = rows.index(layouts.from_row(grid, header_row)[0])
    top = merged_cells.header_rows(rows, start, grid.merged) if grid.merged else range(start, start + 1)
    headers = _headers(rows, top, grid, recognises)
    notices = [*grid.notices, *_notes_on_header(rows, top, transposed)]

    body = rows[top.stop :]
    if body and layouts.is_rdb_format_row(body[0][1]):
        body = body[1:]
    if not transposed:
        remarks = [row for row in grid.rows if row[0] > rows[start][0] and _is_remark(row[1])]
        body, on_footnotes = layouts.without_footnotes(body, len(headers))
        notices += layouts.notes_on(remarks) + on_footnotes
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
    return Table(name, headers, body, grid.separator, notices, transposed=transposed)


def _headers(rows: Rows, top: range, grid: Grid, recognises: Accepts) -> list[str]:
    if grid.merged:
        headers = merged_cells.headers(rows[top.start : top.stop], rows[top.stop :], grid.merged, recognises)
    else:
        headers = [as_text(cell) for cell in rows[top.start][1]]
    while not headers[-1]:
        headers.pop()
    return headers


def _notes_on_header(rows: Rows, top: range, transposed: bool) -> Iterator[Problem]:
    if len(top) > 1:
        joined = listed(str(rows[index][0]) for index in top)
        yield Problem("merged-header", f"merged cells join rows {joined} into one header")
    number = rows[top.start][0]
    if top.start and transposed:
        column = grids.column_letters(number - 1)
        yield Problem("rows-above-header", f"column {column} has the headers; what stands left of it was not read")
    elif top.start:
        yield Problem("rows-above-header", f"row {number} is the header; what stands above it was not read")


def _from_text(data: bytes, source: Source, recognises: Accepts) -> Grid:
    content, guess = text.decode(data, source.encoding)
    content = layouts.without_rdb_comments(content)
    notices = [guess] if guess else []
    if source.sheet is not None:
        notices.append(Problem("unused-sheet", f"not a workbook, so the sheet {shown(source.sheet)} selects nothing"))
    return replace(grids.from_text(content, _best_separator(content, source, recognises)), notices=notices)


def _best_separator(content: str, source: Source, recognises: Accepts) -> str:
    """The first of those that give the best header."""
    separators = grids.separators(content)
    trials = {each: _may_be_header(grids.from_text(content, each, whole=False), source) for each in separators}
    widths = {each: max((len(cells) for _, cells in rows), default=0) for each, rows in trials.items()}
    scores = dict.fromkeys(separators, (0, 0))
    most_known = 0
    for separator in sorted(separators, key=lambda each: -widths[each]):
        # Rows with fewer cells cannot win, and a whole line in one cell is slow to recognise.
        if widths[separator] >= most_known:
            header = _find_header(trials[separator], recognises)
            scores[separator] = header.score
            most_known = max(most_known, header.known)
    return max(separators, key=lambda each: scores[each])


def _may_be_header(grid: Grid, source: Source) -> Rows:
    """The rows among which the header is sought, as far as the user has said where it is."""
    rows = [row for row in grid.rows if row[0] >= (source.header_row or 1)]
    if source.transpose:
        with_values = [cells for _, cells in rows if len(cells) > 1]
        return [(1, [cells[0] for cells in with_values])] if with_values else []
    return rows[:1] if source.header_row else rows


def _mark_split_numbers(body: Rows, width: int) -> None:
    """An unquoted 1,234 pushes its row's cells along. Where the last was empty, only the row's length shows it."""
    usual = max(width, min(len(cells) for _, cells in body))
    for _, cells in body:
        if len(cells) > usual and re.search(r"(^|,)-?\d+,\d", ",".join(map(as_text, cells))):
            cells[-1] = cells[-1] or "(an empty cell)"


def _is_remark(cells: list[Cell]) -> bool:
    alone = all(cell == "" for cell in cells[1:])
    return alone and bool(re.match(r"(?i)#( |$)|```|sep=", as_text(cells[0])))


class _HeaderRow(NamedTuple):
    position: int  # among the rows, from 0
    known: int  # how many of its cells are recognised
    words: int  # how many have a letter

    @property
    def score(self) -> tuple[int, int]:
        return self.known, self.words


def _find_header(rows: Rows, recognises: Accepts) -> _HeaderRow:
    """The row that serves best as a header."""
    candidates = []
    for position, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        words = [cell for cell in cells if isinstance(cell, str) and re.search(r"[^\W\d_]", cell)]
        candidates.append(_HeaderRow(position, known=sum(map(recognises, words)), words=len(words)))
    if not candidates:
        return _HeaderRow(0, known=0, words=0)
    most = max(row.known for row in candidates)
    tied = [row for row in candidates if row.known == most]
    if most == 0:
        return tied[0]
    # Among rows that are known equally well, the first; but a title alone in its row is no header.
    return next((row for row in tied if row.words > 1), tied[0])


def _only_sheet(sheets: list[Grid], source: Source, recognises: Accepts, decisive: Accepts | None) -> Grid:
    sheets = [sheet for sheet in sheets if sheet.rows]
    if len(sheets) < 2:
        return sheets[0] if sheets else Grid([])
    if source.transpose or source.header_row:
        scores = [min(_find_header(_may_be_header(sheet, source), recognises).known, 2) for sheet in sheets]
    else:
        scores = [_sheet_score(sheet, recognises, decisive) for sheet in sheets]
    best = max(scores)
    fitting = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == best]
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


def _sheet_score(sheet: Grid, recognises: Accepts, decisive: Accepts | None) -> int:
    """2 for a sheet that has what is sought, 1 for one that only names it, as a glossary does, and otherwise 0."""
    header_row = _find_header(sheet.rows, recognises)
    if decisive is None:
        return min(header_row.known, 2)
    top = merged_cells.header_rows(sheet.rows, header_row.position, sheet.merged)
    body = sheet.rows[top.stop :]
    headers = merged_cells.headers(sheet.rows[top.start : top.stop], body, sheet.merged, recognises)
    columns = [column for column, header in enumerate(headers) if header and decisive(header)]
    for _, cells in body:
        if any(is_value(cells[column]) for column in columns if column < len(cells)):
            return 2
    return 1 if columns else 0
