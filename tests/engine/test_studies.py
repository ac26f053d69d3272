"""What a study would do to the overall verdict, against closed forms, exact posteriors and studies that are made."""

import math
import re

import numpy as np
import pytest
from helpers import ORDER, RQ, doubtful, one, worm
from pytest import approx
from scipy import stats

import fugunc
from fugunc.report import listings
from fugunc.report.lookup import Lookup
from fugunc.report.sentences import study_advice
from fugunc.results.rows import StudyRow

SHARE = {"share": 0.1, "confidence": 0.9}
WATER, SOIL = "water_concentration", "soil_concentration"
SPECIES = np.log([15, 40, 90, 200, 600])


def run(scenario, **options):
    return fugunc.run(scenario, sensitivity=False, draws=False, **options)


def overall_after(result, name):
    lookup = Lookup.of(result)
    return lookup.rows(StudyRow, lookup.cases[0], input=name)[0].p_all_met_after


def advice(result):
    lookup = Lookup.of(result)
    return study_advice.study(lookup, lookup.governing[0])


def promised(result):
    return float(re.search(r"is (?:only )?([\d.]+)%", advice(result))[1]) / 100


def met_once_studied(scenario, name, unit=""):
    """The share of 100 evenly spread results of the study with which the overall verdict is met."""
    centre = float(str(scenario["inputs"][name]).split()[0])
    spread = ORDER * scenario["uncertainty"][name]["orders"]
    values = centre * 10 ** (spread * stats.norm.ppf((np.arange(100) + 0.5) / 100))
    cases = [{"name": f"result {n}", name: f"{value:f} {unit}".strip()} for n, value in enumerate(values)]
    left = {key: entry for key, entry in scenario["uncertainty"].items() if key != name}
    analysis = scenario.get("analysis", {}) | {"samples": 2048, "outer_samples": 256, "inner_samples": 128}
    result = run(scenario | {"uncertainty": left, "cases": cases, "analysis": analysis})
    levels = result.verdict.dropna(subset="p_met")
    return (levels["p_met"] >= levels["needed"]).groupby(levels["case"]).all().mean()


def test_a_level_that_no_study_helps_is_named():
    result = run(doubtful("best-study-cannot-pass"))
    assert one(result.studies, output=RQ).p_met_after == approx(0.61, abs=0.02)
    assert overall_after(result, "kow") == 0
    assert advice(result).startswith("No single study can")
    assert "earthworm" in advice(result) and "bird" not in advice(result)
    first = listings.studies(Lookup.of(result), "base").rows[0]
    assert (first[0], first[-1]) == ("Overall verdict", "0%")


def test_a_level_that_is_not_counted_is_not_in_the_way():
    result = run(doubtful("best-study-cannot-pass") | {"goal": {"leave_out": ["rq_worm_chronic_soil"]}})
    assert promised(result) == approx(0.61, abs=0.02)
    assert "best study is of the Kow" in advice(result) and "earthworm" not in advice(result)


def exact_posterior(draws=400_000):
    """The lognormal's mean and SD of logarithms, under a prior that is flat in the mean and in the log of the SD."""
    random = np.random.default_rng(1)
    count = len(SPECIES)
    sd = SPECIES.std(ddof=1) * np.sqrt((count - 1) / random.chisquare(count - 1, draws))
    return random.normal(SPECIES.mean(), sd / math.sqrt(count)), sd


@pytest.mark.parametrize("goal", [{"chance": 0.05}, SHARE])
@pytest.mark.parametrize("table", [None, "uncertainty", "variability"])
def test_a_study_of_a_fit_settles_its_median_and_spread(goal, table):
    scenario = doubtful("ssd-study-denied") | {"goal": goal}
    if table:
        scenario.setdefault(table, {})["water_concentration"] = {"gsd": 2}
    uncertain = math.log(2) * (table == "uncertainty")
    variable = math.log(2) * (table == "variability")
    mean, sd = exact_posterior()
    if goal == SHARE:
        margin = stats.norm.ppf(0.9) * (np.hypot(sd, variable) + uncertain)
    else:
        margin = stats.norm.ppf(0.95) * np.hypot(sd, variable + uncertain)
    expected = np.mean(mean - margin > math.log(15))

    result = run(scenario)
    assert one(result.studies, input="fish_noaec").p_met_after == approx(expected, abs=0.015)
    assert overall_after(result, "fish_noaec") == approx(expected, abs=0.015)


