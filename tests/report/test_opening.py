"""Each claim of the opening lines is tested by running what it says, on made-up scenarios of every model."""

import copy
import itertools
import random
import re

import pytest
from helpers import level, one, worm
from pytest import approx

import fugunc
from fugunc.report.lookup import Lookup
from fugunc.report.sentences import opening

SMALL = {"samples": 2048, "outer_samples": 512, "inner_samples": 128}
LOADS = ("application_rate", "first_application_rate", "seed_concentration", "emission_air", "emission_water")
GIVEN = ("soil_concentration", "porewater_concentration", "worm_concentration")
LABELS = {
    f"{code}_{endpoint.lower()}": f"{animal} {endpoint}"
    for code, animal in {"worm": "earthworm"}.items() | {(a, a) for a in ("bird", "mammal", "fish", "invertebrate")}
    for endpoint in ("LD50", "LC50", "EC50", "NOAEC", "NOAEL", "NOEC")
} | {"lc50_max": "highest LC50"}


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


def made_up_foliar(chance):
    def size(low, high):
        return f"{10 ** chance.uniform(low, high):.3g}"

    use = chance.choice(["spray", "spray", "granules", "seed"])
    if use == "seed":
        inputs = {"seed_concentration": f"{size(0.5, 3.5)} mg/kg", "seeding_rate": "100 kg/ha"}
    else:
        inputs = {"application_rate": f"{size(-2, 0.5)} kg/ha", "applications": 2, "application_interval": "7 d"}
        inputs |= chance.choice([{}, {"first_application_rate": f"{size(-2, 0.5)} kg/ha"}])
    endpoint = chance.choice(["bird_ld50", "mammal_ld50"])
    inputs[endpoint] = f"{size(1.5, 3.5)} mg/kg"
    return {
        "model": "foliar",
        "options": {"use": use, "amphibians": use == "spray" and chance.random() < 0.5},
        "inputs": inputs,
        "distributions": chance.choice([[], ["kenaga"]]),
        "uncertainty": {endpoint: {"gsd": 2}},
        "analysis": dict(SMALL),
    }


def made_up_pond(chance):
    water = 10 ** chance.uniform(-3, 1)
    inputs = {"log_kow": chance.uniform(4.5, 6), "koc": "25000 L/kg"}
    inputs |= {"water_concentration": f"{water:.3g} ug/L", "porewater_concentration": f"{water / 2:.3g} ug/L"}
    for name in chance.sample(["bird_noaec", "mammal_ld50", "bird_lc50"], 2):
        inputs[name] = f"{10 ** chance.uniform(1, 3):.3g} mg/kg"
    scenario = {"model": "food_web", "inputs": inputs, "analysis": dict(SMALL), "uncertainty": {"kow": {"gsd": 2}}}
    scenario["variability"] = {"large_fish_lipid_fraction": {"gsd": 1.3}}
    if goal := chance.choice([None, {"chance": 0.2}, {"share": 0.25, "confidence": 0.8}]):
        scenario["goal"] = goal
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
        if name in ((*GIVEN, "water_concentration") if "concentrations" in words else LOADS):
            value, unit = written.split(" ")
            own[name] = f"{number * float(value):e} {unit}" if words.startswith("times") else f"{number:e} {words}"
    return (
        run(scenario)
        .verdict.query("verdict != 'not assessed' and output != 'rq_worm_acute'")
        .set_index(["output", "threshold"])
    )


def assert_printed(sentence, chances):
    bound, digits = re.search(r" is (under |over )?([\d.]+)%", sentence).groups()
    if bound:
        beyond = 100 * chances < float(digits) if bound == "under " else 100 * chances > float(digits)
        chances = chances[beyond]
    assert min(abs(100 * chances - float(digits))) <= (1 if bound else 0.5001 / 10 ** len(digits.partition(".")[2]))


