"""With log10 RQ = m + su Zu + sv Zv, the verdict, its rate and the worth of a study all have closed forms."""

import math
import re

import pytest
from helpers import ORDER, RQ, SCREENING, level, one, refusal, worm
from pytest import approx
from scipy.stats import norm

import fugunc

UNCERTAIN = {"kow": 0.6, "lipid_fraction": 0.3}
SU, SV = ORDER * math.hypot(*UNCERTAIN.values()), ORDER * 0.55
SPREADS = {"uncertainty": {n: {"orders": v} for n, v in UNCERTAIN.items()}, "variability": {"kd": {"orders": 0.55}}}
LEVELS = [2, 6, 15, 60]


def run(scenario, **options):
    return fugunc.run(scenario, sensitivity=False, draws=False, **options)


@pytest.mark.parametrize("goal", [None, {"chance": "20 %"}, {"chance": 0.01}])
def test_a_goal_on_the_pooled_chance(goal):
    result = run(worm(**SPREADS, thresholds={RQ: LEVELS}, **({"goal": goal} if goal else {})))
    needed = {None: 0.95, "20 %": 0.8, 0.01: 0.99}[goal and goal["chance"]]
    for threshold in LEVELS:
        room, total, row = (
            math.log10(threshold / SCREENING),
            math.hypot(SU, SV),
            one(result.verdict, threshold=threshold),
        )
        assert (row.p_met, row.needed) == approx((norm.cdf(room / total), needed), abs=0.004)
        assert row.verdict == ("met" if norm.cdf(room / total) > needed else "not met")
        assert row.rate_factor == row.rate == approx(10 ** (room - total * norm.ppf(needed)), rel=0.025)
        for name, orders in UNCERTAIN.items():
            learnt = ORDER * orders
            expected = norm.cdf((room - math.sqrt(total**2 - learnt**2) * norm.ppf(needed)) / learnt)
            assert one(result.studies, threshold=threshold, input=name).p_met_after == approx(expected, abs=0.025)


@pytest.mark.parametrize(("share", "confidence"), [(0.1, 0.9), (0.05, 0.95), (0.5, 0.7)])
def test_a_goal_on_a_share(share, confidence):
    result = run(worm(**SPREADS, thresholds={RQ: LEVELS}, goal={"share": share, "confidence": confidence}))
    for threshold in LEVELS:
        room, row = math.log10(threshold / SCREENING) - SV * norm.isf(share), one(result.verdict, threshold=threshold)
        assert (row.p_met, row.needed) == approx((norm.cdf(room / SU), confidence), abs=0.006)
        assert row.rate_factor == approx(10 ** (room - SU * norm.ppf(confidence)), rel=0.025)
        for name, orders in UNCERTAIN.items():
            learnt = ORDER * orders
            expected = norm.cdf((room - math.sqrt(SU**2 - learnt**2) * norm.ppf(confidence)) / learnt)
            assert one(result.studies, threshold=threshold, input=name).p_met_after == approx(expected, abs=0.025)


def test_a_goal_on_a_share_with_only_one_kind_of_spread():
    goal = {"goal": {"share": 0.1, "confidence": 0.8}, "thresholds": {RQ: [2, 6]}}
    unsure = run(worm(uncertainty={"kow": {"orders": 1}}, **goal))
    assert list(unsure.verdict["p_met"]) == approx(
        norm.cdf([math.log10(t / SCREENING) / ORDER for t in (2, 6)]), abs=0.002
    )
    assert list(unsure.studies["p_met_after"]) == approx(list(unsure.verdict["p_met"]), abs=0.01)
    known = run(worm(variability=SPREADS["variability"], **goal)).verdict
    assert list(known["p_met"]) == [0, 1] and list(known["verdict"]) == ["not met", "met"]
    assert known["rate_factor"][0] == approx(2 / SCREENING / 10 ** (SV * norm.isf(0.1)), rel=0.005)


def test_a_study_that_is_worthless_at_even_odds_can_meet_the_goal():
    scenario = worm(
        uncertainty={"kow": {"orders": 0.4}}, variability={"kd": {"orders": 1}}, thresholds={RQ: SCREENING / 0.1935}
    )
    row = one(run(scenario).studies)
    assert row.wrong_now - row.wrong_after < 0.01 and row.p_met_after == approx(0.269, abs=0.01)


