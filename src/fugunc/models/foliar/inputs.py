"""The inputs of the foliar model, with EPA's defaults."""

from dataclasses import replace

from fugunc.models import chemical, ranges, sources
from fugunc.models.declaration import NON_NEGATIVE, Bounds, InputSpec, Plausible

RESIDUE_PER_DOSE = "mg/kg per lb/acre"
T_HERPS = "US EPA, T-HERPS (Terrestrial Herpetofaunal Exposure Residue Program Simulation)"
FOODS = {
    "short_grass": "short grass",
    "tall_grass": "tall grass",
    "broadleaf": "broadleaf plants",
    "fruit": "fruit",
    "arthropods": "arthropods",
}
KENAGA = {
    "upper": {"short_grass": 240.0, "tall_grass": 110.0, "broadleaf": 135.0, "fruit": 15.0, "arthropods": 94.0},
    "mean": {"short_grass": 85.0, "tall_grass": 36.0, "broadleaf": 45.0, "fruit": 7.0, "arthropods": 65.0},
}
KENAGA_WORDS = {"upper": "upper-bound", "mean": "mean"}


def _judged(low: float, high: float) -> Plausible:
    return Plausible(low, high, ranges.JUDGEMENT)


def residues_per_dose(residues: str) -> list[InputSpec]:
    return [
        InputSpec(
            f"rud_{food}",
            RESIDUE_PER_DOSE,
            f"Residue per unit dose on {label}",
            default=KENAGA[residues][food],
            meaning=f"Just after one spray; the default is the {KENAGA_WORDS[residues]} Kenaga value",
            plausible=_judged(0.05, 2000),
            default_source=f"{sources.T_REX}, {KENAGA_WORDS[residues]} Kenaga value",
        )
        for food, label in FOODS.items()
    ]


FIRST_RATE = replace(
    chemical.APPLICATION_RATE,
    name="first_application_rate",
    label="First application rate",
    meaning="Where the first application differs from the later ones",
)
RATES = (chemical.APPLICATION_RATE, FIRST_RATE, *chemical.REPEATS, chemical.MOLECULAR_WEIGHT)
HALF_LIFE = InputSpec(
    "half_life_foliage",
    "d",
    "Half-life on foliage",
    default=35.0,
    meaning="Of the residue on every food",
    of_chemical=True,
    differs_by_site=True,
    plausible=_judged(0.01, 1000),
    default_source=sources.T_REX,
    default_caution="No half-life on foliage was given, so EPA's default of 35 days sets how the sprays add up.",
)

ROW_SPACING = InputSpec(
    "row_spacing", "cm", "Row spacing", meaning="From one row's centre to the next", plausible=_judged(5, 1500)
)
BAND_WIDTH = InputSpec(
    "band_width", "cm", "Band width", meaning="The treated strip of each row", plausible=_judged(1, 1500)
)
ON_THE_GROUND = (
    ROW_SPACING,
    BAND_WIDTH,
    InputSpec(
        "incorporated_fraction",
        "",
        "Incorporated fraction",
        Bounds(0, 1),
        default=0.0,
        meaning="The share of the application that is buried",
        plausible=_judged(0, 1),
    ),
)

SEED_CONCENTRATION = InputSpec(
    "seed_concentration",
    "mg/kg",
    "Concentration on the seed",
    NON_NEGATIVE,
    meaning="Active ingredient on treated seed",
    medium="diet",
    load="applied",
    plausible=_judged(1, 5e5),
)
SEEDING_RATE = InputSpec("seeding_rate", "kg/ha", "Seeding rate", meaning="Seed sown", plausible=_judged(0.05, 8000))


def _water_fraction(food: str, default: float, meaning: str, plausible: Plausible, source: str) -> InputSpec:
    return InputSpec(
        f"{food}_water_fraction",
        "",
        f"{food.capitalize()} water fraction",
        Bounds(0, 1, high_allowed=False),
        default=default,
        meaning=meaning,
        plausible=plausible,
        default_source=source,
    )


_FRESH = _judged(0.4, 0.96)
FOOD_WATER = _water_fraction("food", 0.8, "Of the fresh food of birds and mammals", _judged(0.05, 0.96), sources.T_REX)
SEED_WATER = _water_fraction("seed", 0.1, "Of the seeds that birds and mammals eat", _judged(0, 0.5), sources.T_REX)
INSECT_WATER = _water_fraction("insect", 0.69, "Of the food of small amphibians", _FRESH, T_HERPS)
PREY_WATER = _water_fraction("prey", 0.85, "Of the food of amphibians that can eat other amphibians", _FRESH, T_HERPS)


def _prey_weight(taxon: str, default: float, plausible: Plausible) -> InputSpec:
    return InputSpec(
        f"prey_{taxon}_weight",
        "g",
        f"Prey {taxon}'s weight",
        default=default,
        meaning="Only a heavier amphibian eats it",
        varies=False,
        plausible=plausible,
        default_source=T_HERPS,
    )


PREY_MAMMAL_WEIGHT = _prey_weight("mammal", 35.0, _judged(2, 2000))
PREY_AMPHIBIAN_WEIGHT = _prey_weight("amphibian", 2.3, _judged(0.1, 500))
AMPHIBIAN_MINEAU = InputSpec(
    "amphibian_mineau_factor",
    "",
    "Mineau scaling factor for amphibians",
    Bounds(0, 5, low_allowed=False),
    default=1.0,
    meaning="At 1, the bird LD50 holds at every weight",
    of_chemical=True,
    plausible=ranges.MINEAU_FACTOR,
    default_source=T_HERPS,
)
OF_AMPHIBIANS = (AMPHIBIAN_MINEAU, PREY_MAMMAL_WEIGHT, PREY_AMPHIBIAN_WEIGHT, INSECT_WATER, PREY_WATER)
