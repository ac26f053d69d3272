"""The foliar model. Reference values are from the QA tables of US EPA's quanted/ubertool, commit 472a143."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

import fugunc
from fugunc.models.catalogue import MODELS
from fugunc.reading.units import conversion


def foliar(inputs, **options):
    return {"model": "foliar", "options": options, "inputs": inputs}


def screening(scenario):
    case = fugunc.load(scenario).cases[0]
    return {name: case.screening[name] for name in case.outputs}


def in_mg_per_kg(**endpoints):
    return {name: f"{value} mg/kg{'/d' if 'noael' in name else ''}" for name, value in endpoints.items()}


def refusal(scenario):
    with pytest.raises(fugunc.InputError) as error:
        fugunc.run(scenario, samples=256, sensitivity=False)
    (problem,) = error.value.problems
    assert problem.remedy
    return problem


LD50S = in_mg_per_kg(bird_ld50=4640, mammal_ld50=4734)
GRANULES = LD50S | {"application_rate": "3.493673 lb/acre", "row_spacing": "20 in", "band_width": "20 in"}
SEED = LD50S | in_mg_per_kg(seed_concentration=2645.549, bird_noaec=400, mammal_noael=10)
SEED |= {"seeding_rate": "11.616 lb/acre"}
CHLORPYRIFOS = in_mg_per_kg(bird_ld50=10, bird_lc50=136, bird_noaec=25) | {"bird_test_weight": "28 g"}
CHLORPYRIFOS |= {"application_rate": "1 lb/acre", "applications": 3, "application_interval": "14 d"}
CHLORPYRIFOS |= {"half_life_foliage": "5 d"}
EPA_POUNDS = 1 / 0.45359237 / 2.2  # T-REX takes 2.2 lb for a kilogram of seed
REFERENCE = {
    "triticonazole": (
        "foliar",
        {
            "residue_short_grass": 688.1468,
            "residue_arthropods": 269.5242,
            "dose_bird_20g_short_grass": 783.7303,
            "dose_bird_100g_seeds": 6.207169,
            "rq_bird_20g_short_grass_acute_dose": 0.5725607,
            "rq_bird_1000g_broadleaf_acute_dose": 0.04572545,
            "rq_bird_tall_grass_acute_diet": 0.06308012,
            "rq_bird_short_grass_chronic_diet": 4.000853,
            "rq_mammal_15g_short_grass_acute_dose": 0.1492598,
            "rq_mammal_35g_arthropods_chronic_dose": 2.663265,
            "rq_mammal_1000g_seeds_chronic_dose": 0.05062464,
            "rq_mammal_fruit_chronic_diet": 0.05734557,
            "rq_bird_20g_acute_area": 0.4374197,
            "rq_bird_1000g_acute_area": 0.004865000,
            "rq_mammal_15g_acute_area": 0.1816176,
            "rq_mammal_35g_acute_area": 0.09620007,
        },
    ),
    "granules": (
        foliar(GRANULES | {"incorporated_fraction": 0.1}, use="granules"),
        {
            "rq_bird_20g_acute_area": 0.4897348,
            "rq_bird_100g_acute_area": 0.07693880,
            "rq_bird_1000g_acute_area": 0.005446850,
            "rq_mammal_15g_acute_area": 0.2097909,
            "rq_mammal_35g_acute_area": 0.1111230,
            "rq_mammal_1000g_acute_area": 0.008991976,
        },
    ),
    "seed": (
        foliar(SEED, use="seed"),
        {
            "rq_bird_20g_treated_seed_acute_dose": 0.2002992,
            "rq_bird_1000g_treated_seed_acute_dose": 0.02843762,
            "rq_bird_treated_seed_chronic_diet": 6.613872,
            "rq_mammal_15g_treated_seed_acute_dose": 0.05387244,
            "rq_mammal_35g_treated_seed_acute_dose": 0.04601749,
            "rq_mammal_15g_treated_seed_chronic_dose": 25.50321,
            "rq_mammal_1000g_treated_seed_chronic_dose": 11.67745,
            "rq_bird_20g_acute_area": 0.004796477 / EPA_POUNDS,
            "rq_bird_100g_acute_area": 0.000753541 / EPA_POUNDS,
            "rq_mammal_15g_acute_area": 0.002054699 / EPA_POUNDS,
        },
    ),
    "amphibians": (
        foliar(CHLORPYRIFOS, amphibians=True),
        {
            "residue_small_insects": 157.1676,
            "residue_herbivorous_mammal": 184.1147,
            "residue_insectivorous_mammal": 11.50717,
            "residue_prey_amphibian": 5.455474,
            "dose_amphibian_1_4g_small_insects": 6.106237,
            "rq_amphibian_37g_large_insects_acute_dose": 0.06667928,
            "rq_amphibian_37g_herbivorous_mammal_acute_dose": 17.41626,
            "rq_amphibian_238g_prey_amphibian_acute_dose": 0.01365217,
            "rq_amphibian_small_insects_acute_diet": 1.155644,
            "rq_amphibian_prey_amphibian_chronic_diet": 0.2182190,
        },
    ),
    "mean residues": (
        foliar(CHLORPYRIFOS, amphibians=True, residues="mean"),
        {"residue_herbivorous_mammal": 65.20729, "rq_amphibian_238g_insectivorous_mammal_acute_dose": 0.07897077},
    ),
}


@pytest.mark.parametrize(("scenario", "expected"), REFERENCE.values(), ids=REFERENCE)
def test_epas_reference_values(scenario, expected):
    found = screening(scenario)
    assert {name: found[name] for name in expected} == approx(expected, rel=1e-5)


@pytest.mark.parametrize("half_life", [0.5, 35, 1e18])
@pytest.mark.parametrize(("first", "count"), [(1, 1), (0.2, 1), (1, 4), (0.2, 3), (6, 3)])
def test_repeated_sprays_peak_as_they_do_day_by_day(first, count, half_life):
    sprays = {0: first} | {7 * number: 1 for number in range(1, count)}
    load, peak = 0, 0
    for day in range(60):
        load = load * 0.5 ** (1 / half_life) + sprays.get(day, 0)
        peak = max(peak, load)
    inputs = {"first_application_rate": f"{first} lb/acre", "application_rate": "1 lb/acre", "applications": count}
    found = screening(foliar(inputs | {"application_interval": "7 d", "half_life_foliage": f"{half_life} d"}))
    assert found["residue_short_grass"] == approx(240 * peak, rel=1e-12)
    assert found["surface_load"] == approx(112.0851 * max(sprays.values()), rel=1e-6)


def test_a_band_gathers_the_load_on_the_ground_and_leaves_the_residues():
    whole = {"application_rate": "2 kg/ha", "incorporated_fraction": "25%"}
    broadcast = screening(foliar(whole))
    banded = screening(foliar(whole | {"row_spacing": "1 m", "band_width": "20 cm"}))
    assert (broadcast["surface_load"], banded["surface_load"]) == approx((150, 750))
    assert banded["residue_fruit"] == broadcast["residue_fruit"]


def test_an_amphibian_eats_only_lighter_prey_and_the_rest_is_not_called_unassessed():
    scenario = foliar(CHLORPYRIFOS | {"prey_mammal_weight": "0.04 kg"}, amphibians=True)
    verdict = fugunc.run(scenario, samples=256, sensitivity=False, robustness=False).verdict
    amphibians = verdict[verdict["output"].str.startswith("rq_amphibian")]
    assert "not assessed" not in set(amphibians["verdict"])
    eaten = {name.removeprefix("rq_amphibian_").removesuffix("_acute_dose") for name in amphibians["output"]}
    assert {"238g_herbivorous_mammal", "37g_prey_amphibian", "1_4g_large_insects"} <= eaten
    assert eaten.isdisjoint({"37g_herbivorous_mammal", "1_4g_prey_amphibian"})


@pytest.mark.parametrize(
    ("scenario", "keys"),
    [
        (foliar(GRANULES | {"band_width": "21 in"}, use="granules"), ("inputs", "band_width")),
        (foliar({"application_rate": "1 kg/ha", "band_width": "9 cm"}), ("inputs", "band_width")),
        (foliar({"application_rate": "1 kg/ha", "row_spacing": "9 cm"}), ("inputs", "row_spacing")),
        (foliar(GRANULES, use="granules", amphibians=True), ("options", "amphibians")),
        (
            foliar(SEED, use="seed") | {"receptors": [{"name": "toad", "taxon": "amphibian", "weight": "20 g"}]},
            ("receptors", "1"),
        ),
        (
            foliar(CHLORPYRIFOS, amphibians=True)
            | {"receptors": [{"name": "amphibian_37g", "taxon": "amphibian", "weight": "37 g"}]},
            ("receptors", "1"),
        ),
    ],
)
def test_an_impossible_use_is_refused_at_its_place(scenario, keys):
    assert keys in [place.keys for place in refusal(scenario).places]


def test_a_band_that_is_wider_than_its_row_in_a_draw_is_refused():
    scenario = foliar(GRANULES | {"band_width": "18 in"}, use="granules")
    problem = refusal(scenario | {"variability": {"band_width": {"gsd": 1.5}}})
    assert (problem.code, problem.subject) == ("impossible-state", "band_width")


def test_equal_widths_in_different_units_are_allowed():
    found = screening(foliar(GRANULES | {"row_spacing": "0.508 m"}, use="granules"))
    assert found["surface_load"] == approx(3.493673 * 112.0851)


@pytest.mark.parametrize(
    ("unit", "factor"),
    [
        ("mg/kg per lb/acre", 1),
        ("ppm per lb a.i./A", 1),
        ("mg/kg per kg/ha", 1.120851),
        ("(mg/kg)/(kg/ha)", 1.120851),
        ("ug per g per g per ha", 1120.851),
    ],
)
def test_the_unit_of_a_residue_per_unit_dose(unit, factor):
    assert conversion(unit, MODELS["foliar"].with_defaults().inputs["rud_fruit"]).factor == approx(factor, rel=1e-6)


@pytest.mark.parametrize("unit", ["mg/kg", "kg/ha per mg/kg", "mg/L per kg/ha"])
def test_another_unit_is_no_residue_per_unit_dose(unit):
    assert refusal(foliar({"application_rate": "1 kg/ha", "rud_fruit": f"9 {unit}"})).code == "wrong-unit"


def test_kenaga_has_epas_mean_and_its_upper_bound_as_the_95th_percentile():
    case = fugunc.load(foliar({"application_rate": "1 lb/acre"}) | {"distributions": ["kenaga"]}).cases[0]
    epa = {"short_grass": (240, 85), "tall_grass": (110, 36), "broadleaf": (135, 45), "fruit": (15, 7)}
    distributions = {each.name: each.entry.distribution for each in case.varied}
    for food, (upper, mean) in (epa | {"arthropods": (94, 65)}).items():
        median, high = distributions[f"rud_{food}"].quantile(np.array([0.5, 0.95]), upper)
        sigma = math.log(high / median) / NormalDist().inv_cdf(0.95)
        assert (high, median * math.exp(sigma**2 / 2)) == approx((upper, mean), rel=1e-3)  # the set has four digits
        assert case.screening[f"residue_{food}"] == approx(upper)


def test_a_table_of_cases_gives_each_use_its_own_values(tmp_path):
    table = tmp_path / "uses.csv"
    table.write_text(
        "name,application_rate (lb/acre),rud_fruit (mg/kg per kg/ha),row_spacing (cm),band_width (cm)\n"
        "broadcast,1,,,\nbanded,2,10,60,20\n"
    )
    broadcast, banded = (case.screening for case in fugunc.load(foliar({}), cases=table).cases)
    assert (broadcast["residue_fruit"], banded["residue_fruit"]) == approx((15, 22.41702))
    assert banded["surface_load"] == approx(6 * broadcast["surface_load"])


def test_the_example_raises_no_doubt_and_a_slip_in_a_unit_does():
    assert fugunc.run("foliar", samples=256, sensitivity=False, robustness=False).doubts.empty
    with pytest.raises(fugunc.InputError) as error:
        fugunc.screen(foliar({"application_rate": "1 kg/ha", "row_spacing": "30 m", "band_width": "7 in"}), strict=True)
    assert [(each.code, each.subject) for each in error.value.problems] == [("implausible-value", "row_spacing")]


@pytest.mark.parametrize("use", ["spray", "granules", "seed"])
def test_every_rq_has_its_own_place_in_the_grid(use):
    model = MODELS["foliar"].with_defaults(use=use, amphibians=use == "spray")
    quotients = [output for output in model.outputs.values() if output.levels]
    assert all(output.risk and output.grid for output in quotients)
    assert len({output.grid for output in quotients}) == len(quotients)
