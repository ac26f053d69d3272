"""One verdict for each case, with the chance that any counted level is reached."""

import math

import pytest
from helpers import DATA, ORDER, doubtful, one, refusal, worm
from pytest import approx
from scipy import stats

import fugunc


def run(scenario, **options):
    return fugunc.run(scenario, sensitivity=False, **options)


def overall(scenario, **options):
    return one(run(scenario, **options).overall)


@pytest.mark.parametrize("samples", [16384, 2**18])
def test_independent_outputs(samples):
    each = stats.norm.sf(math.log10(2.75) / (0.5 * ORDER))
    row = overall(doubtful("any-level"), samples=samples, draws=False)
    assert row.verdict == "met" and row.low <= 1 - (1 - each) ** 4 <= row.high < row.low + 0.004


def test_fully_dependent_outputs():
    scenario = doubtful("any-level") | {"uncertainty": {"water_concentration": {"orders": 0.5}}}
    scenario["inputs"]["invertebrate_noaec"] = "2 ug/L"
    result = run(scenario)
    row = one(result.overall)
    assert row.p_any == result.exceedance["probability"].max() and row.verdict == "not met"
    assert row.low <= stats.norm.sf(math.log10(2) / (0.5 * ORDER)) <= row.high
    assert ",".join(result.overall) == "case,verdict,p_any,low,high,rate_factor,doubts"


def test_years_are_counted_exactly():
    scenario = doubtful("years-confidence")
    del scenario["goal"]
    row = overall(scenario)
    assert (row.p_any, row.low, row.high) == (0.1, 0.1, 0.1)


def test_the_tissue_rq_counts_only_on_request():
    scenario = doubtful("tissue-sets-rate")
    soil, tissue = 10 / 6.5 / 100, 30000 * 0.01 * (10 / 6.5) / 20 / 100
    p95 = 10 ** (stats.norm.ppf(0.95) * 0.3 * ORDER)
    result = run(scenario)
    assert (one(result.overall).verdict, one(result.verdict, output="rq_worm_acute").verdict) == ("met", "not met")
    assert one(result.overall).rate_factor == approx(0.05 / (soil * p95), rel=0.002)
    assert "does not count the earthworm acute tissue RQ" in repr(result) and "it would fail" in repr(result)

    row = overall(scenario | {"goal": {"include": ["rq_worm_acute"]}})
    assert row.verdict == "not met" and row.rate_factor == approx(0.05 / (tissue * p95), rel=0.002)


def test_a_level_or_an_output_can_be_left_out():
    scenario = doubtful("leave-out")
    result = run(scenario)
    row, sigma = one(result.overall), 0.3 * ORDER
    assert row.verdict == "met" and row.low <= stats.norm.sf(math.log10(0.1 / 0.04) / sigma) <= row.high
    assert row.rate_factor == approx(0.1 / (0.04 * 10 ** (stats.norm.ppf(0.95) * sigma)), rel=0.002)
    assert one(result.verdict, threshold=0.05).verdict == "not met" and "(acute, listed species)" in repr(result)

    nothing = run(scenario | {"goal": {"leave_out": "RQ_fish_acute"}})
    assert one(nothing.overall).verdict == "not assessed" and "There is no verdict" in repr(nothing)
    nothing.save("out")


def test_a_case_with_no_endpoint_has_no_verdict():
    cases = [{"name": "with", "bird_noaec": "1e3 ppm"}, {"name": "without"}]
    result = run(worm({"bird_noaec": None}, {"outputs": None}, cases=cases, uncertainty={"kow": {"orders": 1}}))
    assert result.overall["verdict"].tolist() == ["met", "not assessed"]
    assert "1 meets the protection goal and 1 has no verdict" in repr(result)


@pytest.mark.parametrize(
    ("goal", "said"),
    [
        ({"leave_out": ["acute, listed"]}, "did you mean acute, listed species"),
        ({"include": ["acute"]}, "is not an output"),
        ({"include": ["rq_fish_acute"], "leave_out": ["rq_fish_acute"]}, "under both"),
    ],
)
def test_a_wrong_name_is_refused(goal, said):
    assert said in refusal(doubtful("leave-out") | {"goal": goal})


@pytest.mark.parametrize("stored", ["format-1", "format-2"])
def test_an_older_result_gains_the_overall_verdict_of_a_new_run(stored):
    old = fugunc.open_result(DATA / stored)
    new = fugunc.run(old.scenario)
    assert old.overall["verdict"].tolist() == new.overall["verdict"].tolist()
    assert old.overall["p_any"].tolist() == approx(new.overall["p_any"].tolist())
    assert old.overall["doubts"].isna().all() and "older than the checks for doubts" in repr(old)
