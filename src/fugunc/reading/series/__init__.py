"""Daily concentrations from PRZM, VVWM, PWC or a dated table. The layout is told by the contents."""

import re
from pathlib import Path

from fugunc import limits
from fugunc.errors import InputError, at
from fugunc.messages.phrases import printable, shown
from fugunc.messages.problems import Place, Problem
from fugunc.reading import tables, text, workbooks
from fugunc.reading.notices import Notices
from fugunc.reading.series import columns, dated_table, dates, przm, table_columns, vvwm
from fugunc.reading.series.daily import DailySeries, SeriesColumn, SeriesRequest

__all__ = ["DailySeries", "SeriesColumn", "SeriesRequest", "read"]

_SUMMARY = Problem(
    "not-a-daily-file",
    "this is a summary, which has no daily values",
    "name the daily file of the same run, which ends in _daily.csv or, in PWC 3, .out",
)
_TOXSWA = Problem(
    "not-a-daily-file",
    "this is TOXSWA's output, with many segments and times of day, which is not read",
    "make a table of dates and one segment's daily means",
)
_OTHER_FILES = {
    r"\A\s*Variable Volume Water Model|\A\s*Run Information\s*,|^.*1-in-[\d.]+ *= .*ppb": _SUMMARY,
    r"^\*.*TOXSWA": _TOXSWA,
}


def read(path: Path, request: SeriesRequest, notices: Notices) -> DailySeries:
    """One column, or with neither ``column`` nor ``default_column`` every concentration whose unit is known."""
    data = text.read_bytes(path, limits.TABLE_BYTES)
    name = printable(path.name)
    remarks: list[Problem] = []
    place = Place(name, subject=name)
    with at(place):
        found = _contents(data, tables.Source(path, request.sheet), request, remarks)
        chosen = columns.read(found, request, remarks)
        dates.check_end(found.start, len(chosen[0].values))
    notices += [remark.at(place) for remark in dict.fromkeys(remarks)]
    return DailySeries(name, found.layout, found.start, chosen)


def _contents(data: bytes, source: tables.Source, request: SeriesRequest, remarks: list[Problem]) -> columns.Contents:
    if workbooks.is_workbook(data):
        return dated_table.read(table_columns.from_workbook(data, source, request, remarks), request, remarks)
    content, guess = text.decode(data)
    if guess:
        remarks.append(guess)
    if content.count("\n") > limits.SERIES_LINES:
        raise InputError(
            f"more than the limit of {limits.SERIES_LINES:,} lines", code="too-large", remedy="give one row a day"
        )
    if sum(map(content.count, ",;\t|")) > limits.TABLE_CELLS:
        raise InputError(
            f"more than the limit of {limits.TABLE_CELLS:,} cells",
            code="too-large",
            remedy="delete the columns that are not needed",
        )
    if request.sheet is not None:
        remarks.append(
            Problem(
                "unused-key", f"not a workbook, so the sheet {shown(request.sheet)} selects nothing", subject="sheet"
            )
        )
    top = [line[:5000] for line in content[:50_000].split("\n")[:10]]
    for layout in (przm, vvwm):
        if layout.recognises(top):
            found: columns.Contents = layout.read(content, request, remarks)
            return found
    try:
        return dated_table.read(table_columns.from_text(content, source, request, remarks), request, remarks)
    except dated_table.NoDates:
        for pattern, problem in _OTHER_FILES.items():
            if re.search(pattern, "\n".join(top), re.MULTILINE):
                raise InputError.of([problem]) from None
        raise
