"""Values that should agree and do not."""

from datetime import date

import numpy as np
import pytest
from helpers import doubtful, doubts_of
from pytest import approx

import fugunc
from fugunc.distributions.yearly_maxima import WINDOWS, yearly_values

POREWATER = {("contradiction", "porewater_concentration")}
RATE = {("contradiction", "application_rate")}


def changed(name, **inputs):
    """An input given as None is taken out."""
    scenario = doubtful(name)
    scenario["inputs"] = {key: value for key, value in (scenario["inputs"] | inputs).items() if value is not None}
    return scenario


def cause(scenario):
    (doubt,) = fugunc.load(scenario).open_doubts(with_draws=False)
    return doubt.cause


def contradictions(scenario):
    return {each for each in doubts_of(scenario) if each[0] == "contradiction"}


def yearly(unit, windows):
    return {"unit": unit, "start": "2001-01-01", "yearly": {str(days): values for days, values in windows.items()}}


def test_pore_water_is_set_against_the_soil():
    scenario = doubtful("porewater-contradicts-soil")
    assert doubts_of(scenario) == POREWATER
    assert "would be 1.48, not 0.00148" in cause(scenario)


@pytest.mark.parametrize("sorption", [{}, {"kd": None, "koc": "1000 L/kg", "organic_carbon": 0.02}])
@pytest.mark.parametrize(
    ("porewater", "expected"),
    [
        ("0.0989 mg/L", set()),
        ("0.2 mg/L", set()),
        ("0.04 mg/L", set()),
        ("0.33 umol/L", set()),
        ("0.989 mg/L", POREWATER),
        ("0.33 mmol/L", POREWATER),
        ("0 mg/L", POREWATER),
    ],
)
def test_pore_water_in_any_unit_and_by_either_coefficient(sorption, porewater, expected):
    inputs = {"porewater_concentration": porewater, "molecular_weight": "300 g/mol"} | sorption
    assert doubts_of(changed("porewater-contradicts-soil", **inputs)) == expected


@pytest.mark.parametrize(("unit", "expected"), [("mg/L", set()), ("ug/L", POREWATER)])
def test_series_of_pore_water_and_soil(unit, expected):
    scenario = changed("porewater-contradicts-soil", soil_concentration=None, porewater_concentration=None)
    scenario["series"] = {
        "soil_concentration": yearly("mg/kg", {1: [1, 2] * 5}),
        "porewater_concentration": yearly(unit, {1: [0.05, 0.1] * 5}),
    }
    assert doubts_of(scenario) == expected


@pytest.mark.parametrize(
    ("days_21", "days_60", "subjects"),
    [
        (4, 12, ["60d"]),
        (12, 4, []),
        (12, 12.6, []),
        (12, 13, ["60d"]),
        (25, 12, ["21d"]),
        (0.012, 0.004, ["21d", "60d"]),
    ],
)
def test_means_in_water_that_no_days_can_give(days_21, days_60, subjects):
    means = {"water_concentration_21d": f"{days_21} ug/L", "water_concentration_60d": f"{days_60} ug/L"}
    expected = {("contradiction", f"water_concentration_{subject}") for subject in subjects}
    assert doubts_of(changed("60-day-above-21-day", **means)) == expected


def test_the_value_with_the_means_swapped_back_is_given():
    assert "would be 1.20, not 0.400" in cause(doubtful("60-day-above-21-day"))


@pytest.mark.parametrize(("mean", "expected"), [(1, set()), (3, {("contradiction", "soil_concentration_twa")})])
def test_a_mean_in_soil_above_its_peak(mean, expected):
    inputs = {"porewater_concentration": None, "soil_concentration_twa": f"{mean} mg/kg"}
    assert doubts_of(changed("porewater-contradicts-soil", **inputs)) == expected


def pond(windows):
    series = {"water_concentration": yearly("ug/L", windows)}
    return {"model": "aquatic", "series": series, "inputs": {"fish_noaec": "5 ug/L"}}


def test_yearly_means_that_are_swapped():
    assert contradictions(pond({1: [20] * 10, 21: [4] * 10, 60: [12] * 10})) == {
        ("contradiction", "water_concentration")
    }
    assert not contradictions(pond({1: [20] * 10, 21: [12] * 10, 60: [4] * 10}))


@pytest.mark.parametrize("day", [0, 364, 365, 729, 730, 3651])
def test_real_means_that_reach_across_a_year_end_are_sound(day):
    daily = np.random.default_rng(day).lognormal(0, 1, 3652)
    daily[day] = 1e6
    windows = {days: yearly_values(daily, date(2001, 1, 1), days).tolist() for days in WINDOWS}
    assert not contradictions(pond(windows))


def test_a_rate_beside_a_concentration_that_does_not_follow_it():
    assert contradictions(doubtful("rate-above-series")) == RATE
    assert not contradictions(changed("rate-above-series", worm_noec=None))
    typed = changed("rate-above-series", porewater_concentration="75 ug/L")
    del typed["series"]
    assert contradictions(typed) == RATE
    del typed["inputs"]["porewater_concentration"]
    assert not contradictions(typed)


def test_no_higher_rate_is_promised_beside_a_series():
    result = fugunc.run(doubtful("rate-above-series"), sensitivity=False)
    assert list(result.overall["rate_factor"]) == approx([1])
    report = (fugunc.open_result(result.save("out")).save("again") / "report.html").read_text("utf-8")
    assert "No higher rate can be given" in report and "stays met at 3.89" not in report
    assert "limit of about 1.15 kg/ha" in report  # 2.58 / (3000 × 0.01 × 0.075)
