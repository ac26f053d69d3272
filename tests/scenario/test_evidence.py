"""Expected widths and biases are those that were fitted, independently, to the same public data."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, RQ, level, one, refusal, worm, write
from pytest import approx
from scipy import stats

import fugunc

EVIDENCE = {"distributions": ["evidence"]}
ESTIMATED = {"koc": None, "log_kow": None, "solubility": "27 mg/L"}


def errors(scenario, *names, case=0, **options):
    """Each input's draws over its screening value, on log10."""
    loaded = fugunc.load(scenario, **options)
    inputs = fugunc.run(loaded, sensitivity=False).inputs
    found = [np.log10(inputs[n].values[case].ravel() / loaded.cases[case].screening[n]) for n in names]
    return found if len(found) > 1 else found[0]


@pytest.mark.parametrize(
    ("name", "kind", "bias", "sd"),
    [
        ("kow", "measured", 0, 0.27), ("koc", "Measured", 0, 0.41), ("henry", "literature", 0, 0.55),
        ("kow", "opera", 0, 0.79), ("henry", "opera", 0, 1.82), ("kow", "EPI Suite", 0, 0.48),
        ("kow", "from-solubility", -0.49, 1.11), ("koc", "from-solubility", 0.13, 0.60),
        ("henry", "from-vapor-pressure", -0.16, 0.64),
    ],
)  # fmt: skip
def test_each_kind_has_its_bias_and_width(name, kind, bias, sd):
    found = errors(level(1, uncertainty={name: {"evidence": kind}}), name)
    assert found.mean() == approx(bias, abs=0.05) and found.std() == approx(sd, rel=0.1)


def test_the_tails_are_heavier_than_a_normals():
    found = errors(level(1, uncertainty={"log_kow": {"evidence": "episuite"}}), "kow")
    assert np.mean(abs(found - found.mean()) > 2.576 * found.std()) > 0.015


def test_the_set_chooses_row_by_row_and_the_stored_scenario_keeps_the_origins():
    path = write("cases.csv", "name,log_kow,Kow source\na,3,Experimental\nb,3,OPERA\nc,3,\n")
    result = fugunc.run(fugunc.load(level(1, {"log_kow": None}, **EVIDENCE), cases=path), sensitivity=False)
    for each in (result, fugunc.run(result.scenario, sensitivity=False)):
        assert list(np.log10(each.inputs["kow"]).std(["replicate", "draw"])) == approx([0.27, 0.79, 0.5], rel=0.1)
    row = one(result.input_summary, case="b", input="kow")
    assert row.origin == "predicted" and "3,510 chemicals" in row.uncertainty and "OPERA" in row.source


def test_an_export_is_predicted_and_the_scenarios_own_entry_wins():
    scenario = worm(
        {"kd": None, "kow": None, "organic_carbon": 0.02}, **EVIDENCE, uncertainty={"kow": {"orders": 0.196}}
    )
    with pytest.warns(fugunc.FuguncWarning, match="outside OPERA's applicability domain"):
        koc, kow = errors(scenario, "koc", "kow", cases=DATA / "opera.csv", skip_invalid=True)
    assert (koc.std(), kow.std()) == approx((0.61, 0.1), rel=0.02)


def test_a_given_kd_has_kocs_spread_for_its_own_origin():
    assert errors(worm({"kd_origin": "measured"}, **EVIDENCE), "kd").std() == approx(0.41, rel=0.02)


def test_errors_are_correlated_only_where_both_come_from_one_solubility():
    cases = [{"name": "both"}, {"name": "one", "log_kow": 2}]
    scenario = level(1, ESTIMATED, options={"estimate": True}, cases=cases, **EVIDENCE)
    ranks = [stats.spearmanr(*errors(scenario, "koc", "kow", case=case)).statistic for case in (0, 1)]
    assert ranks == approx([0.36, 0], abs=0.02)
    assert "solubility" not in fugunc.run(scenario, sensitivity=False).inputs  # its error is in theirs
    own = scenario | {"correlations": [{"between": ["koc", "kow"], "rank": -0.5}]}
    assert stats.spearmanr(*errors(own, "koc", "kow")).statistic == approx(-0.5, abs=0.02)


