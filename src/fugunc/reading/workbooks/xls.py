"""An old .xls workbook, through xlrd, which also shows its formats, errors and hidden rows."""

import io
import itertools
from typing import Any

from fugunc.messages.problems import Problem
from fugunc.reading.cells import Cell
from fugunc.reading.grids import Block
from fugunc.reading.workbooks.sheet import Sheet, Wanted, date, error, number, truth
from fugunc.reading.workbooks.superscripts import TextRun

_SUPERSCRIPT = 1  # a font's escapement
_FORMULAS_UNCHECKED = Problem(
    "unchecked-formulas", "in an .xls file, a formula that was never computed cannot be told from a 0 or an empty cell"
)


def read(data: bytes, wanted: Wanted) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return [_sheet(book, page) for page in book.sheets() if wanted(page.name, page.visibility == 0)]


def _sheet(book: Any, page: Any) -> Sheet:
    sheet = Sheet(
        page.name,
        hidden_rows={row + 1 for row, info in page.rowinfo_map.items() if info.hidden},
        hidden_columns={column for column, info in page.colinfo_map.items() if info.hidden or not info.width},
        merged=[Block(top + 1, left, bottom, right - 1) for top, bottom, left, right in page.merged_cells],
        notices=[_FORMULAS_UNCHECKED],
    )
    for row in range(page.nrows):
        sheet.add_row(row + 1, [_cell(book, page, sheet, row, column) for column in range(page.row_len(row))])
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
