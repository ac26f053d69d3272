"""Values outside their plausible ranges, and properties of a chemical that contradict each other."""

import runpy

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, doubtful, level, worm, write

import fugunc
from fugunc.models.catalogue import declarations

IMPLAUSIBLE, CONTRADICTION = CODES = ("implausible-value", "contradiction")
NO_KD = {"kd": None, "koc": "5000 L/kg"}


def doubts(scenario, **options):
    found = fugunc.load(scenario, **options).open_doubts()
    return {(doubt.code, doubt.subject): doubt for doubt in found if doubt.code in CODES}


def changed(scenario, **inputs):
    merged = scenario["inputs"] | inputs
    return scenario | {"inputs": {name: value for name, value in merged.items() if value is not None}}


@pytest.mark.parametrize(
    ("name", "doubt", "figures", "correction"),
    [
        ("log-as-kow", (CONTRADICTION, "kow"), "1.25, not 0.000118", {"kow": None, "log_kow": 4.7}),
        ("log-as-koc", (CONTRADICTION, "koc"), "0.126, not 257", {"koc": None, "log_koc": 3.9}),
        ("grams-as-kilograms", (IMPLAUSIBLE, "application_rate"), "0.115, not 115", {"application_rate": "750 g/ha"}),
    ],
)
def test_a_slip_is_doubted_with_the_value_under_its_likely_meaning(name, doubt, figures, correction):
    found = doubts(doubtful(name))
    assert list(found) == [doubt] and figures in found[doubt].cause
    assert not doubts(changed(doubtful(name), **correction))


def test_a_polar_chemical_whose_koc_agrees_is_sound():
    assert not doubts(doubtful("polar-is-sound"))


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.toml")), ids=lambda path: path.stem)
def test_no_example_has_to_confirm_a_range_or_a_property(path):
    scenario = fugunc.load(path)
    for case in scenario.cases:
        assert IMPLAUSIBLE not in [doubt.code for doubt in case.doubts]
        contradicted = [doubt.subject for doubt in case.doubts if doubt.code == CONTRADICTION]
        assert not any(scenario.model.inputs[name].of_chemical for name in contradicted)


def test_a_column_of_logarithms_is_doubted_in_each_case():
    table = write("cases.csv", "name,log_kow,Koc (L/kg)\nAlphazine,4,2.4\nBetathion,3,1.95\nGammuron,5,3.26\n")
    scenario = worm({"kd": None, "kow": None, "organic_carbon": 0.02}, cases=str(table))
    for case in fugunc.load(scenario).cases:
        assert (CONTRADICTION, "koc") in [(doubt.code, doubt.subject) for doubt in case.doubts]


@pytest.mark.parametrize(
    ("scenario", "subjects"),
    [
        (worm({"kow": 5}), ["kow"]),
        (worm({"kow": None, "log_kow": np.log10(5)}), []),
        (worm({"kow": 4.7, "kd": None, "koc": "3.9 L/kg", "organic_carbon": 0.02}), ["kow", "koc"]),
        (
            worm(
                {"kow": 5, "kd": None, "porewater_concentration": "1 mg/L", "solubility": "0.4 mg/L"},
                options={"uptake": "porewater"},
            ),
            ["kow"],
        ),
        (worm({"kow": 5}, {"outputs": ["soil_concentration"]}), []),
        (worm({"kd": None, "koc": "5e6 L/kg", "organic_carbon": 0.02}), ["koc"]),
        (worm({"kd": None, "koc": "20 L/kg", "organic_carbon": 0.02}), ["koc"]),
        (worm({"kd": "0.1 L/kg", "organic_carbon": 0.02}), ["kd"]),
        (level(1, {"log_kow": None, "kow": 2.33}), ["kow"]),
        (level(3, {"koc": "2.85 L/kg"}), ["koc"]),
        (level(4, {"vapor_pressure": "0.007 Pa", "solubility": "27 mg/L"}), []),
        (level(4, {"vapor_pressure": "0.007 Pa", "solubility": "27 mg/L", "henry": "0.094 atm m3/mol"}), ["henry"]),
    ],
)
def test_a_contradiction_names_the_likelier_slip(scenario, subjects):
    assert list(doubts(scenario)) == [(CONTRADICTION, subject) for subject in subjects]


