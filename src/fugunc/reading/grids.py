"""The cells of a CSV, TSV or xlsx file, before anything is known of their meaning."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from fugunc import limits
from fugunc.errors import InputError, listed, suggest
from fugunc.reading.text import tidy

Cell = str | float  # a workbook's numbers stay numbers, so no separator is in doubt
Rows = list[tuple[int, list[Cell]]]  # each with its number, as a spreadsheet shows it
UNCOMPUTED = "(a formula with no stored value)"


@dataclass(frozen=True)
class Grid:
    rows: Rows
    separator: str = ""
    sheet: str = ""


def separators(text: str) -> str:
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    # The comma last, so that a single column of decimal commas is not split.
    return declared[1] if declared and declared[1] != '"' else ";\t|,"


def from_text(text: str, separator: str, whole: bool = True) -> Grid:
    lines = io.StringIO(text if whole else text[:200_000])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    rows: Rows = []
    try:
        for number, cells in enumerate(reader, 1):
            if whole and any(cell.count("\n") and text.endswith(cell.replace('"', '""')) for cell in cells[-1:]):
                raise InputError(f'row {number} opens a quotation mark (") that is never closed; close it')
            rows.append((number, [tidy(cell) for cell in cells]))
    except csv.Error:
        if whole:
            raise InputError(f'row {len(rows) + 1} has a cell that never ends; look for a stray "') from None
    return Grid(_filled(rows), separator)


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("an old .xls or a password-protected workbook; save it as a plain .xlsx or as CSV")
    return data.startswith(b"PK\x03\x04")


def from_workbook(data: bytes, sheet: str | None) -> list[Grid]:
    """The named sheet, or every visible one."""
    import openpyxl

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > limits.TABLE_BYTES:
            raise InputError(f"unpacks to more than the limit of {limits.TABLE_BYTES // 2**20} MiB; split it")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            names = [page.title for page in values.worksheets]
            if sheet is None:
                chosen = [page.title for page in values.worksheets if page.sheet_state == "visible"]
            elif not (chosen := [name for name in names if tidy(name).lower() == tidy(sheet).lower()]):
                raise InputError(f"there is no sheet {sheet} among {listed(names)}; {suggest(sheet, names)}")
            return [Grid(_filled(list(_sheet_rows(values[n], formulas[n]))), sheet=n) for n in chosen]
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, XML or openpyxl, in many ways
        cause = type(error).__name__
        raise InputError(f"not a readable xlsx workbook ({cause}); save it again as .xlsx or CSV") from None


def _sheet_rows(values: Any, formulas: Any) -> Iterator[tuple[int, list[Cell]]]:
    count = 0
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs store a wrong size
    for number, pair in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        count += len(pair[0]) + 1
        if count > limits.TABLE_CELLS:
            raise InputError(f"more than the limit of {limits.TABLE_CELLS:,} cells; split it")
        yield number, [_cell(value, formula) for value, formula in zip(*pair, strict=True)]


def _cell(cell: Any, formula: Any) -> Cell:
    value = cell.value
    if value is None:
        return UNCOMPUTED if formula.data_type == "f" and cell.data_type not in ("s", "str") else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        # A date is left so that it reads as no number: 1.5 typed in the wrong locale becomes 1 May.
        return tidy(value) if isinstance(value, str) else f"({value})"
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return f"{value * 100:.14e} %"
    return float(value)


def _filled(rows: Rows) -> Rows:
    return [(number, cells) for number, cells in rows if any(cell != "" for cell in cells)]