def test_a_study_of_an_average_of_fits_settles_the_family_too():
    scenario = doubtful("ssd-study-denied")
    scenario["variability"]["fish_noaec"] |= {"family": "average", "values": [15, 22, 30, 36, 45, 60], "min": "0 ug/L"}
    (case,) = fugunc.load(scenario).cases
    error = case.varied[0].entry.parameter_error
    reached = error.family.cdf(case.screening["water_concentration"], error.parameters, False)
    impossible = error.family.cdf(0.0, error.parameters, False)
    affected = (reached - impossible) / (1 - impossible)
    expected = error.weights[affected <= 0.05].sum()  # over every set of parameters, with no draws
    assert 0.1 < expected < 0.9
    assert overall_after(run(scenario), "fish_noaec") == approx(expected, abs=0.015)


def test_a_study_of_a_fit_leaves_the_years_a_sample():
    scenario = doubtful("years-confidence")
    scenario["inputs"].pop("fish_noaec")
    scenario["variability"] = doubtful("ssd-study-denied")["variability"]
    yearly = scenario["series"]["water_concentration"]["yearly"]
    scenario["series"]["water_concentration"]["yearly"] = {window: [5] * 30 for window in yearly}
    # With all years alike, only the weight of an unseen year is uncertain. It is Beta(1, 30), and takes from the 10%.
    unseen = stats.beta.ppf(scenario["goal"]["confidence"], 1, 30)
    allowed = (0.1 - unseen) / (1 - unseen)
    mean, sd = exact_posterior()
    expected = np.mean(mean + sd * stats.norm.ppf(allowed) > math.log(5))
    assert overall_after(run(scenario), "fish_noaec") == approx(expected, abs=0.02)


def two_ways(goal, water_level, soil_level):
    """A high Koc takes the chemical out of the water, and puts it into the soil."""
    inputs = {"molecular_weight": "277 g/mol", "log_kow": 3, "koc": "60 L/kg", "henry": "9.3e-7 atm m3/mol"}
    scenario = {"model": "level1", "inputs": inputs | {"application_rate": "101 mol/km2"}, "goal": goal}
    screening = fugunc.load(scenario).cases[0].screening
    thresholds = {WATER: f"{water_level * screening[WATER]} mg/L", SOIL: f"{soil_level * screening[SOIL]} mg/kg"}
    return scenario | {
        "uncertainty": {"koc": {"orders": 1}},
        "variability": {"application_rate": {"orders": 0.05}},
        "thresholds": thresholds,
    }


@pytest.mark.parametrize("goal", [{"chance": 0.05}, SHARE])
def test_two_levels_that_want_an_input_to_move_opposite_ways(goal):
    scenario = two_ways(goal, 3, 1.13)
    result = run(scenario)
    each = result.studies["p_met_after"]
    assert promised(result) == approx(met_once_studied(scenario, "koc", "L/kg"), abs=0.03)
    assert promised(result) < each.min() - 0.1


def test_two_levels_that_no_one_result_satisfies():
    scenario = two_ways({"chance": 0.05}, 0.9, 0.9)
    result = run(scenario)
    assert result.studies["p_met_after"].min() > 0.1
    assert met_once_studied(scenario, "koc", "L/kg") == 0
    assert advice(result).startswith("No single study can") and "a result that lets it pass" in advice(result)


@pytest.mark.parametrize(
    ("level", "goal", "opening"),
    [
        (0.5, {"chance": 0.05}, "A single study is unlikely to change"),
        (5, {"chance": 0.05}, "Better data could change"),
        (8, {"chance": 0.2}, "Better data could overturn"),
        (50, {"chance": 0.05}, "A single study is unlikely to overturn"),
    ],
)
def test_the_promise_of_a_study_holds_when_the_study_is_made(level, goal, opening):
    spreads = {"uncertainty": {"kow": {"orders": 1}}, "variability": {"kd": {"orders": 0.7}}}
    scenario = worm(**spreads, thresholds={RQ: level}, goal=goal)
    result = run(scenario)
    met = met_once_studied(scenario, "kow")
    assert advice(result).startswith(opening) and "Kow known exactly" in advice(result)
    assert promised(result) == approx(1 - met if "overturn" in opening else met, abs=0.02)


def test_no_study_is_needed_only_where_none_would_overturn_the_verdict_and_no_doubt_is_open():
    scenario = worm(uncertainty={"kow": {"orders": 1}}, thresholds={RQ: 200})
    result = run(scenario)
    assert advice(result).startswith("No study is needed") and met_once_studied(scenario, "kow") == 1
    lookup = Lookup.of(result)
    lookup.cases_in_doubt = {"base"}
    in_doubt = study_advice.study(lookup, lookup.governing[0])
    assert in_doubt.startswith("Settle each open doubt") and "needed" not in in_doubt


def test_without_an_uncertain_input_there_is_no_study():
    result = run(worm(variability={"kd": {"orders": 0.7}}))
    assert result.studies.empty and advice(result).startswith("No input was given an uncertainty")
