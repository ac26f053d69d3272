"""The one reader of tables, for cases, fits and empirical data: it finds the header and the number format."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from fugunc import limits
from fugunc.errors import InputError, at, listed, shown
from fugunc.reading import grids, numbers, text
from fugunc.reading.grids import Cell, Grid, Rows

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "-", "--"}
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
    notices: list[str] = field(default_factory=list)

    def place(self, row: int, column: int | None = None, cell: Cell | None = None) -> str:
        where = f"{self.name}, row {row}"
        if column is None:
            return where
        return f"{where}, {self.headers[column]}" + ("" if cell is None else f" = {shown(as_text(cell))[1:-1]}")

    def check_row(self, cells: list[Cell], of_data: bool = False) -> None:
        if beyond := [as_text(cell) for cell in cells[len(self.headers) :] if cell != ""]:
            raise InputError(
                f"{shown(beyond[0])} stands beyond the last column; give that column a header, or put "
                "quotation marks around a name or number that has a comma"
            )
        label = as_text(next(cell for cell in cells if cell != "")).lower().partition("(")[0].strip(": ")
        if re.fullmatch(_STATISTICS if of_data else _TOTALS, label):
            raise InputError("this looks like a row of totals or statistics; delete it, or rename it if it is data")

    def marks(self, columns: Iterable[int]) -> dict[int, numbers.Marks]:
        """How to read 1,234 and 1.234 in each of the columns, from the other numbers in them."""
        seen = {column: numbers.evidence(cells[column] for _, cells in self.rows) for column in columns}
        everywhere = set().union(*seen.values())
        points, commas = "decimal ." in everywhere, "decimal ," in everywhere
        # Semicolons are the mark of a locale with decimal commas.
        continental = commas or (self.separator == ";" and len(self.headers) > 1)
        comma: numbers.Role = "decimal" if commas and not points and self.separator != "," else "unknown"
        point: numbers.Role = "decimal" if not continental or (points and not commas) else "unknown"
        return {
            column: numbers.Marks(
                "thousands" if "thousands ," in found and not commas else comma,
                "thousands" if "thousands ." in found and not points
                else "decimal" if found == {"decimal ."} else point,
            )
            for column, found in seen.items()
        }  # fmt: skip


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and text.plain(cell).lower() in _MISSING


def squeezed(header: str) -> str:
    """
    >>> squeezed(" Log Kow"), squeezed("log_kow")
    ('logkow', 'logkow')
    """
    return re.sub(r"[\W_]", "", text.plain(header).casefold())


def label_and_unit(header: str) -> tuple[str, str]:
    """
    >>> label_and_unit("Koc [mL/g]"), label_and_unit("depth, cm"), label_and_unit("z (mol/(m3 atm))")
    (('Koc', 'mL/g'), ('depth', 'cm'), ('z', 'mol/(m3 atm)'))
    """
    header = text.plain(header)[:500]
    match = re.fullmatch(r"(.*?) ?(?:\((.*)\)|\[(.*)\]|, (.*)|(%))", header)
    return (match[1], next(part for part in match.groups()[1:] if part is not None).strip()) if match else (header, "")


def read(source: Source, recognises: Callable[[str], bool]) -> Table:
    """The header is the first row with the most cells that ``recognises`` accepts."""
    data = text.read_bytes(source.path, limits.TABLE_BYTES)
    with at(source.path.name):
        return parse(data, source, recognises)


def parse(data: bytes, source: Source, recognises: Callable[[str], bool]) -> Table:
    notices = []
    if grids.is_workbook(data):
        grid = _only_sheet(grids.from_workbook(data, source.sheet), recognises)
    else:
        content, notice = text.decode(data, source.encoding)
        notices += [notice] if notice else []
        trials = [grids.from_text(content, each, whole=False) for each in grids.separators(content)]
        grid = grids.from_text(content, max(trials, key=lambda trial: _header(trial, recognises)[0]).separator)
    rows = [row for row in grid.rows if not _is_remark(row[1])]
    if not rows:
        raise InputError("the table is empty; it needs a header row and a row of values")
    start = _header(Grid(rows), recognises)[1]
    headers = [as_text(cell) for cell in rows[start][1]]
    while not headers[-1]:
        headers.pop()
    body = rows[start + 1 :]
    if start:
        notices.append(f"row {rows[start][0]} is the header; what stands above it was not read")
    if body and _are_units(body[0][1]):
        headers = _with_units(headers, body.pop(0)[1])
    if not body:
        raise InputError("there is a header but no row of values; add one")
    if grid.separator and (short := [str(number) for number, cells in body if len(cells) < len(headers)]):
        notices.append(f"fewer cells than columns in row {listed(short, most=10)}; the last count as missing")
    if grid.separator == ",":
        _mark_split_numbers(body, len(rows[start][1]))
    body = [(number, cells + [""] * (len(headers) - len(cells))) for number, cells in body]
    name = text.printable(source.path.name)
    return Table(name, headers, body, grid.separator, [f"{name}: {notice}" for notice in notices])


def _mark_split_numbers(body: Rows, width: int) -> None:
    """An unquoted 1,234 pushes its row's cells along. Where the last was empty, only the row's length shows it."""
    usual = max(width, min(len(cells) for _, cells in body))
    for _, cells in body:
        if len(cells) > usual and re.search(r"(^|,)-?\d+,\d", ",".join(map(as_text, cells))):
            cells[-1] = cells[-1] or "(an empty cell)"


def _is_remark(cells: list[Cell]) -> bool:
    alone = all(cell == "" for cell in cells[1:])
    return alone and bool(re.match(r"(?i)#( |$)|```|sep=", as_text(cells[0])))


def _header(grid: Grid, recognises: Callable[[str], bool]) -> tuple[tuple[int, int], int]:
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


def _only_sheet(sheets: list[Grid], recognises: Callable[[str], bool]) -> Grid:
    scores = [_header(sheet, recognises)[0][0] for sheet in sheets]
    best = max(scores, default=0)
    fitting = [sheet for sheet, score in zip(sheets, scores, strict=True) if score >= min(best, 2) and sheet.rows]
    if len(fitting) > 1 and best:
        names = [sheet.sheet for sheet in fitting]
        raise InputError(f"the sheets {listed(names)} could each be meant; name one, as in sheet = {shown(names[0])}")
    return fitting[0] if fitting else Grid([])


def _are_units(cells: list[Cell]) -> bool:
    filled = [as_text(cell) for cell in cells if not is_missing(cell)]
    if filled and filled[0].lower().strip("()[]:") in ("unit", "units"):
        return True
    unnamed = is_missing(cells[0]) or bool(re.search(r"^[(\[]|^[a-zA-Zµμ]{1,4}/[a-zA-Z]", as_text(cells[0])))
    return unnamed and bool(filled) and not any(re.match(r"[<>~+-]? ?[.,]?\d(?!/)", cell) for cell in filled)


def _with_units(headers: list[str], cells: list[Cell]) -> list[str]:
    units = [re.sub(r"^[(\[](.*)[)\]]$", r"\1", as_text(cell)) for cell in cells] + [""] * len(headers)
    return [
        header
        if is_missing(unit) or unit.lower().rstrip(":") in ("unit", "units") or label_and_unit(header)[1] == unit
        else f"{header} ({unit})"
        for header, unit in zip(headers, units, strict=False)
    ]
