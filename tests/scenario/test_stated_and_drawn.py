"""What a scenario states is what is drawn, or it is told."""

import math
import re

import numpy as np
import pytest
from helpers import DATA, KOW_WITH_KD, PEARSON, level, refusal, worm
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import fugunc

DERIVED = {"kd": None, "koc": "1000 L/kg", "organic_carbon": 0.02}
WIDE = ["literature-1-order"]


def warnings_of(scenario):
    return tuple(map(str, fugunc.load(scenario).cases[0].warnings))


def number_after(words, text):
    return float(re.search(rf"{words} (-?[\d.]+)", text)[1])


def rank_of(pearson):
    return 6 / math.pi * math.asin(pearson / 2)


def test_a_correlation_that_a_parent_dilutes_is_refused():
    message = refusal(worm(DERIVED, distributions=WIDE, uncertainty={"kd": {"orders": 0.3}}, correlations=KOW_WITH_KD))
    assert "kd also follows koc" in message and "make koc fixed" in message
    assert number_after("correlation of", message) == approx(rank_of(PEARSON * 0.3 / math.sqrt(1.09)), abs=0.01)


@pytest.mark.parametrize(
    "tables",
    [
        {"uncertainty": {"kd": {"orders": 0.3}, "koc": {"dist": "fixed"}}},
        {"uncertainty": {"kd": {"orders": 1}, "koc": {"orders": 0.05}}},
        {"uncertainty": {"kd": {"orders": 0.3}, "koc": {"dist": "fixed"}}, "variability": {"kd": {"orders": 1}}},
        {"uncertainty": {"kd": {"orders": 0.3}, "koc": {"dist": "fixed"}}, "variability": {"koc": {"orders": 1}}},
    ],
)
def test_a_correlation_that_holds_within_its_table_is_no_fault(tables):
    assert not warnings_of(worm(DERIVED, distributions=WIDE, correlations=KOW_WITH_KD, **tables))


def test_a_sets_diluted_correlation_is_warned_of():
    own = {"uncertainty": {"kd": {"orders": 1, "source": "a"}}, "correlations": KOW_WITH_KD}
    (text,) = warnings_of(worm(DERIVED, distributions=[*WIDE, own]))
    assert number_after("correlation of", text) == approx(rank_of(PEARSON / math.sqrt(2)), abs=0.01)


def test_ties_are_warned_of_with_the_drawn_rank():
    spreads = {"kow": {"orders": 1}, "kd": {"dist": "empirical", "values": [50] * 4 + [200], "unit": "L/kg"}}
    result = fugunc.run(worm(uncertainty=spreads, correlations=KOW_WITH_KD), sensitivity=False)
    (text,) = result.warnings["warning"]
    drawn = stats.spearmanr(*(result.inputs[name].values.ravel() for name in spreads)).statistic
    assert "ties" in text and number_after("correlation of", text) == approx(drawn, abs=0.015)


@pytest.mark.parametrize(
    ("key", "entry", "statistic", "drawn"),
    [
        ("kd", {"dist": "normal", "mean": 100, "sd": 50, "min": 100}, "mean", 100 + 50 * math.sqrt(2 / math.pi)),
        ("kd", {"gsd": 2, "max": 100}, "median", 100 * 2 ** stats.norm.ppf(0.25)),
        ("kd", {"dist": "lognormal", "p5": 10, "p95": 1000, "max": 1000}, "p95", 100 * 10 ** (1.29592 / 1.64485)),
        ("log_kow", {"dist": "normal", "mean": 5, "sd": 1, "max": 5}, "mean", 5 - math.sqrt(2 / math.pi)),
    ],
)
def test_a_statistic_that_truncation_moves_is_warned_of(key, entry, statistic, drawn):
    found = warnings_of(worm(uncertainty={key: entry | ({"unit": "L/kg"} if key == "kd" else {})}))
    (text,) = (text for text in found if f"the {statistic} of {key}" in text)
    assert number_after(" to", text) == approx(drawn, rel=0.005)


