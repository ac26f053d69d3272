"""Each claim of the opening lines is tested by running what it says, on made-up scenarios of every model."""

import copy
import random
import re

import pytest
from helpers import RQ, level, one, worm
from pytest import approx

import fugunc

SMALL = {"samples": 2048, "outer_samples": 512, "inner_samples": 128}
LOADS = ("application_rate", "emission_air", "emission_water")
GIVEN = ("soil_concentration", "porewater_concentration", "worm_concentration")


def made_up(chance):
    def size(low, high):
        return f"{10 ** chance.uniform(low, high):.3g}"

    if chance.random() < 0.6:
        inputs = {"kow": float(size(3, 5)), "application_rate": f"{size(-2, 0.5)} kg/ha", "bird_noaec": None}
        endpoints = chance.sample(["bird_noaec", "mammal_ld50", "worm_lc50", "bird_lc50"], chance.randint(1, 3))
        inputs |= {name: f"{size(1, 3)} mg/kg" for name in endpoints}
        for name in chance.sample(GIVEN, chance.choice([0, 0, 1, 1, 2])):
            inputs[name] = f"{chance.choice([0, size(-3, 0), size(-3, 0)])} ppm"
        scenario = worm(
            inputs, {"outputs": None}, options={"uptake": chance.choice(["two-route", "porewater", "jager"])}
        )
    else:
        number, endpoints = chance.randint(1, 4), ["lc50"]
        scenario = level(
            number, {"lc50": f"{size(-3.5, 0)} mg/L"} | ({"emission_water": "10 g/day"} if number == 3 else {})
        )
        scenario["analysis"] = {"outputs": ["lethality_index"]} if number == 4 else {}
    scenario["analysis"] |= SMALL
    variable = chance.choice(
        [
            {"gsd": 2},
            {"dist": "empirical", "values": [1, 3, 10, 30, 100], "unit": "ppb" if endpoints == ["lc50"] else "mg/kg"},
        ]
    )
    scenario["distributions"] = chance.choice([[], ["measured"], ["literature-1-order"]])
    scenario["variability"] = chance.choice([{}, {endpoints[0]: variable}])
    if goal := chance.choice([None, {"chance": 0.2}, {"share": 0.25, "confidence": 0.8}]):
        scenario["goal"] = goal
    if "application_rate" in scenario["inputs"] and chance.random() < 0.4:
        rates = [f"{size(-2, 0)} kg/ha", "0 kg/ha", f"{size(-3, -1)} kg/ha"][: chance.randint(2, 3)]
        scenario["cases"] = [{"name": f"use {n}", "application_rate": rate} for n, rate in enumerate(rates)]
    return scenario


def run(scenario):
    return fugunc.run(scenario, sensitivity=False, draws=False)


def rerun(scenario, case, amount):
    """The case's verdicts at an amount as a sentence gives it."""
    number, words = re.fullmatch(r"([\d.,e-]+) (.*)", amount).groups()
    number, scenario = float(number.replace(",", "")), copy.deepcopy(scenario)
    scenario["cases"] = [each for each in scenario.get("cases", [{"name": case}]) if each["name"] == case]
    own = scenario["cases"][0]
    for name, written in (scenario["inputs"] | own).items():
        if name in (GIVEN if "concentrations" in words else LOADS):
            value, unit = written.split(" ")
            own[name] = f"{number * float(value):e} {unit}" if words.startswith("times") else f"{number:e} {words}"
    return run(scenario).verdict.query("verdict != 'not assessed'").set_index(["output", "threshold"])


