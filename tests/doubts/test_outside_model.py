"""Cases for which the model does not hold, and inputs that choose an equation or a mean."""

import pytest
from helpers import doubtful, doubts_of, level, one, worm, write
from pytest import approx

import fugunc


def outside(scenario, **options):
    return {subject for code, subject in doubts_of(scenario, **options) if code == "outside-model"}


def cause(scenario):
    (doubt,) = fugunc.load(scenario).open_doubts(with_draws=False)
    return doubt.cause


def test_carry_over_gives_the_rq_with_yearly_use():
    scenario = doubtful("no-carry-over")
    assert doubts_of(scenario) == {("outside-model", "half_life_soil")}
    assert "would be 3.44, not 0.769" in cause(scenario)


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({"half_life_soil": "180 d"}, set()),
        ({"half_life_soil": "190 d"}, {"half_life_soil"}),
        ({"rate_soil": "0.001 1/d"}, {"rate_soil"}),
        ({"rate_soil": "0 1/d"}, {"rate_soil"}),
        ({"half_life_soil": "1000 d", "applications": 3, "application_interval": "14 d"}, {"half_life_soil"}),
        ({"half_life_soil": "1000 d", "applications": 20, "application_interval": "365 d"}, set()),
        ({"half_life_soil": "1000 d", "soil_concentration": "6.9 mg/kg"}, set()),
    ],
)
def test_where_carry_over_is_left_out(inputs, expected):
    assert outside(worm(inputs)) == expected


def test_level_4_is_doubted_where_the_water_builds_up():
    slow = {"rate_water": "0.1 1/yr", "rate_sediment": "0.05 1/yr", "henry": "1e-9 atm m3/mol"}
    assert outside(level(4, slow)) == {"rate_sediment"}
    assert not outside(level(4, slow | {"applications": 20, "application_interval": "365 d"}))
    assert not outside(level(4))
    assert not outside(level(2, slow))


def test_a_nominal_noec_goes_with_the_peak_and_a_birds_noaec_with_the_mean():
    scenario = doubtful("twa-against-nominal-noec")
    assert doubts_of(scenario) == {("outside-model", "worm_noec")}
    assert "would then be 3.08, not 0.629" in cause(scenario)
    del scenario["inputs"]["averaging_period"]
    assert not doubts_of(scenario)
    assert not outside(worm({"half_life_soil": "3 d", "averaging_period": "21 d"}))


def test_a_window_hides_the_peak_from_an_acute_rq():
    scenario = doubtful("window-hides-peak")
    assert doubts_of(scenario) == {("outside-model", "water_concentration")}
    assert "would be 0.103, not 0.0258" in cause(scenario)
    assert not doubts_of(scenario | {"inputs": {"fish_noaec": "5 ug/L"}})
    del scenario["series"]["water_concentration"]["window"]
    assert not doubts_of(scenario)


@pytest.mark.parametrize(
    ("endpoint", "window", "is_doubtful"),
    [
        ("bird_ld50", 21, True),
        ("worm_lc50", 21, True),
        ("worm_noec", 21, True),
        ("bird_noaec", 21, False),
        ("bird_noaec", 90, True),
    ],
)
def test_a_window_on_a_series_in_soil(endpoint, window, is_doubtful):
    series = {"unit": "mg/kg", "start": "2001-01-01", "window": window, "yearly": {str(window): [1, 2] * 5}}
    inputs = {"kd": "20 L/kg", "kow": 3000, endpoint: "100 mg/kg"}
    scenario = {"model": "earthworm", "series": {"soil_concentration": series}, "inputs": inputs}
    assert outside(scenario) == ({"soil_concentration"} if is_doubtful else set())


def test_only_the_ionised_chemical_of_a_table_is_doubted():
    path = write("cases.csv", "name,log_kow,pKa acid\nacid,3,4\nneutral,3,10\n")
    acid, neutral = fugunc.load(worm({"kow": None}), cases=path).cases
    assert [doubt.subject for doubt in acid.doubts if doubt.code == "outside-model"] == ["kow"]
    assert not [doubt for doubt in neutral.doubts if doubt.code == "outside-model"]


def test_a_period_that_chooses_a_series_mean_is_in_use():
    scenario = doubtful("averaging-period-called-unused")
    assert "unused-input" not in [note.code for note in fugunc.load(scenario).notices]
    scenario["cases"] = [{"name": "a", "averaging_period": scenario["inputs"].pop("averaging_period")}]
    assert "unused-input" not in [warning.code for warning in fugunc.load(scenario).cases[0].warnings]


def test_a_sets_interception_is_drawn():
    result = fugunc.run(doubtful("set-names-interception"), sensitivity=False)
    result.save("out")
    row = one(result.exceedance, output="rq_worm_chronic_soil", threshold=1)
    assert row.probability == approx((0.35 - 0.2) / 0.4, abs=0.005)  # 1.54 × (1 − 0.35) is 1
