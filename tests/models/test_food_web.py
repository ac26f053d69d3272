"""The aquatic food web, against US EPA's test case for KABAM and against a linear solve."""

import datetime
import math

import numpy as np
import pytest
from pytest import approx

import fugunc
from fugunc.models.catalogue import MODELS, all_inputs
from fugunc.models.plan import Planner

# US EPA's QA table for KABAM, in its public-domain repository quanted/ubertool at commit 472a143.
QA_INPUTS = {
    "log_kow": 5,
    "koc": "25000 L/kg",
    "water_concentration": "6 ug/L",
    "porewater_concentration": "5 ug/L",
    "bird_ld50": "50 mg/kg",
    "bird_lc50": "500 mg/kg",
    "bird_noaec": "10 mg/kg",
    "mammal_ld50": "50 mg/kg",
    "mammal_lc50": "45 mg/kg",
    "mammal_noaec": "10 mg/kg",
}
QA_VALUES = {
    "large_fish_k1": 151.2246,
    "large_fish_k2": 0.03146757,
    "large_fish_kd": 0.02665580,
    "large_fish_ke": 0.003563999,
    "filter_feeders_ke": 0.009127961,
    "phytoplankton_concentration": 27.29825,
    "zooplankton_concentration": 21.06470,
    "benthic_invertebrates_concentration": 23.67796,
    "filter_feeders_concentration": 15.54881,
    "large_fish_concentration": 56.33187,
    "bcf_small_fish": 4765.682,
    "baf_medium_fish": 6841.612,
    "bmf_benthic_invertebrates": 1.157055,
    "bsaf_large_fish": 11.26637,
    "dose_rice_rat": 11.92114,
    "rq_shrew_acute_dose": 0.1319807,
    "rq_large_otter_chronic_dose": 45.29611,
    "rq_small_mink_acute_diet": 0.9122149,
    "rq_sandpiper_acute_dose": 0.7103026,
    "rq_crane_chronic_diet": 2.690172,
}
QUICK = {"samples": 256, "sensitivity": False, "robustness": False}
LEVELS = [
    "phytoplankton",
    "zooplankton",
    "benthic_invertebrates",
    "filter_feeders",
    "small_fish",
    "medium_fish",
    "large_fish",
]
OTTER = {"name": "otter", "taxon": "mammal", "weight": "15 kg", "diet": {"large_fish": 1}}


def pond(inputs=None, **sections):
    given = {name: value for name, value in (QA_INPUTS | (inputs or {})).items() if value is not None}
    return {
        "model": "food_web",
        "options": {"derive_noael": True},
        "inputs": given,
        "uncertainty": {"koc": {"gsd": 2}},
    } | sections


def case_of(scenario):
    (case,) = fugunc.load(scenario).cases
    return case


def screened(inputs=None, **sections):
    return case_of(pond(inputs, **sections)).screening


def problem_of(scenario):
    with pytest.raises(fugunc.InputError) as raised:
        fugunc.load(scenario)
    (problem,) = raised.value.problems
    assert problem.remedy
    return problem


@pytest.mark.parametrize("scenario", [pond(), "food-web"], ids=["typed", "example"])
def test_epas_reference_values(scenario):
    case = case_of(scenario)
    assert {name: case.screening[name] for name in QA_VALUES} == approx(QA_VALUES, rel=1e-5)
    assert not case.doubts


