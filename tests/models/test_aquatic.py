import numpy as np
import pytest
from helpers import level, one, refusal, screened, write
from pytest import approx
from scipy import stats

import fugunc

ENDPOINTS = {
    "fish_lc50": "200 ug/L",
    "fish_noaec": "38 ug/L",
    "invertebrate_ec50": "80 ug/L",
    "invertebrate_noaec": "13 ug/L",
}
RQS = ["rq_fish_acute", "rq_fish_chronic", "rq_invertebrate_acute", "rq_invertebrate_chronic"]
MEANS = {"water_concentration_21d": "6 ug/L", "water_concentration_60d": "3 ug/L"}


def pond(inputs=(), **tables):
    return {"model": "aquatic", "inputs": ENDPOINTS | {"water_concentration": "10 ug/L"} | dict(inputs)} | tables


def test_each_rq_takes_its_window_and_its_named_levels():
    found = screened(pond(MEANS))
    assert [found[name] for name in RQS] == approx([10 / 200, 3 / 38, 10 / 80, 6 / 13])
    verdict = fugunc.run(pond(MEANS)).verdict
    acute = verdict.query("output == 'rq_invertebrate_acute'")
    assert list(zip(acute["threshold"], acute["level"], acute["verdict"], strict=True)) == [
        (0.05, "acute, listed species", "not met"), (0.1, "acute, restricted use", "not met"), (0.5, "acute", "met"),
    ]  # fmt: skip


def test_the_peak_stands_in_for_a_mean_and_the_report_says_so():
    result = fugunc.run(pond())
    assert one(result.summary, output="rq_fish_chronic").screening == approx(10 / 38)
    assert "No 60-day mean was given" in result.tree.attrs["about"]


@pytest.mark.parametrize("means", [{}, MEANS], ids=["derived", "given"])
def test_a_relative_spread_moves_every_window_once(means):
    result = fugunc.run(pond(means, uncertainty={"water_concentration": {"gsd": 2}}))
    ratio = result.draws["rq_fish_chronic"] / result.draws["rq_fish_acute"]
    np.testing.assert_allclose(ratio, (3 if means else 10) / 38 / (10 / 200))
    assert set(result.sensitivity["input"]) == set(result.studies["input"]) == {"water_concentration"}


def test_what_does_not_move_together_or_is_out_of_order_is_said():
    spread = {"water_concentration": {"dist": "uniform", "min": "5 ug/L", "max": "20 ug/L"}}
    unmoved = fugunc.load(pond(MEANS, uncertainty=spread)).cases[0].warnings
    assert any("does not move water_concentration_21d" in str(warning) for warning in unmoved)
    disordered = fugunc.load(pond({"water_concentration_21d": "6 mg/L"})).cases[0].doubts
    assert ("contradiction", "water_concentration_21d") in [(each.code, each.subject) for each in disordered]


def test_a_case_with_its_own_peak_does_not_take_the_scenarios_means():
    cases = [{"name": "ditch", "water_concentration": "500 ug/L"}]
    assert screened(pond(MEANS, cases=cases))["rq_fish_chronic"] == approx(500 / 38)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_steady_level_gives_the_rqs_of_its_concentration(number):
    found = screened(level(number, ENDPOINTS))
    typed = screened(pond({"water_concentration": f"{found['water_concentration']!r} mg/L"}))
    assert [found[name] for name in RQS] == approx([typed[name] for name in RQS])


def test_level_4_means_agree_with_its_own_time_course():
    use = {
        "applications": 3,
        "application_interval": "20 d",
        "duration": "120 d",
        "rate_water": "10 1/yr",
        "rate_air": "20 1/yr",
    }
    result = fugunc.run(level(4, ENDPOINTS | use), sensitivity=False)
    daily = result.time_course.query("compartment == 'water'")["screening"].to_numpy()
    means = (daily[1:] + daily[:-1]) / 2
    for output, days, endpoint in (("rq_invertebrate_chronic", 21, 0.013), ("rq_fish_chronic", 60, 0.038)):
        best = np.convolve(means, np.ones(days) / days, "valid").max()
        assert one(result.summary, output=output).screening == approx(best / endpoint, rel=0.02)  # of the trapezoids


def test_a_species_distribution_is_an_endpoint():
    values = [20, 45, 60, 110, 180, 260, 700, 1500]
    fit = {"dist": "fit", "family": "lognormal", "values": values, "unit": "ug/L"}
    affected = stats.norm.cdf(np.log(10), np.log(values).mean(), np.log(values).std())
    result = fugunc.run(pond(variability={"fish_lc50": fit}), sensitivity=False)
    assert one(result.summary, output="species_affected").screening == approx(affected, rel=1e-4)
    assert one(result.variability, output="rq_fish_acute", threshold=0.5).share_of == "species"
    both = fugunc.run(pond(variability={"fish_lc50": fit, "invertebrate_noaec": fit}), sensitivity=False)
    assert {"species_affected_fish_acute", "species_affected_invertebrate_chronic"} <= set(both.summary["output"])


def test_endpoints_as_a_database_heads_them():
    table = write(
        "tox.csv",
        "name,Fish - Acute 96 hour LC50 (mg l-1),Aquatic invertebrates - Chronic 21 day NOEC (mg l-1)\nA,0.5,0.02\n",
    )
    found = screened(pond(), cases=table)
    assert (found["rq_fish_acute"], found["rq_invertebrate_chronic"]) == approx((0.01 / 0.5, 0.01 / 0.02))
    assert "may hold lc50 or fish_lc50" in refusal(level(1), cases=table)
