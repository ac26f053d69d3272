"""Expected values are those of EPA's appendices, recomputed from their inputs, or worked out here."""

import math

import pytest
from helpers import refusal, screened, worm
from pytest import approx

import fugunc

OXYFLUORFEN = {
    "soil_concentration": "17.14 mg/kg", "kd": "99.38 L/kg", "kow": 2.94e4, "henry": "8.21e-7 atm m3/mol",
    "bird_noaec": "124 ppm", "mammal_noaec": "400 ppm", "mammal_noael": "20 mg/kg/day", "worm_lc50": "89 mg/kg",
}  # fmt: skip


def earthworm(inputs, **tables):
    return screened({"model": "earthworm", "inputs": inputs} | tables)


@pytest.mark.parametrize(
    ("example", "output", "expected", "last_digit"),
    [
        ("pcnb", "worm_concentration", [574.4, 1243, 5709], [0.1, 1, 1]),
        ("oxamyl", "worm_concentration", [0.02838, 0.09257], [1e-5, 1e-5]),
        ("oxamyl", "dose_mammal_20g", [0.02386, 0.07786], [1e-5, 1e-5]),
        ("endosulfan", "worm_concentration", [214.45], [0.01]),  # printed as 223
        ("oxyfluorfen", "soil_concentration", [17.24], [0.01]),
        ("oxyfluorfen", "rq_mammal_15g_chronic_dose", [1.70], [0.01]),
    ],
)
def test_appendices(example, output, expected, last_digit):
    found = fugunc.screen(example)[output].values
    assert list(found) == [approx(value, abs=digit / 2) for value, digit in zip(expected, last_digit, strict=True)]


@pytest.mark.parametrize(
    ("soil", "water", "density", "expected", "digit"),
    [(7800, 257, 1.56, 579.6, 0.1), (10780, 794, 1.54, 1246, 1), (117000, 689, 1.5, 5721, 1)],
)
def test_pcnb_from_grams_needs_no_molecular_weight(soil, water, density, expected, digit):
    inputs = {"soil_concentration": f"{soil} mg/m3", "porewater_concentration": f"{water} mg/m3", "kd": "15.5 cm3/g"}
    found = earthworm(inputs | {"log_kow": 5, "bulk_density": f"{density} g/cm3"})
    assert found["worm_concentration"] == approx(expected, abs=digit / 2)


def test_oxyfluorfen_table_k2_to_k4():
    found = earthworm(OXYFLUORFEN, options={"soil_basis": "mass"})
    assert found["worm_concentration"] == approx(77.92, abs=0.005)
    names = ["rq_bird_chronic_diet", "rq_mammal_chronic_diet", "rq_mammal_15g_chronic_dose", "rq_worm_acute"]
    assert [found[name] for name in names] == approx([0.628, 0.195, 1.690, 0.875], abs=0.0005)
    assert found["rq_worm_acute_soil"] == approx(17.14 / 89)
    assert earthworm(OXYFLUORFEN)["worm_concentration"] == approx(101.29, abs=0.005)
    rounded = [{"name": "Shrew", "taxon": "mammal", "weight": "15 g", "intake_fraction": "95 %"}]
    found = earthworm(OXYFLUORFEN, options={"soil_basis": "mass"}, receptors=rounded)
    assert found["rq_shrew_chronic_dose"] == approx(1.684, abs=0.0005)


def test_t_rex_triticonazole():
    birds = {"bird_ld50": "1900 mg/kg-bw", "bird_lc50": "5000 ppm", "bird_noaec": "172 ppm"}
    mammals = {"mammal_ld50": "2000 mg/kg", "mammal_noael": "37.5 mg/kg/day"}
    found = earthworm({"worm_concentration": "269.5241574 mg/kg"} | birds | mammals)
    expected = {
        "rq_bird_20g_acute_dose": 0.224252937, "rq_bird_1000g_acute_dose": 0.031838464,
        "rq_bird_acute_diet": 0.053904831, "rq_bird_chronic_diet": 1.567000915,
        "rq_mammal_15g_acute_dose": 0.058460069, "rq_mammal_15g_chronic_dose": 3.117870325,
    }  # fmt: skip
    assert {name: found[name] for name in expected} == approx(expected, abs=1e-9)


def test_t_herps():
    inputs = {"worm_concentration": "45.4544 mg/kg", "worm_water_fraction": 0.85, "bird_ld50": "2000 mg/kg"}
    found = earthworm(inputs, receptors=[{"name": "frog", "taxon": "Amphibian", "weight": "2 g"}])
    assert found["rq_frog_acute_dose"] == approx(0.00329969, abs=5e-9)


@pytest.mark.parametrize(
    ("uptake", "expected"),
    [("soil", 831.8 * 13 / 130), ("porewater", 831.8 * 2), ("two-route", 831.8 * 2.1), ("jager", 999 * 2)],
)
def test_uptake_options(uptake, expected):
    inputs = {"soil_concentration": "10 mg/kg", "porewater_concentration": "2 mg/L", "kd": "100 L/kg", "kow": 83180}
    assert earthworm(inputs, options={"uptake": uptake})["worm_concentration"] == approx(expected)


@pytest.mark.parametrize(
    ("decay", "worth"),
    [
        ({}, 3),
        ({"half_life_soil": "7 d"}, 1.75),
        ({"rate_soil": f"{math.log(2) / 7} 1/d"}, 1.75),
        ({"rate_soil": "0 /d"}, 3),
    ],
)
def test_repeated_applications_add_up(decay, worth):
    found = screened(worm({"applications": 3, "application_interval": "1 week"} | decay))
    assert found["soil_concentration"] == approx(worth * 10 / (5 * 1.3))


def test_decay_between_applications_needs_their_interval():
    assert "application_interval" in refusal(worm({"applications": 3, "half_life_soil": "7 d"}))


def test_kd_and_henry_are_derived_unless_given():
    parents = {"koc": "2000 L/kg", "organic_carbon": "2 %", "vapor_pressure": "3.8e-7 torr"}
    parents |= {"molecular_weight": "219 g/mol", "solubility": "2.8e5 mg/L"}
    scenario = worm(parents | {"kd": None}, {"outputs": None})
    assert screened(scenario)["kd"] == approx(40)
    assert screened(scenario)["henry"] * 101325 == approx(4.0e-8, abs=0.05e-8)  # the oxamyl appendix, Pa m3/mol
    assert screened(worm(parents))["kd"] == 100


def test_an_output_exists_only_with_its_inputs():
    found = fugunc.screen(worm(analysis={"outputs": None}))
    assert {name for name in found if name.startswith("rq_")} == {"rq_bird_chronic_diet"}
    assert found["worm_concentration"].attrs["units"] == "mg/kg"


def test_an_rq_at_the_level_exceeds_it():
    inputs = {"worm_concentration": "0.3 mg/kg", "bird_lc50": "3 mg/kg"}  # 0.3 / 3 is a hair below 0.1 in binary
    found = fugunc.run({"model": "earthworm", "inputs": inputs}).exceedance
    assert list(found["probability"]) == list(found["low"]) == list(found["high"]) == [1, 0, 0]
