"""What stands around a table's values and is none of them: footnotes, USGS's format row, and a turned layout."""

import re

from fugunc.errors import InputError
from fugunc.messages.phrases import listed, shown
from fugunc.messages.problems import Problem
from fugunc.reading.cells import Cell, Row, Rows, as_text, is_value
from fugunc.reading.grids import Grid, filled

_FOOTNOTE_MARK = re.compile(
    r"[*†‡§¹²³⁴-⁹ᵃ-ᶻ]|#(?!\d)|(\(?[a-z0-9]\)|\[[a-z0-9]\]) |(foot)?notes?\b ?\d?:|(sources?|remarks?|n\.?b\.?) ?:",
    re.IGNORECASE,
)
_WORDS_OF_A_SENTENCE = 5  # the name of a case is seldom as long
_RDB_FORMAT = re.compile(r"\d{0,3}[sdn]")  # a width, and whether the column is of strings, dates or numbers


def without_footnotes(body: Rows, columns: int) -> tuple[Rows, list[Problem]]:
    """A row of words with a footnote's mark, or a sentence below the last row of values, is no row of the table."""
    end = len(body)
    while end > 1 and (_has_a_mark(body[end - 1][1]) or _is_closing_text(body[end - 1], body[end - 2], columns)):
        end -= 1
    footnotes = [row for row in body[:end] if _has_a_mark(row[1])] + body[end:]
    numbers = {number for number, _ in footnotes}
    return [row for row in body if row[0] not in numbers], notes_on(footnotes)


def notes_on(footnotes: Rows) -> list[Problem]:
    if not footnotes:
        return []
    first = shown(" ".join(_texts(footnotes[0][1])))
    if len(footnotes) == 1:
        return [Problem("footnote", f"row {footnotes[0][0]} was taken for a footnote and passed over: {first}")]
    rows = listed((str(number) for number, _ in footnotes), most=10)
    return [Problem("footnote", f"rows {rows} were taken for footnotes and passed over; the first is {first}")]


def _texts(cells: list[Cell]) -> list[str]:
    return [as_text(cell) for cell in cells if cell != ""]


def _has_a_mark(cells: list[Cell]) -> bool:
    """A comma in a footnote splits it into cells, but none of those is a number."""
    first, *others = _texts(cells)
    if not _FOOTNOTE_MARK.match(first):
        return False
    return len(first.split()) > 1 and not any(is_value(cell) for cell in others)


def _is_closing_text(row: Row, above: Row, columns: int) -> bool:
    number, cells = row
    if cells[0] == "" or len(_texts(cells)) > 1:
        return False
    words = [word for word in as_text(cells[0]).split() if re.search(r"[^\W\d_]", word)]
    if columns == 1:  # every row has one cell, and "not detected in the first sample" may be meant as a value
        return False
    set_apart = number > above[0] + 1
    return len(words) >= _WORDS_OF_A_SENTENCE or (set_apart and len(words) > 1)


def is_rdb_format_row(cells: list[Cell]) -> bool:
    """The row under the header of USGS's RDB files, such as 5s, 10d, 12n. A row of half-lives has only d."""
    texts = _texts(cells)
    only_days = all(text.endswith("d") for text in texts)
    return len(texts) > 1 and all(_RDB_FORMAT.fullmatch(text) for text in texts) and not only_days


def without_rdb_comments(content: str) -> str:
    """They may hold tabs, quotation marks and the columns' names. Empty lines keep the numbers of the rows."""
    comments = re.match(r"(?:#.*\n)+(?=.*\n(.*))", content)
    if comments is None or not is_rdb_format_row(list(comments[1].strip().split("\t"))):
        return content
    return "\n" * comments[0].count("\n") + content[comments.end() :]


def from_row(grid: Grid, header_row: int) -> Rows:
    """The rows from the one that the user named."""
    rows = [row for row in grid.rows if row[0] >= header_row]
    if not rows or rows[0][0] != header_row:
        following = f", and the next one with content is row {rows[0][0]}" if rows else ""
        raise InputError(
            f"row {header_row} is empty{following}",
            code="empty-header-row",
            remedy="give header_row (or --header-row) as a spreadsheet counts the rows, from 1",
            subject="header_row",
            names=("header_row",),
        )
    return rows


def transposed(grid: Grid, header_row: int | None) -> Grid:
    """Each column as a row, numbered from 1. The table starts at ``header_row``, or else below any title."""
    if header_row is None:
        header_row = next((number for number, cells in grid.rows if len(_texts(cells)) > 1), 1)
    rows = from_row(grid, header_row)
    if merged := [str(block) for block in grid.merged if block.bottom >= header_row]:
        raise InputError(
            f"a table with merged cells cannot be transposed ({listed(merged, most=5)})",
            code="merged-cells",
            remedy="unmerge them, and fill each cell",
        )
    notices = list(grid.notices)
    if rows[0] != grid.rows[0]:
        notices.append(Problem("rows-above-header", f"the table starts at row {header_row}; nothing above it was read"))
    width = max(len(cells) for _, cells in rows)
    body, on_footnotes = without_footnotes(rows[1:], width)
    padded = [cells + [""] * (width - len(cells)) for _, cells in [rows[0], *body]]
    turned = [(number, list(cells)) for number, cells in enumerate(zip(*padded, strict=True), 1)]
    return Grid(filled(turned), grid.separator, grid.sheet, notices=notices + on_footnotes)
