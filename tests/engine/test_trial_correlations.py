"""Robustness tries a correlation of the errors of Kow and Koc."""

import math

import pytest
from helpers import ORDER, doubtful, level, one, worm
from pytest import approx
from scipy import stats

import fugunc

pytestmark = pytest.mark.filterwarnings("ignore::fugunc.FuguncWarning")
QUICK = {"samples": 2048, "sensitivity": False, "draws": False}
ONE_ORDER = {"orders": 1}


def tried(scenario):
    rows = fugunc.run(scenario, robustness=True, **QUICK).robustness
    return rows[rows["change"].str.startswith("Kow and Koc")]


def assert_closed_form(rows, case="base"):
    """For an RQ of 0.2 that follows Kow / Koc, each within one order."""
    for rank in (0.36, 0.7):
        spread = ORDER * math.sqrt(2 - 4 * math.sin(math.pi * rank / 6))
        row = one(rows, case=case, change=f"Kow and Koc correlated at {rank}")
        assert row.probability == approx(stats.norm.cdf(math.log10(0.2) / spread), abs=0.008)


def test_both_ranks_are_tried_with_their_sources():
    rows = tried(doubtful("correlation-not-tried"))
    assert_closed_form(rows)
    assert list(rows["verdict"]) == ["not met", "met"]
    assert "460 chemicals" in rows["note"].iloc[0] and "koc-kow-correlated" in rows["note"].iloc[1]


def test_cases_with_their_own_values_and_errors():
    scenario = doubtful("correlation-not-tried") | {"distributions": [], "uncertainty": {"kow": ONE_ORDER}}
    scenario["cases"] = [
        {"name": "own kow", "chemical": "x", "kow": 3000, "uncertainty": {"koc": ONE_ORDER}},
        {"name": "same chemical", "chemical": "x", "uncertainty": {"koc": ONE_ORDER}},
        {"name": "kd", "kd": "20 L/kg", "uncertainty": {"kd": ONE_ORDER}},
        {"name": "exact koc"},
    ]
    rows = tried(scenario)
    for case in ("own kow", "same chemical", "kd"):
        assert_closed_form(rows, case)
    assert rows.query("case == 'exact koc'")["note"].str.startswith("unchanged").tolist() == [True, True]


def test_a_model_of_ones_own():
    inputs = [fugunc.Input("kow", ""), fugunc.Input("koc", "L/kg")]
    model = fugunc.Model(lambda kow, koc: {"y": kow / koc}, inputs, [fugunc.Output("y", thresholds=[1])])
    values = {"kow": 200, "koc": "1000 L/kg"}
    assert_closed_form(tried({"model": model, "inputs": values, "uncertainty": dict.fromkeys(values, ONE_ORDER)}))


def with_evidence(origin):
    entries = {name: {"evidence": origin} for name in ("kow", "koc")}
    return doubtful("correlation-not-tried") | {"distributions": ["evidence"], "uncertainty": entries}


@pytest.mark.parametrize(
    "make", [lambda: level(1, distributions=["literature-1-order"]), lambda: with_evidence("measured")]
)
def test_a_row_equals_a_run_with_that_correlation(make):
    rows = tried(make()).query("change == 'Kow and Koc correlated at 0.7'")
    by_hand = fugunc.run(make() | {"correlations": [{"between": ["kow", "koc"], "rank": 0.7}]}, **QUICK).exceedance
    assert len(rows) > 0 and list(rows["probability"]) == approx(list(by_hand["probability"]), abs=0.005)


def test_errors_that_the_evidence_correlates_are_left_alone():
    assert tried(with_evidence("from-solubility")).empty


def test_a_rank_that_the_other_correlations_rule_out_is_not_assessed():
    stated = [{"between": ["kow", "depth"], "rank": 0.5}, {"between": ["kd", "depth"], "rank": -0.5}]
    spreads = {name: {"orders": 0.3} for name in ("kow", "kd", "depth")}
    weak, strong = tried(worm(uncertainty=spreads, correlations=stated)).itertuples()
    assert weak.verdict == "not met"
    assert strong.verdict == "not assessed" and "together with those of the scenario" in strong.note
