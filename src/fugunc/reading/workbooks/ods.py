"""An OpenDocument workbook, from its XML: the libraries that read its values drop errors and raised text."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, XMLPullParser

from fugunc.reading.cells import ERROR_CODE, Cell
from fugunc.reading.grids import Block
from fugunc.reading.workbooks import packed
from fugunc.reading.workbooks.sheet import LAST_COLUMN, Sheet, Wanted, date, error, percentage, truth, uncomputed
from fugunc.reading.workbooks.superscripts import TextRun

CONTENT = "content.xml"
_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")


def read(archive: zipfile.ZipFile, wanted: Wanted) -> list[Sheet]:
    sheets: list[Sheet] = []
    raised: dict[str, bool] = {}  # by the name of a style that says so, or says not
    hidden_styles: set[str] = set()
    reader = None
    for event, element in _events(archive):
        if event == "start":
            if element.tag == f"{_TABLE}table":
                name = element.get(f"{_TABLE}name", "")
                visible = _style(element) not in hidden_styles
                reader = _SheetReader(Sheet(name), raised) if wanted(name, visible) else None
                if reader:
                    sheets.append(reader.sheet)
        elif element.tag == f"{_STYLE}style":
            name = element.get(f"{_STYLE}name", "")
            for properties in element:
                if position := properties.get(f"{_STYLE}text-position"):
                    raised[name] = bool(re.match(r"super|[\d.]*[1-9]", position))
                if properties.get(f"{_TABLE}display") == "false":
                    hidden_styles.add(name)
        elif element.tag == f"{_TABLE}table-column" and reader:
            reader.add_columns(element)
        elif element.tag == f"{_TABLE}table-row":
            if reader:
                reader.add_rows(element)
            element.clear()
    return sheets


def _events(archive: zipfile.ZipFile) -> Iterator[tuple[str, Element]]:
    """The start and the end of each element."""
    parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
    for chunk in packed.chunks(archive, CONTENT):
        parser.feed(chunk)
        yield from parser.read_events()  # type: ignore[misc]
    parser.close()
    yield from parser.read_events()  # type: ignore[misc]


class _SheetReader:
    def __init__(self, sheet: Sheet, raised: dict[str, bool]) -> None:
        self.sheet, self.raised = sheet, raised
        self.row = 1
        self.column_styles: list[str] = []

    def add_columns(self, element: Element) -> None:
        first = len(self.column_styles)
        repeats = min(_count(element, "columns-repeated"), LAST_COLUMN - first)
        self.column_styles += [element.get(f"{_TABLE}default-cell-style-name", "")] * repeats
        if _is_hidden(element):
            self.sheet.hidden_columns.update(range(first, first + repeats))

    def add_rows(self, element: Element) -> None:
        cells: dict[int, Cell] = {}
        column = 0
        for each in element:
            repeats = min(_count(each, "columns-repeated"), LAST_COLUMN - column)
            if (cell := self._cell(each, column)) != "":  # empty ones are repeated to the edge of the sheet
                cells |= dict.fromkeys(range(column, column + repeats), cell)
            height, width = _count(each, "rows-spanned"), _count(each, "columns-spanned")
            if height > 1 or width > 1:
                self.sheet.merged.append(Block(self.row, column, self.row + height - 1, column + width - 1))
            column += repeats
        rows = range(self.row, self.row + _count(element, "rows-repeated"))
        self.sheet.add_rows(rows, cells, hidden=_is_hidden(element))
        self.row = rows.stop

    def _cell(self, element: Element, column: int) -> Cell:
        kind, formula = element.get(f"{_OFFICE}value-type"), element.get(f"{_TABLE}formula")
        if not (kind or formula or len(element)):
            return ""
        style = _style(element) or (self.column_styles[column] if column < len(self.column_styles) else "")
        paragraphs = element.findall(f"{_TEXT}p")  # not those of a comment, which stand deeper
        runs: list[TextRun] = []
        for paragraph in paragraphs:
            runs += self._runs(paragraph, self.raised.get(style, False))
            runs.append(TextRun(" "))
        shown = "".join(run.text for run in runs).strip()
        if element.get(_LIBREOFFICE_TYPE) == "error" or (formula and (ERROR_CODE.fullmatch(shown) or shown == "#N/A")):
            return error(shown)
        if kind in ("float", "currency", "percentage") and (stored := element.get(f"{_OFFICE}value")):
            if any(run.raised for run in runs):
                return self.sheet.text(self.row, column, runs)
            if kind == "percentage":
                return percentage(float(stored) * 100)
            return percentage(float(stored)) if shown.endswith("%") else float(stored)
        if formula and kind != "string" and not paragraphs:
            return uncomputed(formula.partition("=")[2])
        if kind in ("date", "time"):
            return date(element.get(f"{_OFFICE}date-value", shown))
        if kind == "boolean":
            return truth(element.get(f"{_OFFICE}boolean-value") == "true")
        return self.sheet.text(self.row, column, runs or [TextRun(element.get(f"{_OFFICE}string-value", ""))])

    def _runs(self, element: Element, raised: bool) -> Iterator[TextRun]:
        raised = self.raised.get(element.get(f"{_TEXT}style-name", ""), raised)
        yield TextRun(" " if element.tag in _SPACES else element.text or "", raised)
        for child in element:
            yield from self._runs(child, raised)
            yield TextRun(child.tail or "", raised)


def _style(element: Element) -> str:
    return element.get(f"{_TABLE}style-name", "")


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"