@pytest.mark.parametrize("decay", [{"half_life_soil": "20 d"}, {"rate_soil": "0.03 1/d"}])
def test_degradation_differs_between_soils_once(decay):
    scenario = worm({"applications": 3, "application_interval": "14 d"} | decay, **EVIDENCE)
    assert errors(scenario, "rate_soil").std() == approx(0.44, rel=0.1)


def log_bcf(inputs, **tables):
    scenario = level(1, inputs, analysis={"outputs": ["bcf"]}, **EVIDENCE) | tables
    return np.log10(fugunc.run(scenario, sensitivity=False).draws["bcf"].values.ravel())


def test_the_error_of_kow_is_not_counted_twice():
    with_kow, without = (
        log_bcf({"log_kow": 2.5, "kow_origin": "measured"}),
        log_bcf({"log_kow": 2.5}, uncertainty={"kow": {"dist": "fixed"}}),
    )
    assert with_kow.std() == approx(without.std(), rel=0.05) and without.std() == approx(0.40, rel=0.2)


def test_the_forests_default_lipid_does_not_double_the_bcf_but_a_given_one_counts():
    medians = [
        np.median(log_bcf({"log_kow": 3.5} | lipid))
        for lipid in ({}, {"biota_lipid_fraction": 0.05}, {"biota_lipid_fraction": 0.2})
    ]
    expected = math.log10(0.05) + 3.5 - 0.24
    assert medians == approx([expected, expected, expected + math.log10(4)], abs=0.1)


def test_the_interval_holds_the_measured_bcfs(public):
    fish = pd.read_csv(public / "evidence" / "fish-bcf.csv")
    cases = [{"name": number, "log_kow": log_kow} for number, log_kow in enumerate(fish["log_kow"])]
    scenario = level(1, cases=cases, analysis={"outputs": ["bcf"], "samples": 1024}, **EVIDENCE)
    found = np.log10(fugunc.run(scenario, sensitivity=False, draws=False).summary[["p5", "p95"]])
    assert fish["log_bcf"].between(found["p5"], found["p95"]).mean() > 0.85
    assert (found["p95"] - found["p5"]).median() <= 2.5


def test_each_chemical_has_a_model_error_of_its_own():
    cases = [
        {"name": "a", "kow": 1e4},
        {"name": "b", "kow": 2e4},
        {"name": "a again"},
        {"name": "half", "depth": "2 cm"},
    ]
    drawn = (
        fugunc.run(worm(cases=cases, **EVIDENCE), sensitivity=False).inputs["worm_uptake_error"].values.reshape(4, -1)
    )
    assert abs(stats.spearmanr(drawn[0], drawn[1]).statistic) < 0.03 and (drawn[2] == drawn[3]).all()


def test_the_report_shows_the_models_error_and_the_share_that_is_assumed():
    result = fugunc.run(worm({"kow_origin": "measured", "kd_origin": "measured"}, **EVIDENCE))
    index = one(result.sensitivity, scale="log10", input="worm_uptake_error").st
    assert index == approx(math.log10(3.7) ** 2 / (math.log10(3.7) ** 2 + 0.27**2 + 0.41**2), abs=0.03)
    page = (result.save("out") / "report.html").read_text("utf-8")
    assert float(re.search(r"About (\d+)% of the variance of [^.]* rests on spreads", page)[1]) == approx(
        100 * index, abs=1
    )
    assert "is in none of the numbers" not in page and RQ in result.draws


def test_a_value_beyond_the_data_is_warned_of():
    with pytest.warns(fugunc.FuguncWarning, match="kow is outside the range of the data"):
        fugunc.load(worm({"kow": 1e18}, uncertainty={"kow": {"evidence": "episuite"}}))


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (worm(uncertainty={"kow": {"evidence": "mesured"}}), "did you mean measured"),
        (worm(uncertainty={"depth": {"evidence": "measured"}}), "state a distribution"),
        (worm(uncertainty={"kow": {"evidence": "measured", "orders": 1}}), "takes no orders"),
        (worm({"kow_origin": "a guess"}), "no origin that there are figures for"),
        (worm({"kow_origin": "from-vapor-pressure"}, **EVIDENCE), "no figures for a kow"),
    ],
)
def test_mistakes(scenario, words):
    assert words in refusal(scenario)
