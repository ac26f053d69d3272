import itertools

import pytest
from helpers import KOW_WITH_KD, THREE, refusal, worm
from pytest import approx
from scipy import stats

import fugunc


@pytest.mark.parametrize(
    "written",
    [
        {"distributions": ["literature-1-order", "koc-kow-correlated"]},
        {"distributions": ["literature-1-order"], "correlations": KOW_WITH_KD},
    ],
)
def test_kd_takes_kocs_distribution_with_its_correlations(written):
    inputs = fugunc.run(worm(**written), sensitivity=False).inputs
    assert stats.spearmanr(inputs["kow"].values.ravel(), inputs["kd"].values.ravel()).statistic == approx(0.7, abs=0.01)


@pytest.mark.parametrize("sets", [["literature-1-order"], []])
@pytest.mark.parametrize("name", ["kd", "koc"])
def test_a_cases_own_distribution_keeps_the_correlation(sets, name):
    cases = [
        {"name": "a", "uncertainty": {"kd": {"orders": 0.5}}},
        {"name": "b", "uncertainty": {"koc": {"orders": 1}}},
    ]
    linked = [{"between": ["kow", name], "rank": 0.7}]
    scenario = worm(distributions=sets, uncertainty={"kow": {"orders": 1}}, cases=cases, correlations=linked)
    inputs = fugunc.run(scenario, sensitivity=False).inputs
    for kow, kd in zip(inputs["kow"].values, inputs["kd"].values, strict=True):
        assert stats.spearmanr(kow.ravel(), kd.ravel()).statistic == approx(0.7, abs=0.01)


def test_a_correlation_with_a_derived_kd_is_on_its_own_spread():
    parents = {"kd": None, "koc": "5000 L/kg", "organic_carbon": 0.02}
    inputs = fugunc.run(worm(parents, uncertainty=THREE, correlations=KOW_WITH_KD), sensitivity=False).inputs
    assert stats.spearmanr(inputs["kow"].values.ravel(), inputs["kd"].values.ravel()).statistic == approx(0.7, abs=0.01)


def test_a_correlation_that_cannot_act_is_refused_or_said():
    linked = {"distributions": ["literature-1-order"], "correlations": [{"between": ["kow", "henry"], "rank": 0.5}]}
    assert "no case uses both" in refusal(worm(**linked))
    with pytest.warns(fugunc.FuguncWarning, match="case b: it has no distribution of henry"):
        fugunc.load(worm(cases=[{"name": "a", "henry": "1 Pa m3/mol"}, {"name": "b"}], **linked))


def test_an_impossible_matrix_is_refused_with_a_possible_one():
    def linked(ranks):
        pairs = itertools.combinations(THREE, 2)
        return worm(
            uncertainty=THREE, correlations=[{"between": p, "rank": r} for p, r in zip(pairs, ranks, strict=True)]
        )

    nearest = refusal(linked([0.9, 0.9, -0.9])).split("have: ")[-1].split("; ")
    by_pair = {frozenset(pair.split()[:3:2]): float(pair.split()[-1]) for pair in nearest}
    ranks = [by_pair[frozenset(pair)] for pair in itertools.combinations(THREE, 2)]
    assert ranks == approx([0.483, 0.483, -0.483], abs=0.003)  # 6 / pi × asin(0.5 / 2)
    assert fugunc.load(linked(ranks)).correlations


def test_a_correlation_across_the_tables_is_refused():
    scenario = worm(uncertainty={"kow": {"orders": 1}}, variability={"kd": {"orders": 1}}, correlations=KOW_WITH_KD)
    assert "one true value" in refusal(scenario)


def test_an_input_in_both_tables_must_vary_relatively():
    absolute = {"kow": {"dist": "uniform", "min": 1e4, "max": 1e6}}
    assert "must be relative" in refusal(worm(uncertainty={"kow": {"orders": 1}}, variability=absolute))
