"""The tables as CSV files and as a workbook."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from fugunc.report.lookup import Lookup
from fugunc.report.sentences import opening
from fugunc.report.workbook_file import new_workbook
from fugunc.results import tables
from fugunc.results.csv_text import write_columns
from fugunc.results.rows import TABLES

_SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_CELL_CHARACTERS = 32_767  # Excel's limit, at which XlsxWriter would cut a text with no mark


def _made(tree: xr.DataTree) -> Iterator[tuple[str, list[str], tables.StoredTable]]:
    """Each table with its name and header."""
    for name, table in TABLES.items():
        stored = tables.StoredTable(tree, table)
        if stored.made or table.always_written:
            yield name, tables.columns(table), stored


def write_csv_files(tree: xr.DataTree, folder: Path) -> None:
    for name, header, stored in _made(tree):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            write_columns(file, header, ([each.tolist() for each in piece.values()] for piece in stored.pieces(header)))


def write_workbook(lookup: Lookup, path: Path) -> None:
    with new_workbook(path) as book:
        bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
        for name, header, stored in _made(lookup.tree):
            sheet, csv_file = _sheet(book, name, header, bold), f"{name}.csv"
            for count, row in enumerate(stored.lines(header)):
                part, line = divmod(count, _SHEET_ROWS)
                if part and not line:
                    sheet = _sheet(book, f"{name} {part + 1}", header, bold)
                for column, value in enumerate(row):
                    # Never write(), which would make formulas and links of text.
                    if isinstance(value, str):
                        if value:
                            sheet.write_string(line + 1, column, _fitted(value, csv_file))
                    elif math.isfinite(value):
                        sheet.write_number(line + 1, column, value)
        sheet = book.add_worksheet("about")
        sheet.set_column(0, 0, 120, wrapped)
        for line, text in enumerate([lookup.title, *opening.lines(lookup), *lookup.about.notices]):
            sheet.write_string(line, 0, _fitted(text, "the report"), wrapped if line else bold)


def _fitted(text: str, whole_in: str) -> str:
    if len(text) <= _CELL_CHARACTERS:
        return text
    mark = f" … (too long for a cell; see {whole_in})"
    return text[: _CELL_CHARACTERS - len(mark)] + mark


def _sheet(book: Any, name: str, header: Sequence[str], bold: Any) -> Any:
    sheet = book.add_worksheet(name)
    wide = {
        "output",
        "note",
        "source",
        "formula",
        "warning",
        "message",
        "remedy",
        "reason",
        "uncertainty",
        "variability",
        "input",
        "case",
    }
    for column, title in enumerate(header):
        sheet.set_column(column, column, 30 if title in wide else max(len(title) + 2, 12))
    sheet.write_row(0, 0, header, bold)
    sheet.freeze_panes(1, 1)
    return sheet
