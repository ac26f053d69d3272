import numpy as np
import pytest
from helpers import ORDER, level, one, refusal
from pytest import approx
from scipy import stats

import fugunc


def ranked(cases, **tables):
    analysis = {"outputs": ["lethality_index"]}
    return level(1, cases=cases, options={"benchmark": cases[0]["name"]}, analysis=analysis) | tables


def test_own_inputs_are_independent_between_cases_on_each_of_20_seeds():
    cases = [{"name": "mild", "lc50": "3 ug/L"}, {"name": "toxic", "lc50": "1 ug/L"}]
    scenario = fugunc.load(ranked(cases, uncertainty={"lc50": {"orders": 1}}, distributions=["literature-1-order"]))
    truth = stats.norm.cdf(np.log10(3) / (ORDER * np.sqrt(2)))
    assert truth == approx(0.746, abs=5e-4)
    for seed in range(20):
        rows = fugunc.run(scenario, seed=seed, sensitivity=False, draws=False).ranking
        assert one(rows, case="toxic").p_above_benchmark == approx(truth, abs=0.01)


def test_a_higher_fixed_rate_is_always_above():
    cases = [{"name": "low"}, {"name": "high", "application_rate": "102 mol/km2"}]
    row = one(fugunc.run(ranked(cases, distributions=["literature-1.5-orders"])).ranking, case="high")
    assert (row.p_above_benchmark, row.rank, row.rank_p5, row.rank_p95) == (1, 2, 2, 2)
    assert row.relative_hazard == approx(102 / 101)


def test_the_forest_is_ranked_as_its_draws_are():
    result = fugunc.run("forest", samples=2048, sensitivity=False)
    rows = result.ranking.set_index("case")
    assert rows.loc[["Dodecane", "Chlorpyrifos-methyl"], "note"].str.contains("lacks the LC50").all()
    assert one(result.summary, case="Dodecane", output="water_concentration").p50 > 0
    assert rows.loc["Phosphamidon", "rank"] < rows.loc["Nonylphenol", "rank"] < rows.loc["Fenitrothion", "rank"]
    hazard = (result.draws["lethality_index"] * result.draws["bcf"]).dropna("case")
    ranks = 1 + (hazard < hazard.sel(case="Carbaryl")).sum("case")
    assert list(rows.loc["Carbaryl", ["rank_p5", "rank_p50", "rank_p95"]]) == list(
        np.quantile(ranks, [0.05, 0.5, 0.95], method="inverted_cdf")
    )
    assert (
        rows.loc["Carbaryl", "p_above_benchmark"]
        == (hazard.sel(case="Carbaryl") > hazard.sel(case="Fenitrothion")).mean()
    )


def test_a_fit_inside_a_ranking():
    def fitted(factor):
        values = [factor * value for value in (1, 2, 4, 8, 16, 32)]
        return {"lc50": {"dist": "fit", "family": "lognormal", "values": values, "unit": "ug/L"}}

    cases = [{"name": "mild", "uncertainty": fitted(3)}, {"name": "toxic", "uncertainty": fitted(1)}]
    sigma = np.log([1, 2, 4, 8, 16, 32]).std()
    found = one(fugunc.run(ranked(cases), sensitivity=False).ranking, case="toxic").p_above_benchmark
    assert found == approx(stats.norm.cdf(np.log(3) / (sigma * np.sqrt(2))), abs=0.01)


@pytest.mark.parametrize(
    ("benchmark", "words"), [("Fenitrotion", "did you mean Fenitrothion"), ("inert", "needs lc50")]
)
def test_a_benchmark_must_be_a_case_with_a_hazard(benchmark, words):
    cases = [{"name": "Fenitrothion", "lc50": "1 ug/L"}, {"name": "inert"}]
    assert words in refusal(level(1, {"lc50": None}, cases=cases, options={"benchmark": benchmark}))
