"""A goal on a share: small shares, lists of values, and years as a sample."""

import math

import numpy as np
import pytest
from helpers import ORDER, SCREENING, doubtful, one, worm
from pytest import approx
from scipy import optimize, stats

import fugunc

pytestmark = pytest.mark.filterwarnings("ignore::fugunc.FuguncWarning")
RQS = np.array([2, 3, 4, 5, 6, 7, 8, 9, 4, 60] * 3) / 20
RQS[[19, 29]] = 3.5, 4


def run(scenario, **options):
    return fugunc.run(scenario, sensitivity=False, draws=False, samples=1024, **options)


def verdict(scenario, **options):
    return one(run(scenario, **options).verdict.dropna(subset="p_met"))


def years(count=30, noaec=20, **tables):
    scenario = doubtful("years-confidence") | tables
    series = scenario["series"]["water_concentration"]
    series["yearly"] = {window: values[:count] for window, values in series["yearly"].items()}
    return scenario | {"inputs": {"fish_noaec": f"{noaec} ug/L"}}


def test_a_small_share_is_the_one_that_was_asked():
    row = verdict(doubtful("small-share"))
    exact = stats.norm.cdf((math.log10(56) - stats.norm.isf(0.004) * 1.2 * ORDER) / (0.2 * ORDER))
    assert row.verdict == "not met" and row.low <= exact <= row.high


@pytest.mark.parametrize("share", [0.001, 0.004, 0.01, 0.1])
def test_the_interval_covers_with_as_few_sites_as_are_allowed(share):
    room = 1.2 * ORDER * stats.norm.isf(share) + 0.2 * ORDER * stats.norm.ppf(0.8)
    scenario = worm(
        {"bird_noaec": f"{10 * SCREENING * 10**room} mg/kg"},
        {"outer_samples": 512, "inner_samples": 2 ** math.ceil(math.log2(4 / share))},
        uncertainty={"kow": {"orders": 0.2}},
        variability={"kd": {"orders": 1.2}},
        goal={"share": share, "confidence": 0.9},
    )
    rows = [verdict(scenario, seed=seed) for seed in range(10)]
    assert sum(row.low <= 0.8 <= row.high for row in rows) >= 8
    assert np.mean([row.p_met for row in rows]) == approx(0.8, abs=0.015)


def test_one_value_in_ten_is_a_tenth():
    listed = {"kd": {"dist": "empirical", "values": [10, *range(200, 209)], "unit": "L/kg"}}
    scenario = worm(variability=listed, goal={"share": 0.1, "confidence": 0.9})
    second_highest = SCREENING / 2
    known = verdict(scenario)
    assert (known.verdict, known.low, known.rate_factor) == ("met", 1, approx(1 / second_highest))
    unsure = verdict(scenario | {"uncertainty": {"kow": {"orders": 0.2}}})
    assert unsure.p_met == approx(stats.norm.cdf(-math.log10(second_highest) / (0.2 * ORDER)), abs=0.002)


def test_three_years_in_thirty_give_a_binomial_confidence():
    row = verdict(years())
    assert (row.low, row.p_met, row.high) == approx([stats.binom.sf(3, 30, 0.1)] * 3) and row.verdict == "not met"
    assert row.rate_factor == approx(1 / 4)  # even one year gives only 82%
    assert verdict(years(noaec=20 / row.rate_factor)).verdict == "met"


def test_years_with_an_uncertain_input():
    def confidence(factor):
        below = stats.norm.cdf(-np.log(factor * np.sort(RQS)[::-1]) / np.log(2))
        return stats.binom.pmf(np.arange(1, 31), 30, 0.1) @ below

    row = verdict(years(uncertainty={"fish_noaec": {"gsd": 2}}))
    assert row.low <= confidence(1) <= row.high < row.low + 0.02
    assert row.rate_factor == approx(optimize.brentq(lambda factor: confidence(factor) - 0.9, 0.01, 1), rel=0.03)


@pytest.mark.parametrize("uncertain_gsd", [1, 1.5])
def test_years_with_species_agree_with_plain_draws(uncertain_gsd):
    random = np.random.default_rng(1)
    errors = np.log(uncertain_gsd) * random.standard_normal((50_000, 1))
    shares = stats.norm.cdf((np.log(RQS / 3) + errors) / np.log(2))
    weights = random.dirichlet(np.ones(31), 50_000)
    exact = np.mean(weights[:, 0] + (weights[:, 1:] * shares).sum(axis=1) <= 0.1)
    uncertainty = {"fish_noaec": {"gsd": uncertain_gsd}} if uncertain_gsd > 1 else {}
    row = verdict(years(noaec=60, variability={"fish_noaec": {"gsd": 2}}, uncertainty=uncertainty))
    assert row.low <= exact <= row.high < row.low + 0.08


def test_species_that_are_nearly_alike_leave_the_binomial_confidence():
    scenario = years(variability={"fish_noaec": {"gsd": 1.01}}, analysis={"inner_samples": 64})
    found = [verdict(scenario, seed=seed).p_met for seed in range(8)]
    assert np.mean(found) == approx(stats.binom.sf(3, 30, 0.1), abs=0.008)  # 3 standard errors of 32,768 plain draws


@pytest.mark.parametrize("table", ["", "uncertainty", "variability"])
def test_too_few_years_meet_the_goal_at_no_rate_and_as_many_as_are_named_do(table):
    tables = {table: {"fish_noaec": {"gsd": 1.5}}} if table else {}
    result = run(years(21, noaec=1e5, **tables))
    row = one(result.verdict.dropna(subset="p_met"))
    assert row.verdict == "not met" and row.p_met == approx(1 - 0.9**21) and math.isnan(row.rate_factor)
    assert "90% takes at least 22 years" in repr(result)
    enough = verdict(years(22, noaec=1e5, **tables))
    assert enough.verdict == "met" and enough.rate_factor > 1
