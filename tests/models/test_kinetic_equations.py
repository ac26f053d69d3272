"""The closed forms for years of use and the kinetic worm, against brute force on seeded random uses."""

import math

import numpy as np
import pytest
from brute_force import background_by_stepping, integrated
from pytest import approx

from fugunc import equations
from fugunc.models.equations.worm_kinetics import residue_on

# Decay in soil, elimination and metabolism: equal, nearly equal, zero and extreme.
SPECIAL_RATES = [
    (0.1, 0.1, 0),
    (0.25, 0.125, 0.125),
    (0.1, 0.1 + 1e-12, 0),
    (0, 0.2, 0.05),
    (1e-15, 0.2, 0),
    (1e-13, 0.2, 0),
    (1e-9, 1e-5, 0),
    (0.01, 1e6, 0),
    (0.01, 1e-3, 1e3),
    (100, 1e-4, 0),
    (50, 50, 0),
]


def random_uses():
    random = np.random.default_rng(317)
    for rate, elimination, metabolism in [*SPECIAL_RATES, *10 ** random.uniform(-3.5, 0.5, (25, 3))]:
        count = int(random.integers(1, 7))
        yield {
            "rate": rate,
            "elimination": elimination,
            "metabolism": metabolism,
            "count": count,
            "interval": int(random.integers(1, random.choice([10, 365 // count]) + 1)),
            "period": random.choice([1, 7.5, 21, 90]),
            "years": int(random.integers(1, 8)),
            "tillage_depth": random.choice([2, 5, 20]),
        }


USES = list(random_uses())


def closed_forms(rate, elimination, metabolism, count, interval, period, years, tillage_depth):
    background = equations.soil_background(
        tillage_factor=equations.tillage_dilution(5, tillage_depth),
        first_year=equations.accumulation_factor(count, interval, rate),
        earlier_years=equations.earlier_years_factor(years, rate),
        rate_soil=rate,
        applications=count,
        application_interval=interval,
    )
    worm = (elimination, metabolism, rate, background, count, interval)
    return [
        background,
        equations.highest_mean_over_peak(rate, period, count, interval, background),
        equations.kinetic_worm_peak(*worm),
        equations.kinetic_worm_mean(period, *worm),
    ]


@pytest.mark.parametrize("use", USES)
def test_the_closed_forms_agree_with_brute_force(use):
    schedule = use["count"], use["interval"]
    background = background_by_stepping(use["rate"], use["years"], *schedule, 5, use["tillage_depth"])
    worm = (use["elimination"], use["metabolism"], use["rate"], background, *schedule)
    found = integrated(use["period"], *worm)
    expected = [background, found.exposure_mean / found.exposure_peak, found.residue_peak, found.residue_mean]
    assert closed_forms(**use) == approx(expected, rel=1e-6, abs=1e-200)
    days = np.linspace(0, (use["count"] - 1) * use["interval"] + use["period"], 23)
    assert residue_on(days, *worm) == approx(found.residue_on(days), abs=1e-7 * found.residue_peak)


def test_draws_with_different_schedules_do_not_mix():
    together = closed_forms(**{name: np.array([use[name] for use in USES]) for name in USES[0]})
    assert np.transpose(together) == approx(np.array([closed_forms(**use) for use in USES]), rel=1e-9, abs=0)


@pytest.mark.parametrize("rate", [3e-4, 0.002, 0.1])
def test_the_plateau_is_where_stepping_ends(rate):
    earlier_years = equations.earlier_years_factor(math.inf, rate)
    first_year = equations.accumulation_factor(3, 14, rate)
    found = equations.soil_background(0.25, first_year, earlier_years, rate, 3, 14)
    assert found == approx(background_by_stepping(rate, 200, 3, 14, 5, 20), rel=1e-8, abs=0)
