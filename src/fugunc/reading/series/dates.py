"""The calendar of a series: its first day, and that each row is the day after the last."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime

import numpy as np
from numpy.typing import NDArray

from fugunc.errors import InputError
from fugunc.messages.phrases import count, shown
from fugunc.messages.problems import Problem
from fugunc.reading import text
from fugunc.reading.series.daily import SeriesRequest

Whole = NDArray[np.int64]
Days = NDArray[np.datetime64]  # NaT for what is no date

EARLIEST_WEATHER = 1940  # a two-digit year is taken to lie in the century from here
_LAST_DAY = date(9998, 12, 31)


@dataclass(frozen=True)
class Calendar:
    days: Days
    century_assumed: bool = False

    def faults(self) -> NDArray[np.intp]:
        """The rows that are no date, or not the day after the one before."""
        steps = np.append(True, np.diff(self.days) == np.timedelta64(1, "D"))
        return np.flatnonzero(np.isnat(self.days) | ~steps)


def given_start(request: SeriesRequest) -> date | None:
    if isinstance(request.start, datetime):
        return request.start.date()
    if request.start is None or isinstance(request.start, date):
        return request.start
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text.plain(request.start), re.ASCII):
        day = _days(*(np.array([int(part)]) for part in match.groups()))[0]
        if not np.isnat(day):
            return date.fromisoformat(str(day))
    raise InputError(
        f"{request.option('start', request.start)} is not a date",
        code="bad-date",
        remedy="write the year, the month and the day, as in 1961-01-01",
        subject="start",
    )


def required_start(request: SeriesRequest, advice: str = "") -> date:
    if start := given_start(request):
        return start
    example = request.option("start", "1961-01-01")
    raise InputError(
        "the file has no dates",
        code="key-needed",
        remedy=f"give the day of its first row{advice}, as in {example}",
        names=("start",),
    )


def calendar(years: Whole, months: Whole, days: Whole, request: SeriesRequest) -> Calendar:
    """Two-digit years may pass from 99 to 0. Their century is that of the start, where one is given."""
    if not 0 <= years[0] < 100:
        return Calendar(_days(years, months, days))
    given = given_start(request)
    agrees = given is not None and given.year % 100 == years[0]
    first = given.year if given and agrees else EARLIEST_WEATHER + (int(years[0]) - EARLIEST_WEATHER) % 100
    centuries = np.cumsum(np.append(False, (years[:-1] == 99) & (years[1:] == 0)))
    full = np.where((years >= 0) & (years < 100), years + first - years[0] + 100 * centuries, years)
    return Calendar(_days(full, months, days), century_assumed=True)


def _days(years: Whole, months: Whole, days: Whole) -> Days:
    valid = (years >= 1) & (years <= 9999) & (months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)
    month = np.where(valid, (years - 1970) * 12 + months - 1, 0).astype("datetime64[M]")
    found = month.astype("datetime64[D]") + np.where(valid, days - 1, 0).astype("timedelta64[D]")
    return np.where(valid & (found.astype("datetime64[M]") == month), found, np.datetime64("NaT", "D"))


def whole_numbers(cells: list[str]) -> Whole:
    """With -1 for anything else."""
    known = {cell: int(float(cell)) if re.fullmatch(r"[0-9]{1,8}(\.0*)?", cell) else -1 for cell in set(cells)}
    return np.array([known[cell] for cell in cells], np.int64)


def start_of(
    found: Calendar,
    written: Callable[[int], str],
    place: Callable[[int], str],
    request: SeriesRequest,
    remarks: list[Problem],
) -> date:
    """The first day, once the rest are known to follow it."""
    if (faults := found.faults()).size:
        row = int(faults[0])
        raise InputError.of([_fault(found.days, row, written(row)).at(place(row))])
    start = date.fromisoformat(str(found.days[0]))
    check_start(start, request)
    if found.century_assumed:
        remedy = "" if request.start else f"for another century, give {_other_century(start, request)}"
        cause = f"the years have two digits, and the first day was read as {start}"
        remarks.append(Problem("assumed-century", cause, remedy))
    return start


def _other_century(start: date, request: SeriesRequest) -> str:
    return request.option("start", f"{start.year + (100 if start.year < 2000 else -100)}-{start:%m-%d}")


def check_start(start: date, request: SeriesRequest) -> None:
    if (given := given_start(request)) and given != start:
        raise InputError(
            f"the file starts on {start}, but {request.option('start', str(given))} says otherwise",
            code="conflicting-start",
            remedy="leave that out. To use fewer years, delete their rows",
            subject="start",
        )


def check_end(start: date, days: int) -> None:
    if (_LAST_DAY - start).days < days - 1:
        raise InputError(
            f"a series from {start} would run past the year {_LAST_DAY.year}", code="bad-date", remedy="check its start"
        )


def _fault(days: Days, row: int, written: str) -> Problem:
    if np.isnat(days[row]):
        cause = f"{shown(written)} is not a date" if written.strip() else "the date is missing"
        expected = (
            f"{days[row - 1] + np.timedelta64(1, 'D')} should stand here" if row else "write one as in 1961-01-31"
        )
        return Problem("bad-date", cause, f"{expected}. Correct the row, or delete it if it is not a day's")
    day, before = days[row], days[row - 1]
    step = int((day - before).astype(int))
    if step == 0:
        return Problem(
            "repeated-date",
            f"the date {day} is repeated",
            "give one row a day. Average hourly values to daily means, and give each site or chemical its own column",
        )
    if step < 0:
        return Problem(
            "dates-out-of-order", f"{day} follows {before}", "give one row a day, in order, with the earliest first"
        )
    return Problem(
        "gap-in-dates",
        f"{day} follows {before}, which leaves a gap of {count(step - 1, 'day')}",
        "no gap is filled, so give a row for every day",
    )
