import math
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from fugunc.distributions.yearly_maxima import partial_year_note, return_value, year_starts, yearly_values
from fugunc.errors import InputError

JANUARY, JULY = date(2003, 1, 1), date(2003, 7, 1)


@pytest.mark.parametrize("window", [1, 2, 21, 364])
def test_maxima_agree_with_a_loop_over_the_days(window):
    daily = np.random.default_rng(1).lognormal(0, 3, 1200)
    expected = {}
    for day in range(len(daily)):
        these = daily[max(day - window + 1, 0) : day + 1]
        year = (JANUARY + timedelta(day)).year
        expected[year] = max(expected.get(year, 0), math.fsum(these) / len(these))
    assert yearly_values(daily, JANUARY, window) == approx(list(expected.values()), rel=1e-12)


def test_the_yearly_mean_ends_365_days_after_the_first_day():
    # On a ramp a mean is its middle day, 182 before its last. 2004 has 366 days, and the last year takes the end.
    assert yearly_values(np.arange(1096.0), JANUARY, 365) == approx([365 - 182, 730 - 182, 1095 - 182])


def test_small_values_survive_large_ones():
    daily = np.full(1096, 1e-30)
    daily[5] = 1e6
    assert yearly_values(daily, JANUARY, 21)[1:] == approx([1e-30, 1e-30], rel=1e-12, abs=0)


def test_a_series_shorter_than_its_window():
    assert yearly_values(np.array([1.0, 3.0, 8.0]), JULY, 60) == approx([4])


def test_years_start_on_anniversaries():
    assert year_starts(JULY, 915) == [JULY, date(2004, 7, 1)]  # to 31 December 2005
    assert year_starts(date(2004, 2, 29), 1100) == [date(2004, 2, 29), date(2005, 3, 1), date(2006, 3, 1)]


def test_an_uneven_last_year_is_noted():
    assert partial_year_note(JANUARY, 731) is None and partial_year_note(JULY, 731) is None
    assert "from 2005-01-01, has 1 day " in partial_year_note(JANUARY, 732).cause
    assert "549 days" in partial_year_note(JULY, 915).cause


@pytest.mark.parametrize(("years", "period", "expected"), [(10, 10, 9.9), (9, 10, 9), (12, 4, 9.75), (3, 2, 2)])
def test_the_position_of_the_return_value(years, period, expected):
    assert return_value(np.arange(years, 0.0, -1), period) == approx(expected)


@pytest.mark.parametrize("window", [0, 366, 1.5, math.nan])
def test_a_window_is_whole_days_within_a_year(window):
    with pytest.raises(InputError, match="from 1 to 365"):
        yearly_values(np.ones(400), JANUARY, window)
