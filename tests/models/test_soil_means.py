import math

import numpy as np
import pytest
from helpers import RQ, SCREENING, screened, worm
from pytest import approx
from scipy.integrate import quad

import fugunc
from fugunc import equations


def soil(inputs):
    scenario = worm({"worm_noec": "2 mg/kg", "worm_lc50": "50 mg/kg", "mammal_noael": "3 mg/kg/day"} | inputs)
    return scenario | {"analysis": {}}


@pytest.mark.parametrize(("days", "mean"), [(1, 9.661), (7, 7.923), (21, 5.267), (42, 3.248)])
def test_the_mean_of_one_application(days, mean):
    """C0 (1 - exp(-k t)) / (k t), for 10 mg/kg and a half-life of 10 days."""
    given = {"soil_concentration": "10 mg/kg", "half_life_soil": "10 d", "averaging_period": f"{days} d"}
    found = screened(soil(given | {"application_rate": None, "depth": None}))
    assert found["soil_concentration_twa"] == approx(mean, abs=5e-4)
    assert found["rq_worm_chronic_soil"] == approx(mean / 2, abs=3e-4)
    assert found["rq_worm_acute_soil"] == approx(10 / 50)


def by_quadrature(half_life, period, count, interval):
    """In applications' worth: the best of windows that open every half day."""
    doses = interval * np.arange(count)

    def level(time):
        return (0.5 ** ((time - doses[doses <= time]) / half_life)).sum()

    openings = np.arange(0, doses[-1] + 2, 0.5)
    return max(quad(level, start, start + period, points=doses, limit=200)[0] for start in openings) / period


@pytest.mark.parametrize(
    "use", [(10, 21, 3, 7), (2, 21, 4, 7), (2, 21, 2, 30), (100, 21, 5, 3), (5, 60, 6, 14), (0.5, 4, 3, 1.5)]
)
def test_repeated_applications_agree_with_quadrature(use):
    half_life, period, count, interval = use
    given = {"half_life_soil": f"{half_life} d", "averaging_period": f"{period} d", "applications": count}
    found = screened(soil(given | {"application_interval": f"{interval} d"}))
    mean = by_quadrature(*use)
    assert found["soil_concentration_twa"] == approx(10 / (5 * 1.3) * mean, rel=1e-7)
    assert found[RQ] == approx(SCREENING * mean, rel=1e-7)
    assert found["rq_mammal_15g_chronic_dose"] / found[RQ] == approx(
        screened(soil({}))["rq_mammal_15g_chronic_dose"] / SCREENING
    )


def test_draws_with_different_schedules_are_each_right():
    half_life, count, interval = np.array([3.0, 30, 8]), np.array([1.0, 5, 3]), np.array([10.0, 2, 25])
    rate = math.log(2) / half_life
    found = equations.highest_mean_over_peak(rate, np.float64(21), count, interval)
    expected = [by_quadrature(h, 21, n, t) for h, n, t in zip(half_life, count, interval, strict=True)]
    assert found * equations.accumulation_factor(count, interval, rate) == approx(expected, rel=1e-7)


def test_the_defaults_keep_the_peak():
    found = screened(soil({"half_life_soil": "1 d"}))
    assert found[RQ] == approx(SCREENING) and found["rq_worm_chronic_soil"] == approx(10 / 6.5 / 2)
    assert "soil_concentration_twa" not in found


def test_interception_comes_off_the_rate():
    assert screened(soil({"interception": "70 %"}))[RQ] == approx(0.3 * SCREENING)
    drawn = worm(uncertainty={"interception": {"dist": "uniform", "min": 0.2, "max": 0.6}})
    assert fugunc.run(drawn, sensitivity=False).summary["mean"].item() == approx(0.6 * SCREENING, rel=1e-4)


def test_a_period_without_a_half_life_is_not_passed_over_in_silence():
    (case,) = fugunc.load(soil({"averaging_period": "21 d"})).cases
    assert case.screening[RQ] == approx(SCREENING)
    assert any("half_life_soil" in text and "peak stands in" in text for text in map(str, case.warnings))
