"""US EPA's checks of T-REX, T-HERPS and KABAM.

The values are from the QA tables of EPA's public-domain repository quanted/ubertool, at commit 472a143.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from fugunc.verification.value import Erratum, Value, screened

_DIGITS = 7
_TOLERANCE = 1 + 1e-5  # EPA's code rounds its units, as in 453,590 mg/lb
_SEED_SLIP = 1 / (2.2 * 0.45359237)  # T-REX takes 2.2 lb/kg for seeds

_SPRAY = {
    "model": "foliar",
    "inputs": {
        "application_rate": "1.15 lb/acre",
        "applications": 3,
        "application_interval": "10 d",
        "bird_ld50": "1900 mg/kg",
        "bird_lc50": "5000 mg/kg",
        "bird_noaec": "172 mg/kg",
        "mammal_ld50": "2000 mg/kg",
        "mammal_noaec": "750 mg/kg",
        "mammal_noael": "37.5 mg/kg/day",
    },
}
_SPRAY_VALUES = {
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
}

_GRANULES = {
    "model": "foliar",
    "options": {"use": "granules"},
    "inputs": {
        "application_rate": "3.493673 lb/acre",
        "row_spacing": "20 in",
        "band_width": "20 in",
        "incorporated_fraction": 0.1,
        "bird_ld50": "4640 mg/kg",
        "mammal_ld50": "4734 mg/kg",
    },
}
_GRANULES_VALUES = {
    "rq_bird_20g_acute_area": 0.4897348,
    "rq_bird_100g_acute_area": 0.07693880,
    "rq_bird_1000g_acute_area": 0.005446850,
    "rq_mammal_15g_acute_area": 0.2097909,
    "rq_mammal_35g_acute_area": 0.1111230,
    "rq_mammal_1000g_acute_area": 0.008991976,
}

_SEED = {
    "model": "foliar",
    "options": {"use": "seed"},
    "inputs": {
        "seed_concentration": "2645.549 mg/kg",
        "seeding_rate": "11.616 lb/acre",
        "bird_ld50": "4640 mg/kg",
        "bird_noaec": "400 mg/kg",
        "mammal_ld50": "4734 mg/kg",
        "mammal_noael": "10 mg/kg/day",
    },
}
_SEED_VALUES = {
    "rq_bird_20g_treated_seed_acute_dose": 0.2002992,
    "rq_bird_1000g_treated_seed_acute_dose": 0.02843762,
    "rq_bird_treated_seed_chronic_diet": 6.613872,
    "rq_mammal_15g_treated_seed_acute_dose": 0.05387244,
    "rq_mammal_35g_treated_seed_acute_dose": 0.04601749,
    "rq_mammal_15g_treated_seed_chronic_dose": 25.50321,
    "rq_mammal_1000g_treated_seed_chronic_dose": 11.67745,
}
_SEED_AREA_VALUES = {
    "rq_bird_20g_acute_area": 0.004796477,
    "rq_bird_100g_acute_area": 0.000753541,
    "rq_mammal_15g_acute_area": 0.002054699,
}

_AMPHIBIANS = {
    "model": "foliar",
    "options": {"amphibians": True},
    "inputs": {
        "application_rate": "1 lb/acre",
        "applications": 3,
        "application_interval": "14 d",
        "half_life_foliage": "5 d",
        "bird_ld50": "10 mg/kg",
        "bird_test_weight": "28 g",
        "bird_lc50": "136 mg/kg",
        "bird_noaec": "25 mg/kg",
    },
}
_AMPHIBIANS_VALUES = {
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
}

_AMPHIBIANS_MEAN = _AMPHIBIANS | {"options": {"amphibians": True, "residues": "mean"}}
_AMPHIBIANS_MEAN_VALUES = {
    "residue_herbivorous_mammal": 65.20729,
    "rq_amphibian_238g_insectivorous_mammal_acute_dose": 0.07897077,
}

_FOOD_WEB = {
    "model": "food_web",
    "options": {"derive_noael": True},
    "inputs": {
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
    },
}
_FOOD_WEB_VALUES = {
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


def compare() -> Iterator[Value]:
    yield from _case("EPA, T-REX QA, triticonazole", _SPRAY, _SPRAY_VALUES)
    yield from _case("EPA, T-REX QA, granules", _GRANULES, _GRANULES_VALUES)
    yield from _case("EPA, T-REX QA, seed", _SEED, _SEED_VALUES)
    yield from _seed_by_area()
    yield from _case("EPA, T-HERPS QA, upper", _AMPHIBIANS, _AMPHIBIANS_VALUES)
    yield from _case("EPA, T-HERPS QA, mean", _AMPHIBIANS_MEAN, _AMPHIBIANS_MEAN_VALUES)
    yield from _case("EPA, KABAM QA", _FOOD_WEB, _FOOD_WEB_VALUES)


def _case(source: str, scenario: Mapping[str, Any], printed_values: Mapping[str, float]) -> Iterator[Value]:
    ours = screened(scenario)["base"]
    for name, printed in printed_values.items():
        yield Value(source, name, printed, ours[name], _DIGITS, _TOLERANCE)


def _seed_by_area() -> Iterator[Value]:
    for value in _case("EPA, T-REX QA, seed", _SEED, _SEED_AREA_VALUES):
        slip = Erratum("T-REX takes 2.2 lb/kg, so it is 0.21% high", value.printed / _SEED_SLIP, _TOLERANCE)
        yield replace(value, erratum=slip)