def test_slight_truncation_is_no_fault():
    assert not warnings_of(worm(uncertainty={"kd": {"dist": "lognormal", "cv": 5, "min": "0.001 L/kg"}}))
    assert not warnings_of(worm(distributions=["field-soil"]))


@pytest.mark.parametrize("table", ["uncertainty", "variability"])
def test_a_fixed_input_that_follows_a_parent_is_warned_of(table):
    fixed = {"dist": "fixed"}
    (text,) = warnings_of(worm(DERIVED, distributions=WIDE, **{table: {"kd": fixed}}))
    assert text.startswith("kd") and "fix koc" in text
    assert not warnings_of(worm(DERIVED, distributions=WIDE, **{table: {"kd": fixed, "koc": fixed}}))
    assert not warnings_of(worm(distributions=WIDE, **{table: {"kd": fixed}}))


def test_a_set_that_replaces_a_value_far_from_it_is_warned_of():
    (text,) = warnings_of(worm({"depth": "10 mm"}, distributions=["field-soil"]))
    assert "depth of 1 cm" in text and f"{15**0.05:.3g} to {15**0.95:.3g} cm" in text
    assert not warnings_of(worm({"depth": "1 cm"}, distributions=["field-soil"], variability={"depth": {"gsd": 1.2}}))


RELATIVE = [{"orders": 0.5}, {"dist": "gamma", "cv": 0.4}, {"dist": "loguniform", "orders": 0.3}]
VALUES = [310, 420, 500, 640, 700, 880, 1300]
KOC = [
    {"gsd": 2, "max": 900},
    {"dist": "normal", "sd": 100, "min": 600},
    {"dist": "lognormal", "p5": 100, "p95": 2000, "min": 200},
    {"dist": "uniform", "min": 100, "max": 900},
    {"dist": "triangular", "min": 100, "max": 900},
    {"dist": "pert", "min": 100, "mode": 200, "max": 900},
    {"dist": "weibull", "mean": 500, "sd": 200},
    {"dist": "loglogistic", "shape": 3, "scale": 500},
    {"dist": "empirical", "values": VALUES},
    {"dist": "fit", "family": "lognormal", "values": VALUES},
    {"dist": "fit", "family": "average", "values": VALUES, "min": 1},
    {"dist": "posterior", "data": DATA / "posterior-arviz-1.nc", "variable": "kd"},
]
OTHERS = [
    ("log_kow", {"dist": "normal", "sd": 0.3, "max": 2.5}),
    ("lc50", {"dist": "uniform", "min": "1 umol/L", "max": "3 umol/L"}),
    *((name, entry) for name in ("molecular_weight", "half_life_water", "rate_water", "henry") for entry in RELATIVE),
]
TABLE = st.sampled_from(["uncertainty", "variability"])


@pytest.mark.parametrize("koc", [*RELATIVE, *(entry | {"unit": "L/kg"} for entry in KOC)])
@settings(max_examples=3)
@given(table=TABLE, others=st.lists(st.tuples(TABLE, st.sampled_from(OTHERS)), max_size=3, unique_by=lambda e: e[1][0]))
def test_the_percentiles_of_the_inputs_are_those_of_the_draws(koc, table, others):
    tables = {"uncertainty": {}, "variability": {}}
    for where, (name, entry) in [(table, ("koc", koc)), *others]:
        tables[where][name] = entry
    inputs = {"rate_water": None, "half_life_water": "2 d", "emission_air": "4 mol/day"}
    scenario = fugunc.load(
        level(2, inputs, analysis={"samples": 4096, "outer_samples": 1, "inner_samples": 2}, **tables)
    )
    draws = fugunc.run(scenario, sensitivity=False).inputs
    rows = fugunc.check(scenario).set_index("input")
    assert "koc" in draws
    for name, values in draws.items():
        for key, share in {"p5": 0.05, "p50": 0.5, "p95": 0.95}.items():
            low, high = np.quantile(values, [share - 0.01, share + 0.01])
            assert low <= rows.loc[name, key] <= high