def solved_together(given):
    """KABAM's balances as one linear system, written apart from the model. Sediment is the first unknown."""
    kow, celsius = given["kow"], given["temperature"] - 273.15
    water, porewater = given["water_concentration"], given["porewater_concentration"]
    lipid = np.array([0, *(given[f"{level}_lipid_fraction"] for level in LEVELS)])
    nlom = np.array([0.04, *(given[f"{level}_nlom_fraction"] for level in LEVELS)])
    wet = 1 - lipid - nlom
    free = 1 / (1 + kow * (0.35e-6 * given["particulate_organic_carbon"] + 0.08e-6 * given["dissolved_organic_carbon"]))
    in_pores = [None, 0, 0, 0.05, 0.05, 0.05, 0.05, 0]
    digested = [None, None, (0.72, 0.72), *[(0.75, 0.75)] * 2, *[(0.92, 0.6)] * 3]
    matrix, source = np.eye(8), np.zeros(8)
    source[0] = given["koc"] * porewater * 0.04
    for row, level in enumerate(LEVELS, 1):
        if level == "phytoplankton":
            k1 = 1 / (6e-5 + 5.5 / kow)
            loss = k1 / ((lipid[row] + 0.35 * nlom[row]) * kow + wet[row]) + 0.1
        else:
            weight = given[f"{level}_weight"]
            diet = np.array([given.get(f"{level}_diet_{food}", 0) for food in ["sediment", *LEVELS]])
            diet /= diet.sum()
            breathes = 1400 * weight**0.65 / 5
            eats = breathes * 3e-5 if level == "filter_feeders" else 0.022 * weight**0.85 * math.exp(0.06 * celsius)
            k1, kd = breathes / weight / (1.85 + 155 / kow), eats / weight / (3e-7 * kow + 2)
            faeces = ((1 - digested[row][0]) * lipid + 0.035 * (1 - digested[row][1]) * nlom) * kow + 0.75 * wet
            loss = (k1 + kd * diet @ faeces) / ((lipid[row] + 0.035 * nlom[row]) * kow + wet[row])
            loss += (0.0005 if celsius < 17.5 else 0.00251) * weight**-0.2
            matrix[row] = -kd * diet
        matrix[row, row] = loss + given[f"{level}_km"]
        source[row] = k1 * ((1 - in_pores[row]) * free * water + in_pores[row] * porewater)
    return np.linalg.solve(matrix, source)[1:]


def test_the_pass_up_the_levels_gives_what_a_linear_solve_does():
    model, random, draws = MODELS["food_web"].with_defaults(), np.random.default_rng(2004), 20
    drawn = {
        "kow": 10 ** random.uniform(4, 8, draws),
        "koc": 10 ** random.uniform(3, 6, draws),
        "temperature": random.uniform(278, 303, draws),
    }
    for name in model.inputs:
        if name.endswith(("_fraction", "_km", "_concentration")) or "_diet_" in name:
            drawn[name] = random.uniform(0.01, 0.3, draws)
        elif name.endswith("_weight") or name in ("particulate_organic_carbon", "dissolved_organic_carbon"):
            drawn[name] = 10 ** random.uniform(-4, 1, draws)
    plan = Planner(model).plan(dict.fromkeys(drawn), dict.fromkeys(drawn, math.nan))
    outputs = [f"{level}_concentration" for level in LEVELS]
    found = plan.evaluate(outputs, {}, known=drawn)
    expected = [solved_together({name: values[draw] for name, values in drawn.items()}) for draw in range(draws)]
    assert np.transpose([found[name] for name in outputs]) == approx(np.array(expected), rel=1e-9)


def test_a_given_uptake_from_water_sets_the_loss_to_it_but_one_from_food_leaves_egestion():
    found = screened({"large_fish_k1": "302.4492 L/kg/d", "large_fish_kd": "0.5 1/d"})
    assert found["large_fish_k2"] == approx(2 * QA_VALUES["large_fish_k2"], rel=1e-5)
    assert found["large_fish_ke"] == approx(QA_VALUES["large_fish_ke"], rel=1e-5)


@pytest.mark.parametrize(
    ("temperature", "growth"), [("17.4 degC", 0.0005), ("17.5 degC", 0.00251), ("63.5 degF", 0.00251)]
)
def test_growth_jumps_at_17_5_degrees(temperature, growth):
    assert screened({"temperature": temperature})["large_fish_kg"] == approx(growth)


@pytest.mark.parametrize(
    ("inputs", "undefined"),
    [
        ({"porewater_concentration": "0 ug/L"}, "bsaf_large_fish"),
        ({"water_concentration": "0 ug/L"}, "baf_large_fish"),
        ({"medium_fish_lipid_fraction": 0}, "bmf_large_fish"),
    ],
)
def test_a_ratio_to_nothing_is_undefined(inputs, undefined):
    found = screened(inputs)
    assert not math.isfinite(found[undefined])
    assert found["large_fish_concentration"] > 0


