"""Dates as tables hold them: in one cell or several, in any order, or as a spreadsheet's day numbers."""

import re
from datetime import date

import numpy as np

from fugunc.errors import InputError
from fugunc.messages.phrases import shown
from fugunc.messages.problems import Problem
from fugunc.reading import text
from fugunc.reading.series import dates
from fugunc.reading.series.daily import SeriesRequest
from fugunc.reading.series.dates import Calendar, Whole
from fugunc.reading.tables import squeezed
from fugunc.reading.text import label_and_unit

_HEADERS = {
    "date": r"(sample|sampling|simulation|sim|calendar)?(date|datum|fecha|datetime|timestamp)",
    "year": r"year|yr|y|yy|yyyy",
    "month": r"month|mon|mo|m|mm",
    "day": r"days?|dy|d|dd|dayofmonth",
    "day of year": r"doy|dayofyear|julian(day)?|jday|yday",
    "time": r"time|hour|hr",
}
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    spelling: number for number, name in enumerate(_MONTHS.split(), 1) for spelling in (name, name[:3], name[:4])
}
_DATE = re.compile(
    r"""\(? (?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]?[ ])?                  # a workbook's date is in brackets
    (?: (\d{1,4}|[a-z]{3,9}) (?:st|nd|rd|th)? [-/.,\ 年]{1,2} (\d\d?|[a-z]{3,9}) (?:st|nd|rd|th)? [-/.,\ 月]{1,2}
        (\d{1,4}) [.日]?
      | (\d{4})(\d\d)(\d\d) | (\d\d?)([a-z]{3})(\d{4}|\d\d) )
    (?: (?:[T\ _-]|,[ ]) \d\d?[:h]\d\d [\d:.,]* [ ]? (?:[ap]m)? [ ]? (?:Z|UTC|GMT)? (?:[+-]\d\d:?\d{0,2})? )? \)?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
# The commonest forms are read for a whole column at once.
_NUMERIC_DATE = re.compile(r"(?m)^(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:[T ]\d\d?:\d\d(?::\d\d)?)?\n", re.ASCII)
_ISO_LINES = re.compile(r"(?:[1-9]\d{3}-\d\d-\d\d\n)*+", re.ASCII)
_ORDERS = {"year first": (0, 1, 2), "day first": (2, 1, 0), "month first": (2, 0, 1)}  # where year, month and day are
_SPREADSHEET_ZERO = np.datetime64("1899-12-30")
SPREADSHEET_DAYS = range(10_000, 100_000)  # 1927 to 2173


def role(header: str) -> str:
    """
    >>> [role(header) for header in ("Date (dd/mm/yyyy)", "Yr", "Time (days)", "Time (h)", "Conc")]
    ['date', 'year', 'day', 'time', '']
    """
    label, unit = map(squeezed, label_and_unit(header))
    if label in ("time", "t") and unit in ("d", "day", "days"):
        return "day"
    return next((name for name, pattern in _HEADERS.items() if re.fullmatch(pattern, label)), "")


def is_header(header: str) -> bool:
    return len(header) > 1 and bool(role(header))


def is_date(cell: str) -> bool:
    """With separators: eight digits alone may be any number."""
    return not cell.isdigit() and min(_parts(cell)) >= 0


def _parts(cell: str) -> tuple[int, ...]:
    if (match := _DATE.fullmatch(text.plain(cell))) is None:
        return -1, -1, -1
    return tuple(
        int(part) if part.isdigit() else _MONTH_NUMBERS.get(part.lower(), -1) for part in match.groups() if part
    )


def months(cells: list[str]) -> Whole:
    return dates.whole_numbers([str(_MONTH_NUMBERS.get(cell.lower().rstrip("."), cell)) for cell in cells])


def calendar(cells: list[str], request: SeriesRequest, remarks: list[Problem]) -> Calendar:
    """In the order of day, month and year by which the rows follow one another best."""
    lines = "\n".join([*cells, ""])
    if _ISO_LINES.fullmatch(lines):
        try:
            return Calendar(np.array(cells, "datetime64[D]"))
        except ValueError:
            pass  # the way below finds the row
    numeric = _NUMERIC_DATE.findall(lines)
    parts = np.array(numeric if len(numeric) == len(cells) else [_parts(cell) for cell in cells], np.int64)
    readings = {
        name: dates.calendar(parts[:, year], parts[:, month], parts[:, day], request)
        for name, (year, month, day) in _ORDERS.items()
    }
    order = min(readings, key=lambda name: len(readings[name].faults()))
    if len({str(each.days[0]) for each in readings.values() if not each.faults().size}) > 1:
        raise InputError(
            f"the date {shown(cells[0])} can be read in two ways",
            code="ambiguous-date",
            remedy="write it as in 1961-01-31",
        )
    if order != "year first" and not re.search(r"[A-Za-z]{3}", cells[0]):
        remarks.append(
            Problem(
                "assumed-date-order", f"the dates were read {order}, since only then is each row the day after the last"
            )
        )
    return readings[order]


def from_year_and_day(years: Whole, days: Whole, request: SeriesRequest) -> Calendar:
    firsts = dates.calendar(years, np.ones_like(years), np.ones_like(years), request)
    found = firsts.days + (days - 1).astype("timedelta64[D]")
    within = found.astype("datetime64[Y]") == firsts.days.astype("datetime64[Y]")
    return Calendar(np.where(within, found, np.datetime64("NaT", "D")), firsts.century_assumed)


def from_spreadsheet_numbers(cells: list[str], remarks: list[Problem]) -> Calendar:
    numbers = dates.whole_numbers([re.sub(r"[.,]\d*$", "", cell) for cell in cells])  # less the time of day
    found = _counted(numbers, _SPREADSHEET_ZERO)
    remarks.append(
        Problem(
            "spreadsheet-dates", f"the dates were read as a spreadsheet's day numbers, so {cells[0]} is {found.days[0]}"
        )
    )
    return found


def from_day_count(numbers: Whole, start: date) -> Calendar:
    return _counted(numbers, np.datetime64(start, "D") - numbers[0])


def _counted(numbers: Whole, zero: np.datetime64) -> Calendar:
    return Calendar(np.where(numbers >= 0, zero + numbers.astype("timedelta64[D]"), np.datetime64("NaT", "D")))