def test_a_study_of_an_input_with_no_effect_changes_nothing():
    scenario = worm(
        {"henry": "1e-7 atm m3/mol"}, {"outputs": [RQ, "porewater_concentration"]}, thresholds={RQ: [8, 14]}
    )
    rows = run(scenario | {"uncertainty": {"kow": {"orders": 1}, "henry": {"orders": 1}}}).studies
    assert list(rows.query("input == 'henry'")["p_met_after"]) == [0, 1]


def test_a_call_within_its_interval_is_too_close():
    at_5_percent = SCREENING * 10 ** (ORDER * norm.ppf(0.95))
    assert (
        one(run(worm(uncertainty={"kow": {"orders": 1}}, thresholds={RQ: at_5_percent})).verdict).verdict == "too close"
    )


def test_with_no_spread_the_rate_is_just_below_the_level():
    row = one(run(worm()).verdict)
    assert (row.verdict, row.level, row.rate) == ("not met", "chronic", approx(1 / SCREENING))
    assert one(run(worm({"application_rate": f"{row.rate:.10g} kg/ha"})).verdict).verdict == "met"


def test_each_rq_that_lacks_an_input_has_one_row_that_names_it():
    result = run(worm({"bird_lc50": "100 ppm"}, {"outputs": None}))
    rows = result.verdict
    assert list(rows.query("output == 'rq_bird_acute_diet'")["level"]) == [
        "acute, listed species",
        "acute, restricted use",
        "acute",
    ]
    missing = rows.query("verdict == 'not assessed'").set_index("output")
    assert len(missing) == 14 and missing.index.is_unique and missing["p_met"].isna().all()
    assert missing.loc["rq_mammal_15g_chronic_dose", "note"] == "needs mammal_noael"
    assert re.search("chronic risk to.* not assessed, because.*mammal NOAEL", repr(result))


def test_levels_of_our_own_or_the_users_are_marked():
    scenario = worm({"worm_lc50": "9 mg/kg"}, {"outputs": [RQ, "rq_worm_acute_soil"]}, thresholds={RQ: [1, 2]})
    assert list(run(scenario).verdict["level"]) == ["chronic", "set in the scenario", "acute, our own choice"]
    assert list(run(level(1)).verdict["level"][:2]) == ["high hazard", "extremely high hazard"]


@pytest.mark.parametrize("given", [{"porewater_concentration": "0.5 mg/L"}, {"worm_concentration": "15 mg/kg"}])
def test_no_rate_lowers_what_rests_on_given_concentrations(given):
    scenario = worm(
        given | {"worm_lc50": "10 mg/kg"}, {"outputs": [RQ, "rq_worm_acute_soil"]}, options={"uptake": "porewater"}
    )
    result = run(scenario | {"uncertainty": {"bird_noaec": {"orders": 1}, "worm_lc50": {"orders": 1}}})
    for table in (result.exceedance, result.verdict):
        assert math.isnan(one(table, output=RQ).rate_factor) and "no rate lowers it" in one(table, output=RQ).note
        assert one(table, output="rq_worm_acute_soil").rate == approx(
            0.05 * 6.5 / 10 ** (ORDER * norm.ppf(0.95)), rel=0.01
        )
    assert "No rate meets the goal" in repr(result)


def test_a_load_that_is_screened_at_0_counts_if_it_is_above_0_in_the_draws():
    spread = {"porewater_concentration": {"dist": "uniform", "min": "0 mg/L", "max": "0.8 mg/L"}}
    result = run(worm({"porewater_concentration": "0 mg/L"}, options={}, uncertainty=spread))
    assert all(
        math.isnan(row.rate_factor) and "part of the exposure" in row.note
        for row in (one(result.exceedance), one(result.verdict))
    )


@pytest.mark.parametrize(
    ("varying", "share_of"), [(["bird_noaec"], "species"), (["bird_noaec", "kd"], "species and sites")]
)
def test_an_endpoint_varies_between_species(varying, share_of):
    result = run(worm(uncertainty={"kow": {"orders": 0.5}}, variability={name: {"gsd": 2} for name in varying}))
    assert one(result.variability).share_of == share_of


@pytest.mark.parametrize(
    ("goal", "words"),
    [
        ({"share": 0.1}, "both share = 0.1 and confidence"),
        ({"chance": 0.1, "share": 0.1, "confidence": 0.9}, "give either"),
        ({"chance": 5}, "less than 1"),
        ({"share": 1e-6, "confidence": 0.9}, "inner_samples"),
        ({"chanse": 0.1}, "did you mean chance"),
    ],
)
def test_mistakes_in_a_goal(goal, words):
    assert words in refusal(worm(goal=goal))