@pytest.mark.parametrize(("log_kow", "warned"), [(3.9, True), (4, False), (8, False), (8.1, True)])
def test_a_kow_outside_kabams_range_is_warned_of(log_kow, warned):
    result = fugunc.run(pond({"log_kow": log_kow}, distributions=[], analysis={"outputs": ["dose_shrew"]}), **QUICK)
    assert ("kow-outside-range" in set(result.warnings["code"])) == warned


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("large_fish_diet_small_fish", 0.5, "diet-not-whole"),
        ("small_fish_diet_zooplankton", 0.48, "diet-not-whole"),
        ("small_fish_nlom_fraction", 0.96, "no-water-left"),
        ("phytoplankton_lipid_fraction", 0.95, "no-water-left"),
    ],
)
def test_an_impossible_organism_is_refused_at_the_input_that_was_given(name, value, code):
    problem = problem_of(pond({name: value}))
    assert (problem.code, problem.subject) == (code, name)


def test_shares_are_divided_by_their_sum():
    nearly = screened({"small_fish_diet_zooplankton": 0.495, "small_fish_diet_benthic_invertebrates": 0.495})
    assert nearly["large_fish_concentration"] == approx(QA_VALUES["large_fish_concentration"], rel=1e-5)


def test_drawn_shares_need_not_add_up():
    spread = {"large_fish_diet_medium_fish": {"dist": "uniform", "min": 0.2, "max": 1}}
    draws = fugunc.run(pond(variability=spread, uncertainty={}, distributions=[]), **QUICK).draws
    assert np.asarray(draws["large_fish_concentration"]) == approx(QA_VALUES["large_fish_concentration"], rel=1e-5)


def test_a_spread_on_a_food_that_is_not_usual_reaches_the_fish():
    spread = {"large_fish_diet_zooplankton": {"dist": "uniform", "min": 0.5, "max": 1}}
    draws = fugunc.run(pond({"large_fish_diet_zooplankton": 0}, variability=spread), **QUICK).draws
    assert np.max(draws["large_fish_concentration"]) < 0.95 * QA_VALUES["large_fish_concentration"]


def test_a_draw_without_water_stops_the_run():
    spread = {"large_fish_nlom_fraction": {"dist": "uniform", "min": 0.2, "max": 0.99}}
    with pytest.raises(fugunc.InputError) as raised:
        fugunc.run(pond(variability=spread), **QUICK)
    assert raised.value.problems[0].code == "no-water-left"


def test_receptors_replace_the_twelve():
    fed = OTTER | {"name": "fed", "intake_fraction": 0.2, "diet": {"large_fish": "50%", "zooplankton": 0.5}}
    found = screened(receptors=[OTTER, fed])
    assert found["rq_otter_chronic_dose"] == approx(QA_VALUES["rq_large_otter_chronic_dose"], rel=1e-5)
    assert found["dose_fed"] == approx(0.2 * (56.33187 + 21.06470) / 2 + 0.006 * 0.099 * 15**-0.1, rel=1e-6)
    assert "dose_shrew" not in found


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"diet": {"large_fish": 0.5, "small_fish": 0.4}}, "diet-not-whole"),
        ({"diet": {"large_fish": 0.5, "sediment": 0.5}}, "unknown-choice"),
        ({"diet": {"large_fish": 1.5, "small_fish": -0.5}}, "out-of-bounds"),
        ({"diet": None}, "missing-key"),
        ({"taxon": "amphibian"}, "unknown-choice"),
    ],
)
def test_a_bad_receptor_is_refused_with_its_place(change, code):
    problem = problem_of(pond(receptors=[OTTER | change]))
    assert problem.code == code
    assert "[[receptors]] 1" in str(problem)


def test_another_model_refuses_a_diet():
    scenario = {"model": "earthworm", "inputs": {"worm_concentration": "1 mg/kg"}, "receptors": [OTTER]}
    assert problem_of(scenario).code == "unused-diet"