@pytest.mark.parametrize("seed", range(60))
def test_every_claim_holds_when_it_is_run(seed):
    scenario = made_up(random.Random(seed))
    try:
        result = run(scenario)
    except fugunc.InputError as error:
        assert "would have no effect" in str(error)  # an endpoint that these inputs lead to no RQ for
        return
    verdict, governs, rate, study, missing = repr(result).splitlines()[1:]
    every = result.verdict
    assessed = every.query("verdict != 'not assessed'")
    failing, many = assessed.query("verdict == 'not met'"), "cases" in scenario

    assert ("NOT MET" in verdict) == bool(len(failing)) and ("is MET" in verdict) == (
        assessed["verdict"] == "met"
    ).all()
    assert ("no regulator's" in verdict) == ("goal" not in scenario)
    if counted := re.search(r"it fails \w+ (?:all |the )?(\d+)", verdict):
        assert int(counted[1]) == (failing["case"].nunique() if many else len(failing))

    case = re.search(r"for (use \d)", governs)[1] if many else "base"
    rows = assessed.query("case == @case").set_index(["output", "threshold"])
    threshold, bound, digits = re.search(r"reach(?:es)? ([\d.]+) \(.*\) is (below |above )?([\d.]+)%", governs).groups()
    leading = rows[rows["verdict"] == "not met"] if len(failing) else rows
    shown = leading.xs(float(threshold), level="threshold")["p_met"]
    shown = 100 * (shown if "confidence" in governs else 1 - shown)
    assert min(abs(shown - float(digits))) <= (1 if bound else 0.5001 / 10 ** len(digits.partition(".")[2]))

    scaled = rows["rate_factor"].notna()
    if stated := re.search(r"met(?: for use \d)? at (.*?) or less", rate):
        again = rerun(scenario, case, stated[1])
        again = again[scaled] if "proportional to the load" in rate else again
        assert (again["p_met"] >= again["needed"]).all() and (again["verdict"] != "not met").all()
        number, _, words = stated[1].partition(" ")
        higher = rerun(scenario, case, f"{1.6 * float(number.replace(',', '')):e} {words}".replace("e+", "e"))
        assert (higher["p_met"] < higher["needed"]).any()
    if other := re.search(r"the other outputs allow (.*)\.$", rate):
        again = rerun(scenario, case, other[1])[scaled].drop("rq_worm_acute", level="output")
        assert (again["p_met"] >= again["needed"]).all()
    if rate.startswith("No rate meets"):
        assert (rerun(scenario, case, "1e-9 times the load")["verdict"] == "not met").any()
    assert stated or rate.startswith("No rate")

    after = result.studies.query("case == @case")
    if promised := re.search(r"would (meet the goal|fail) with a chance of ([\d.]+)%", study):
        chances = after["p_met_after"] if promised[1] != "fail" else 1 - after[["p_met_after"]].min()
        assert min(abs(100 * chances - float(promised[2]))) <= 0.5001
    elif "overturning" in study:
        assert after["p_met_after"].min() > 0.99
    assert study.startswith("No input") == after.empty

    needs = {note.removeprefix("needs ") for note in every.query("verdict == 'not assessed'")["note"]}
    assert all(name in missing for note in needs for name in re.findall(r"\w+_\w+", note))
    assert missing.startswith("Not assessed") or not needs


def test_the_promise_of_a_study_holds_when_the_study_is_made():
    def scenario(kow, spread):
        return worm({"kow": kow}, uncertainty=spread, variability={"kd": {"orders": 0.7}}, thresholds={RQ: 5})

    line = repr(run(scenario(1e5, {"kow": {"orders": 1}}))).splitlines()[4]
    outcomes = (
        fugunc.run(scenario(1e5, {"kow": {"orders": 1}}), samples=128, sensitivity=False).inputs["kow"].values.ravel()
    )
    studied = run(scenario(1e5, {}) | {"cases": [{"name": n, "kow": kow} for n, kow in enumerate(outcomes)]}).verdict
    assert "best study is of Kow" in line
    assert float(re.search(r"([\d.]+)%\.$", line)[1]) == approx(100 * (studied["p_met"] >= 0.95).mean(), abs=2)


def test_the_first_example_keeps_its_depth_and_is_not_led_by_the_tissue_rq(cli):
    result = fugunc.run("oxyfluorfen", sensitivity=False)
    lines = repr(result).splitlines()[1:]
    assert len(lines) == 5 and lines[1].startswith("The 15 g mammal chronic dose RQ governs")
    assert one(result.exceedance, output="rq_mammal_15g_chronic_dose").probability == approx(0.61, abs=0.01)
    assert "\n".join(lines) in cli("run", "oxyfluorfen", "--no-report", "--no-sensitivity").stdout


def test_with_no_endpoint_there_is_no_pass():
    lines = repr(run(worm({"bird_noaec": None}, {"outputs": None}))).splitlines()
    assert lines[1].startswith("There is no verdict") and "bird_noaec" in lines[-1]
