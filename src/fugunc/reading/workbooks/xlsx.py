"""An .xlsx workbook. openpyxl streams the values; what it then passes over is taken from the sheet's XML."""

import itertools
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fugunc import limits
from fugunc.errors import InputError
from fugunc.messages.problems import Problem
from fugunc.reading.cells import Cell
from fugunc.reading.grids import Block, address
from fugunc.reading.text import tidy
from fugunc.reading.workbooks import xlsx_copy
from fugunc.reading.workbooks.sheet import LAST_COLUMN, Sheet, Wanted, date, error, named, number, truth, uncomputed
from fugunc.reading.workbooks.superscripts import TextRun
from fugunc.reading.workbooks.xlsx_copy import as_shown

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_TRUE = ("1", "true")


@dataclass
class _Markup:
    """Formulas and runs are by row and column."""

    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    runs: dict[tuple[int, int], list[TextRun]] = field(default_factory=dict)
    widths: dict[int, int] = field(default_factory=dict)  # of each row with content, up to the last of it

    def include(self, row: int, column: int) -> None:
        self.widths[row] = max(self.widths.get(row, 0), column + 1)


def read(archive: zipfile.ZipFile, wanted: Wanted) -> list[Sheet]:
    import openpyxl

    copy = xlsx_copy.of(archive)
    sheets = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(copy, read_only=True, data_only=True, rich_text=True)
        computed = _was_computed(zipfile.ZipFile(copy))
        for page in book.worksheets:
            name = tidy(as_shown(page.title))
            if wanted(name, page.sheet_state == "visible"):
                sheets.append(_sheet(name, page, computed))
    return sheets


def _was_computed(archive: zipfile.ZipFile) -> bool:
    """A program that writes formulas without computing them asks the next one to. openpyxl always reports that."""
    parts = [name for name in archive.namelist() if name.lower().endswith("workbook.xml")]
    settings = ElementTree.fromstring(archive.read(parts[0])).find(f"{_MAIN}calcPr") if parts else None
    if settings is None:
        return True
    by_hand = settings.get("calcMode") == "manual" and settings.get("calcOnSave", "1") not in _TRUE
    return not by_hand and settings.get("fullCalcOnLoad") not in _TRUE


def _sheet(name: str, page: Any, computed: bool) -> Sheet:
    sheet = Sheet(name)
    stale = []
    markup = _read_markup(page, sheet)
    for row, stored in _rows_with_content(page, markup.widths):
        cells: dict[int, Cell] = {}
        for column, cell in enumerate(stored):
            formula = markup.formulas.get((row, column))
            if formula is not None and _lacks_result(cell, computed):
                cells[column] = uncomputed(formula)
                continue
            if formula is not None and not computed:
                stale.append(address(row, column))
            runs = markup.runs.get((row, column)) or _raised_runs(cell)
            cells[column] = sheet.text(row, column, runs) if runs else _value(cell)
        sheet.add_rows(range(row, row + 1), cells)
    if stale:
        cause = f"the stored result of the formula in {named('cell', stale)} was read, but may be out of date"
        sheet.notices.append(Problem("stale-formula", cause, "to be sure, recalculate the workbook and save it"))
    return sheet


def _rows_with_content(page: Any, widths: dict[int, int]) -> Iterator[tuple[int, tuple[Any, ...]]]:
    from openpyxl.cell.read_only import EMPTY_CELL

    page.reset_dimensions()  # some programs store a wrong size
    rows = page.iter_rows()
    for row in range(1, max(widths, default=0) + 1):
        stored = tuple(next(rows, ()))
        if width := widths.get(row):
            yield row, stored[:width] + (EMPTY_CELL,) * (width - len(stored))  # an array formula may reach further


def _lacks_result(cell: Any, computed: bool) -> bool:
    if computed:
        return cell.value is None and cell.data_type not in ("s", "str")
    return not cell.value  # 0 stands in for the result


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return error(value)
    if isinstance(value, bool):
        return truth(value)
    if isinstance(value, int | float):
        return number(value, cell.number_format or "")
    return tidy(_text(value)) if isinstance(value, str | list) else date(value)


def _text(value: Any) -> str:
    """Each run has its own escapes."""
    runs = value if isinstance(value, list) else [value]
    return "".join(as_shown(str(run)) for run in runs)


def _raised_runs(cell: Any) -> list[TextRun]:
    """The runs of a cell that has a raised one. A run with no font of its own has the cell's."""
    if not isinstance(cell.value, str | list | int | float):
        return []
    raised = cell.font.vertAlign == "superscript"
    if not isinstance(cell.value, list):
        return [TextRun(_text(cell.value), True)] if raised else []
    runs = [
        TextRun(_text(part), raised if isinstance(part, str) else part.font.vertAlign == "superscript")
        for part in cell.value
    ]
    return runs if any(run.raised for run in runs) else []


def _read_markup(page: Any, sheet: Sheet) -> _Markup:
    """Also gives the sheet its hidden rows and columns, and its merged cells."""
    markup = _Markup()
    row = 0
    with page._get_source() as source:
        for _, element in ElementTree.iterparse(source):
            tag = element.tag.removeprefix(_MAIN)
            if tag == "row":
                row = int(float(element.get("r", row + 1)))
                if _is_hidden(element, "ht"):
                    sheet.hidden_rows.add(row)
                _read_row(element, row, markup)
                element.clear()
            elif tag == "col" and _is_hidden(element, "width"):
                last = min(int(element.attrib["max"]), LAST_COLUMN)
                sheet.hidden_columns.update(range(int(element.attrib["min"]) - 1, last))
            elif tag == "mergeCell":
                sheet.merged.append(_block(element.attrib["ref"]))
    return markup


def _read_row(element: Element, row: int, markup: _Markup) -> None:
    from openpyxl.utils import coordinate_to_tuple

    column = -1
    for cell in element:
        column = coordinate_to_tuple(cell.attrib["r"])[1] - 1 if "r" in cell.attrib else column + 1
        if len(cell):
            markup.include(row, column)
        if (formula := cell.find(f"{_MAIN}f")) is not None:
            markup.formulas[row, column] = formula.text or ""
            if formula.get("t") == "array" and "ref" in formula.attrib:  # written once, for a block of results
                top, left, bottom, right = _block(formula.attrib["ref"])
                if len(markup.formulas) + (bottom - top + 1) * (right - left + 1) > limits.TABLE_CELLS:
                    raise InputError(
                        f"more than the limit of {limits.TABLE_CELLS:,} cells", code="over-limit", remedy="split it"
                    )
                for each in range(top, bottom + 1):
                    markup.include(each, right)
                covered = itertools.product(range(top, bottom + 1), range(left, right + 1))
                markup.formulas.update(dict.fromkeys(covered, formula.text or ""))
        elif (inline := cell.find(f"{_MAIN}is")) is not None:
            runs = [TextRun(_inline_text(inline))] + [
                TextRun(_inline_text(run), run.find(f".//{_MAIN}vertAlign[@val='superscript']") is not None)
                for run in inline.findall(f"{_MAIN}r")
            ]
            if any(run.raised for run in runs):
                markup.runs[row, column] = runs


def _inline_text(element: Element) -> str:
    return as_shown(element.findtext(f"{_MAIN}t", ""))


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or float(element.get(size, 1)) == 0


def _block(reference: str) -> Block:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference)
    return Block(top, left - 1, bottom, right - 1)