@pytest.mark.parametrize(
    ("scenario", "subject", "words"),
    [
        (worm({"lipid_fraction": 1}), "lipid_fraction", "If a percentage was meant, it is 0.01"),
        (worm({"interception": 1}), "interception", "If a percentage was meant, it is 0.01"),
        (worm(NO_KD | {"organic_carbon": 1}), "organic_carbon", "If a percentage was meant, it is 0.01"),
        (worm(NO_KD | {"organic_carbon": 0.5}), "organic_carbon", "means 50%"),
        (worm({"depth": "5 m"}), "depth", "1,000 times too large, it is 0.5 cm"),
        (worm({"application_rate": "1 g/ha"}), "application_rate", "1,000 times too small, it is 1 kg/ha"),
        (worm({"bird_noaec": "124 g/kg"}), "bird_noaec", "it is 124 mg/kg"),
        (worm({"kow": None, "log_kow": 15}), "kow", "If it is not a logarithm, it is 15"),
        (level(1, {"application_rate": "2000 kmol/km2"}), "application_rate", "5,540 kg/ha"),
        (level(2, {"rate_water": "200 1/s"}), "rate_water", "outside the plausible range"),
        ({"model": "aquatic", "inputs": {"water_concentration": "400 mg/L"}}, "water_concentration", "0.4 mg/L"),
        (worm(uncertainty={"depth": {"dist": "uniform", "min": "2 m", "max": "8 m"}}), "depth", "depth of 500 cm"),
        (worm({"depth": None}, uncertainty={"depth": {"dist": "uniform", "min": "2 m", "max": "8 m"}}), "depth", "500"),
    ],
)
def test_a_value_outside_its_range_is_doubted(scenario, subject, words):
    assert words in doubts(scenario)[IMPLAUSIBLE, subject].cause


@pytest.mark.parametrize(
    "scenario",
    [
        worm({"application_rate": "0 kg/ha"}),
        worm({"application_rate": "2 g/ha"}),
        worm({"application_rate": "400 lb/acre"}),
        worm(NO_KD | {"organic_carbon": "50 %"}),
        worm({"mammal_ld50": "1e6 mg/kg"}),
        level(3, {"rate_air": "0 1/d"}),
    ],
    ids=["control", "potent", "fumigant", "peat", "not in use", "no degradation"],
)
def test_a_real_or_idle_value_is_not_doubted(scenario):
    assert not doubts(scenario)


def test_the_screening_value_of_a_series_is_checked():
    days = pd.date_range("2001-01-01", "2012-12-31").strftime("%Y-%m-%d")
    pd.DataFrame({"date": days, "water_concentration (mg/L)": np.linspace(200, 300, len(days))}).to_csv(
        "pond.csv", index=False
    )
    scenario = {"model": "aquatic", "series": {"water_concentration": {"data": "pond.csv"}}}
    assert (IMPLAUSIBLE, "water_concentration") in doubts(scenario)


def test_every_input_but_a_size_has_a_range_that_holds_its_default():
    sizes = ("area", "_volume", "_residence_time", "duration", "averaging_period")
    for _, _, model in declarations():
        for spec in model.inputs.values():
            if not spec.name.endswith(sizes):
                assert spec.plausible and spec.plausible.source, spec.name
                assert not spec.default or spec.default in spec.plausible, spec.name


def own_model(plausible, volume):
    inputs = [fugunc.Input("volume", "m3", plausible=plausible)]
    model = fugunc.Model(lambda volume: 2000 / volume, inputs, [fugunc.Output("water", "mg/L")])
    return {"model": model, "inputs": {"volume": volume}}


def test_a_model_of_ones_own_declares_its_ranges():
    assert not doubts(own_model((100, 1e5), "20000 m3"))
    assert "would be 0.100 mg/L, not 100" in doubts(own_model((100, 1e5), "20000 L"))[IMPLAUSIBLE, "volume"].cause


@pytest.mark.parametrize("plausible", [(5, 1), (1,), 3, ("1 m3", "5 m3")])
def test_a_range_must_be_two_numbers_in_order(plausible):
    with pytest.raises(fugunc.InputError, match="the lower first"):
        fugunc.load(own_model(plausible, "1 m3"))


@pytest.fixture(scope="module")
def tool():
    return runpy.run_path(str(ROOT / "tools" / "measure_doubts.py"))


def assert_rare_alarms_and_caught_logarithms(tool, false_alarms, chemicals):
    for figure in false_alarms:
        assert figure.share <= 0.03, figure
    for figure in tool["by_what_is_given"](tool["with_log_kow_as_kow"](chemicals)):
        assert figure.share >= 0.9, figure


def test_real_chemicals_that_did_not_set_the_rules(tool, public):
    folder = public / "evidence"
    chemicals = tool["partitioning"](folder, held_out=True)
    assert_rare_alarms_and_caught_logarithms(tool, tool["false_alarms"](folder), chemicals)


def test_made_up_chemicals(tool):
    """They scatter about other lines than the rules': Koc = 0.41 Kow (Karickhoff 1981), and a solubility of 1 / Kow."""
    random = np.random.default_rng(1)
    log_kow = random.uniform(-1, 6, 300)
    log_koc = np.maximum(log_kow + np.log10(0.41), 1.2) + random.normal(0, 0.3, 300)
    log_solubility = np.minimum(5 - log_kow + random.normal(0, 0.6, 300), 6)
    chemicals = pd.DataFrame(
        {"log_kow": log_kow, "kow": 10**log_kow, "koc": 10**log_koc, "solubility": 10**log_solubility}
    )
    chemicals.loc[::2, "koc"] = np.nan
    assert_rare_alarms_and_caught_logarithms(tool, tool["by_what_is_given"](chemicals), chemicals)
