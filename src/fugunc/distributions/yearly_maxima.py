"""A daily series reduced to one value a year, and to a 1-in-R-year value, by the rule of EPA's VVWM."""

from datetime import date, timedelta

import numpy as np

from fugunc.errors import InputError
from fugunc.messages.phrases import count
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Array

WINDOWS = (1, 4, 21, 60, 90, 365)
_YEAR = 365


def year_starts(start: date, days: int) -> list[date]:
    """The anniversaries of the first day. The last year runs to the end of the series, however long that is.

    >>> len(year_starts(date(2001, 1, 1), 366)), len(year_starts(date(2001, 7, 1), 366))
    (2, 1)
    """
    last = start + timedelta(days - 1)
    years = last.year - start.year + (1 if (start.month, start.day) == (1, 1) else 0)
    return [_anniversary(start, start.year + passed) for passed in range(max(years, 1))]


def _anniversary(start: date, year: int) -> date:
    """That of 29 February is 1 March, in a year without one."""
    return date(year, start.month, 1) + timedelta(start.day - 1)


def running_means(daily: Array, window: int) -> Array:
    """Of each day and those before it; at the start, of the days so far.

    >>> running_means(np.array([4.0, 2.0, 0.0, 0.0]), 2).tolist()
    [4.0, 3.0, 1.0, 0.0]
    """
    # Each window is summed afresh: differences of a running total would lose small values after large ones.
    sums = np.convolve(daily, np.ones(window))[: len(daily)]
    return np.asarray(sums / np.minimum(np.arange(1, len(daily) + 1), window), float)


def yearly_values(daily: Array, start: date, window: int) -> Array:
    """Each year's highest running mean; for 365 days, the running mean 365 days after the year's first day."""
    if not 1 <= window <= _YEAR or window != int(window):
        raise InputError(
            f"a series cannot be averaged over {window:g} days",
            code="bad-window",
            remedy=f"give whole days, from 1 to {_YEAR}",
        )
    means = running_means(daily, int(window))
    firsts = np.array([(first - start).days for first in year_starts(start, len(daily))])
    if window == _YEAR:
        return np.append(means[firsts[:-1] + _YEAR], means[-1])
    return np.maximum.reduceat(means, firsts)


def return_value(yearly: Array, period: float) -> float:
    """The value reached once in ``period`` years, or the highest where there are fewer years than that.

    >>> round(return_value(np.arange(1.0, 31.0), 10), 6)
    27.9
    """
    if not 1 < period < np.inf:
        raise InputError(
            f"a return period of {period:g} years has no value",
            code="bad-return-period",
            remedy="give more than 1, such as 10",
        )
    if len(yearly) < period:
        return float(np.max(yearly))
    return float(np.quantile(yearly, 1 - 1 / period, method="weibull"))


def partial_year_note(start: date, days: int) -> Problem | None:
    """What to say where the last year is not a whole one."""
    first = year_starts(start, days)[-1]
    length = days - (first - start).days
    whole = (_anniversary(start, first.year + 1) - first).days
    if length == whole:
        return None
    effect = "its highest values may be too low" if length < whole else "it may hold the peaks of two seasons"
    cause = f"the last year, from {first}, has {count(length, 'day')} but counts as one year, as in VVWM, so {effect}"
    return Problem("partial-year", cause)
