"""An old .xls workbook, through xlrd, which also shows its formats, errors and hidden rows."""

import io
import itertools
import struct
from typing import Any

from fugunc.messages.problems import Problem
from fugunc.reading.cells import Cell
from fugunc.reading.grids import Block
from fugunc.reading.workbooks.sheet import Sheet, Wanted, date, error, number, truth
from fugunc.reading.workbooks.superscripts import TextRun

_SUPERSCRIPT = 1  # a font's escapement
_RECORD_HEAD = struct.Struct("<HH")  # its kind, and the length of the rest
_BLANK_CELLS = (0x0201, 0x00BE)  # the records BLANK and MULBLANK
_UNKNOWN_RECORD = 0xFFFF
_FORMULAS_UNCHECKED = Problem(
    "unchecked-formulas", "in an .xls file, a formula that was never computed cannot be told from a 0 or an empty cell"
)


def read(data: bytes, wanted: Wanted) -> list[Sheet]:
    import xlrd

    records = _without_blank_cells(data)
    book = xlrd.open_workbook(file_contents=records, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return [_sheet(book, page) for page in book.sheets() if wanted(page.name, page.visibility == 0)]


def _without_blank_cells(data: bytes) -> bytes:
    """xlrd would store each cell that has a format and no content, but passes over a record of an unknown kind."""
    from xlrd.compdoc import CompDoc

    container = CompDoc(data, logfile=io.StringIO())
    for name in ("Workbook", "Book"):
        stream, start, length = container.locate_named_stream(name)
        if stream:
            break
    else:
        return data  # for xlrd to refuse
    records = bytearray(stream[start : start + length])
    position = 0
    while position + _RECORD_HEAD.size <= len(records):
        kind, length = _RECORD_HEAD.unpack_from(records, position)
        if kind in _BLANK_CELLS:
            _RECORD_HEAD.pack_into(records, position, _UNKNOWN_RECORD, length)
        position += _RECORD_HEAD.size + length
    return bytes(records)


def _sheet(book: Any, page: Any) -> Sheet:
    import xlrd

    sheet = Sheet(
        page.name,
        hidden_columns={column for column, info in page.colinfo_map.items() if info.hidden or not info.width},
        merged=[Block(top + 1, left, bottom, right - 1) for top, bottom, left, right in page.merged_cells],
        notices=[_FORMULAS_UNCHECKED],
    )
    for row in range(page.nrows):
        cells = {}
        for column, kind in enumerate(page.row_types(row)):
            if kind != xlrd.XL_CELL_EMPTY:
                cells[column] = _cell(book, page, sheet, row, column)
        hidden = row in page.rowinfo_map and page.rowinfo_map[row].hidden
        sheet.add_rows(range(row + 1, row + 2), cells, hidden=hidden)
    return sheet


def _cell(book: Any, page: Any, sheet: Sheet, row: int, column: int) -> Cell:
    import xlrd

    cell = page.cell(row, column)
    style = book.xf_list[cell.xf_index]
    if cell.ctype == xlrd.XL_CELL_NUMBER and book.font_list[style.font_index].escapement == _SUPERSCRIPT:
        return sheet.text(row + 1, column, [TextRun(f"{cell.value:g}", True)])
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(style.format_key)
        return number(cell.value, getattr(number_format, "format_str", None) or "")
    if cell.ctype == xlrd.XL_CELL_TEXT:
        fonts = [(0, style.font_index), *page.rich_text_runlist_map.get((row, column), []), (None, None)]
        runs = [
            TextRun(cell.value[start:end], book.font_list[font].escapement == _SUPERSCRIPT)
            for (start, font), (end, _) in itertools.pairwise(fonts)
        ]
        return sheet.text(row + 1, column, runs)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return date(xlrd.xldate_as_datetime(cell.value, book.datemode))
        except OverflowError:
            return date(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    return truth(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else ""
