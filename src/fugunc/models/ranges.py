"""The values that real chemicals, soils, labels and tests show, in the units of their inputs.

A range that rests on data about chemicals holds every chemical in one half of them, and is rounded outwards.
tools/measure_doubts.py tries it on the other half. docs/evidence.md credits the data in full.
"""

import math

from fugunc.models.declaration import Plausible

JUDGEMENT = "fugunc's judgement"
_EPI_SUITE = "measured values in US EPA's EPI Suite"

KOW = Plausible(1e-6, 1e11, _EPI_SUITE)
KOC = Plausible(0.5, 1e7, "measured values in OPERA (Mansouri et al. 2018)")
KD = Plausible(1e-3, 1e6, f"{JUDGEMENT}, from the ranges of Koc and organic carbon")
HENRY = Plausible(1e-19, 100, "the compilation of Sander (2015)")
MOLECULAR_WEIGHT = Plausible(16, 2000, f"EPI Suite's chemicals, widened by {JUDGEMENT}")
VAPOR_PRESSURE = Plausible(1e-13, 1e7, _EPI_SUITE)
SOLUBILITY = Plausible(1e-7, 5e6, f"{_EPI_SUITE}, widened for miscible chemicals")
MELTING_POINT = Plausible(120, 750, JUDGEMENT)
PKA = Plausible(-3, 16, JUDGEMENT)
SOIL_HALF_LIFE = Plausible(0.01, 2e4, "Eawag-Soil (Latino et al. 2017)")
HALF_LIFE = Plausible(0.001, 5e4, f"{JUDGEMENT}, wider than for soil")
MODEL_ERROR = Plausible(0.01, 100, JUDGEMENT)

APPLICATION_RATE = Plausible(0.002, 450, f"{JUDGEMENT} of labels, from the most potent herbicides to soil fumigants")
APPLICATIONS = Plausible(1, 52, JUDGEMENT)
APPLICATION_INTERVAL = Plausible(1, 730, JUDGEMENT)
YEARS_OF_USE = Plausible(1, math.inf, JUDGEMENT)
INTERCEPTION = Plausible(0, 0.95, JUDGEMENT)
EMISSION = Plausible(0, 1e7, JUDGEMENT)

DEPTH = Plausible(0.1, 75, JUDGEMENT)
TILLAGE_DEPTH = Plausible(1, 100, JUDGEMENT)
_CROPLAND = f"cropland in USDA's Rapid Carbon Assessment, widened for sand and peat by {JUDGEMENT}"
BULK_DENSITY = Plausible(0.1, 2, _CROPLAND)
ORGANIC_CARBON = Plausible(5e-4, 0.6, _CROPLAND, percent_above=0.15)
SEDIMENT_CARBON = Plausible(5e-4, 0.6, JUDGEMENT, percent_above=0.25)
SOLIDS_DENSITY = Plausible(1, 3, JUDGEMENT)
SOIL_PH = Plausible(3, 10.5, JUDGEMENT)
WATER_CONTENT = Plausible(0, 0.85, JUDGEMENT)
POROSITY = Plausible(0.2, 0.95, JUDGEMENT)
TEMPERATURE = Plausible(243, 323, JUDGEMENT)
SUSPENDED_SOLIDS = Plausible(0.1, 1e4, JUDGEMENT)
AIR_CAPACITY = Plausible(37, 51, "1 / RT over the range of temperature")
VOLUME_FRACTION = Plausible(0, 0.005, JUDGEMENT)
AEROSOL_FRACTION = Plausible(0, 1e-9, JUDGEMENT)

TISSUE_DENSITY = Plausible(0.8, 1.3, JUDGEMENT)
WORM_ELIMINATION = Plausible(1e-4, 1e3, JUDGEMENT)
WORM_METABOLISM = Plausible(0, 1e3, JUDGEMENT)
WORM_LIPID = Plausible(0.002, 0.1, JUDGEMENT)
FISH_LIPID = Plausible(0.005, 0.35, JUDGEMENT)
WORM_WATER = Plausible(0.6, 0.95, JUDGEMENT)
DIET_FRACTION = Plausible(0.01, 1, JUDGEMENT)

SOIL_CONCENTRATION = Plausible(0, 1e4, JUDGEMENT)
POREWATER_CONCENTRATION = Plausible(0, 1e4, JUDGEMENT)
WORM_CONCENTRATION = Plausible(0, 1e5, JUDGEMENT)
WATER_CONCENTRATION = Plausible(0, 100, JUDGEMENT)

AQUATIC_ACUTE = Plausible(1e-6, 5e4, JUDGEMENT)
AQUATIC_CHRONIC = Plausible(1e-7, 5e3, JUDGEMENT)
LD50 = Plausible(0.05, 3e4, JUDGEMENT)
DIET_LC50 = Plausible(0.1, 5e4, JUDGEMENT)
BIRD_NOAEC = Plausible(0.01, 1e4, JUDGEMENT)
MAMMAL_NOAEC = Plausible(0.01, 3e4, JUDGEMENT)
NOAEL = Plausible(0.001, 3e3, JUDGEMENT)
WORM_LC50 = Plausible(0.01, 1e4, JUDGEMENT)
WORM_NOEC = Plausible(0.001, 5e3, JUDGEMENT)
BIRD_WEIGHT = Plausible(10, 5e3, f"{JUDGEMENT}, from a finch to a goose")
MAMMAL_WEIGHT = Plausible(10, 1.5e4, f"{JUDGEMENT}, from a mouse to a dog")
MINEAU_FACTOR = Plausible(0.5, 2.5, JUDGEMENT)


def of_rate(half_life: Plausible) -> Plausible:
    """The rate constants that go with a range of half-lives."""
    return Plausible(math.log(2) / half_life.high, math.log(2) / half_life.low, half_life.source)


def around(default: float) -> Plausible:
    """For a constant of transport, whose default is typical of the environment."""
    return Plausible(default / 100, default * 100, f"{JUDGEMENT}, within 100 times the default")