def test_the_factor_that_passes_scales_both_concentrations():
    (factor,) = fugunc.run(pond(uncertainty={}, distributions=[]), **QUICK).overall["rate_factor"]
    lower = screened({"water_concentration": f"{6 * factor} ug/L", "porewater_concentration": f"{5 * factor} ug/L"})
    over_level = [value / (0.1 if "acute" in name else 1) for name, value in lower.items() if name.startswith("rq_")]
    assert max(over_level) == approx(1, rel=0.01)


@pytest.mark.parametrize(("entry", "days"), [({}, 21), ({"window": 1}, 1), ({"window": 60}, 60)])
def test_a_pwc_file_gives_water_and_pore_water_as_21_day_means(tmp_path, entry, days):
    """Made-up data: a pulse of one day each year, whose mean is its height over the window."""
    dates = [datetime.date(1961, 1, 1) + datetime.timedelta(day) for day in range(3652)]
    rows = [
        "2.0,6.0000E-06,5.0000E-06" if (day.month, day.day) == (6, 1) else "2.0,0.0000E+00,0.0000E+00" for day in dates
    ]
    file = tmp_path / "daily.csv"
    file.write_text("\n".join(["Depth(m),Water Col(kg/m3),Benthic(kg/m3)", *rows]) + "\n")
    names = ("water_concentration", "porewater_concentration")
    series = {name: {"data": str(file), "start": "1961-01-01"} | entry for name in names}
    case = case_of(pond(dict.fromkeys(names), series=series))
    assert case.screening["large_fish_concentration"] == approx(QA_VALUES["large_fish_concentration"] / days, rel=1e-5)
    assert not case.doubts


@pytest.mark.parametrize(
    ("inputs", "code", "subject"),
    [
        ({"log_kow": None, "kow": 5}, "contradiction", "kow"),
        ({"porewater_concentration": "5 mg/L"}, "contradiction", "porewater_concentration"),
        ({"large_fish_lipid_fraction": 0.6}, "implausible-value", "large_fish_lipid_fraction"),
        ({"dissolved_oxygen": "80 mg/L"}, "implausible-value", "dissolved_oxygen"),
    ],
)
def test_a_slip_is_doubted(inputs, code, subject):
    assert [(doubt.code, doubt.subject) for doubt in case_of(pond(inputs)).doubts] == [(code, subject)]


def test_a_table_of_cases_gives_the_food_webs_own_inputs(tmp_path):
    table = tmp_path / "ponds.csv"
    table.write_text(
        "name,large_fish_km (1/d),large_fish_diet_medium_fish,large_fish_diet_zooplankton\n"
        "a,0,1,0\nb,0.035531569,1,0\nc,0,0,1\n"
    )
    usual, metabolising, grazing = (case.screening for case in fugunc.load(pond(cases=str(table))).cases)
    assert usual["large_fish_concentration"] == approx(56.33187, rel=1e-5)
    assert metabolising["large_fish_concentration"] == approx(56.33187 / 2, rel=1e-5)  # km is k2 + ke + kg
    assert grazing["large_fish_diet_concentration"] == approx(21.06470, rel=1e-5)


def test_an_older_model_reads_its_tables_as_before(tmp_path):
    table = tmp_path / "sites.csv"
    table.write_text("name,worm_concentration (mg/kg),dissolved_oxygen,large_fish_weight\na,2,high,heavy\n")
    assert case_of({"model": "earthworm", "cases": str(table)}).screening["worm_concentration"] == 2
    of_food_web = MODELS["food_web"].with_defaults().inputs
    for name in ("temperature", "water_concentration", "porewater_concentration", "suspended_solids_content"):
        assert all_inputs()[name] != of_food_web[name]


def test_every_rq_has_its_risk_and_its_own_place_in_the_grid():
    model = MODELS["food_web"].with_defaults()
    quotients = [spec for spec in model.outputs.values() if spec.levels]
    assert len({spec.grid for spec in quotients if spec.grid and spec.risk}) == len(quotients) == 6 * 4 + 6 * 3
    assert list(model.food_chain.values()) == [f"{level}_concentration" for level in LEVELS]