@pytest.mark.parametrize(
    ("make", "seed"),
    [
        *itertools.product([made_up], range(60)),
        *itertools.product([made_up_foliar], range(10)),
        *itertools.product([made_up_pond], range(5)),
    ],
)
def test_every_claim_holds_when_it_is_run(make, seed):
    scenario = make(random.Random(seed))
    try:
        result = run(scenario)
    except fugunc.InputError as error:
        assert "would have no effect" in str(error)  # an endpoint that these inputs lead to no RQ for
        return
    said = opening.of(Lookup(result.tree))
    verdict, governs, rate, missing = said.verdict, said.governing, said.rate, said.not_assessed
    every = result.verdict
    assessed = every.query("verdict != 'not assessed' and output != 'rq_worm_acute'")
    failing, many = assessed.query("verdict == 'not met'"), "cases" in scenario

    if assessed.empty:
        assert verdict.startswith("There is no verdict")
        return
    all_met = (assessed["verdict"] == "met").all()
    assert bool(re.match(r"This use meets|(Both|All \d) cases meet", verdict)) == all_met
    assert bool(re.search("not meet|^None|^Neither", verdict)) == bool(len(failing))
    assert all_met == (result.overall["verdict"] == "met").all()
    assert ("open doubt" in verdict) == bool(len(result.doubts)) == bool(said.doubts)
    if counted := re.search(r"(\d+) (does|do) not meet", verdict):
        assert int(counted[1]) == failing["case"].nunique()
    tissue = every.query("output == 'rq_worm_acute' and verdict != 'not assessed'")["verdict"]
    assert ("tissue RQ" in said.not_counted) == bool(len(tissue))
    assert ("would fail" in said.not_counted) == (tissue == "not met").any()

    case = re.search(r"for (use \d)", governs)[1] if many else "base"
    rows = assessed.query("case == @case").set_index(["output", "threshold"])
    leading = rows[rows["verdict"] == "not met"] if len(failing) else rows
    threshold = float(re.search(r"level of concern of ([\d.]*\d)", governs)[1])
    p_met = leading.xs(threshold, level="threshold")["p_met"]
    if fixed := re.match(r"At ([\d.,e-]+), .* (is below|reaches) its level", governs):
        assert (float(fixed[1].replace(",", "")) < threshold) == (fixed[2] == "is below")
    else:
        assert ("no regulator's" in governs) == ("goal" not in scenario)
        assert_printed(governs, p_met if "confidence" in governs else 1 - p_met)
    if said.any_level:
        assert_printed(said.any_level, result.overall.query("case == @case")["p_any"])

    scaled = rows["rate_factor"].notna()
    stated = re.search(r"met(?: for use \d)? at (.*?) or less", rate)
    if stated and stated[1] == "the rate that was assessed":
        assert (rows["verdict"] == "met").all() and result.overall.query("case == @case")["rate_factor"].item() == 1
    elif stated:
        again = rerun(scenario, case, stated[1])
        again = again[scaled] if "proportional to the load" in rate else again
        assert (again["p_met"] >= again["needed"]).all() and (again["verdict"] != "not met").all()
        number, _, words = stated[1].partition(" ")
        higher = rerun(scenario, case, f"{1.6 * float(number.replace(',', '')):e} {words}".replace("e+", "e"))
        assert (higher["p_met"] < higher["needed"]).any()
    if rate.startswith("No rate meets"):
        assert (rerun(scenario, case, "1e-9 times the load")["verdict"] == "not met").any()
    assert stated or rate.startswith("No rate")

    notes = every.query("verdict == 'not assessed'")["note"]
    needs = {name for note in notes for name in re.findall(r"\w+_\w+", re.sub(r"\(.*?\)", "", note))}
    assert all(LABELS[name] in missing for name in needs)
    assert ("because no value was given" in missing) == bool(len(notes))
    assessed_outputs = " ".join(every.query("verdict != 'not assessed'")["output"])
    for terms, whom in re.findall(
        r"(?i)((?:acute|chronic)(?: and chronic)?) risk to (.*?)(?=(?: and|,) (?:acute|chronic|the|\d)| w[ae])",
        missing,
    ):
        for term, taxon in itertools.product(
            terms.lower().split(" and "), re.findall("bird|mammal|amphibian|worm|fish", whom)
        ):
            assert not re.search(rf"rq_{taxon}\w*_{term}", assessed_outputs)


def test_the_first_example_keeps_its_depth_and_is_not_led_by_the_tissue_rq(cli):
    result = fugunc.run("oxyfluorfen", sensitivity=False)
    lines = repr(result).splitlines()[1:]
    assert lines[1].startswith("The chance that the 15 g mammal chronic dose RQ reaches")
    assert one(result.exceedance, output="rq_mammal_15g_chronic_dose").probability == approx(0.61, abs=0.01)
    assert "\n".join(lines) in cli("run", "oxyfluorfen", "--no-report", "--no-sensitivity").stdout


def test_with_no_endpoint_there_is_no_pass():
    lines = repr(run(worm({"bird_noaec": None}, {"outputs": None}))).splitlines()
    assert lines[1].startswith("There is no verdict") and "bird NOAEC" in lines[-1]


def test_each_missing_output_is_given_with_its_own_cases():
    cases = [{"name": name, "lc50": "1 mg/L"} for name in "abcd"] + [{"name": "e"}]
    said = opening.of(Lookup(run(level(1, {"lc50": None}, cases=cases, analysis={"outputs": None})).tree))
    everywhere, one_case = re.findall(r"[A-Z].*?\.(?= [A-Z]|$)", said.not_assessed)[:2]
    assert (
        everywhere.startswith("Acute and chronic risk to aquatic invertebrates and fish") and "cases" not in everywhere
    )
    assert one_case.startswith("The lethality index was not assessed for e, because")


def test_many_cases_lead_with_their_order():
    cases = [{"name": f"use {n}", "application_rate": f"{rate} kg/ha"} for n, rate in enumerate([2, 8, 1, 4])]
    first = repr(run(worm(cases=cases, distributions=["measured"]))).splitlines()[1]
    assert first == "Of the 4 cases with a verdict, use 1 is of most concern, followed by use 3 and use 0."


def test_the_driver_has_the_share_of_the_closed_form():
    """The RQ is Kow over Kd, so that widths of 2 to 1 in the logarithm share the variance 4 to 1."""
    widths = {"kow": {"orders": 1}, "kd": {"orders": 0.5}}
    scenario = worm({"kd": "50 L/kg", "soil_concentration": "1 mg/kg"}, uncertainty=widths, options={"uptake": "soil"})
    said = opening.of(Lookup(fugunc.run(scenario, sensitivity_samples=2048).tree))
    assert said.driver.endswith("comes above all from Kow, which accounts for about 80% of its variance.")
