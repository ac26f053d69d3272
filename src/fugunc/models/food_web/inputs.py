"""The inputs of the food web: the water, and each trophic level's body, diet and rate constants."""

from dataclasses import replace

from fugunc.models import aquatic, chemical, ranges
from fugunc.models.declaration import BY_MASS, FRACTION, NON_NEGATIVE, Bounds, InputSpec, Plausible
from fugunc.models.food_web.organisms import TrophicLevel, in_words
from fugunc.models.ranges import JUDGEMENT

KABAM = "US EPA, KABAM (Kow-based Aquatic Bioaccumulation Model)"
WINDOW = 21  # days over which a series is averaged, unless the scenario says otherwise; our own choice

_BELOW_ONE = Bounds(0, 1, high_allowed=False)
_LIPID = Plausible(0.001, 0.35, JUDGEMENT)
_NLOM = Plausible(0.01, 0.5, JUDGEMENT)
_CARBON_IN_WATER = Plausible(0, 200, JUDGEMENT)
_SHARE = Plausible(0, 1, "the whole range of a share")
_UPTAKE = Plausible(0.01, 1e6, JUDGEMENT)
_RATE = Plausible(0, 1e3, JUDGEMENT)

WATER = replace(aquatic.WATER, meaning="A lasting mean of the total in the water column, and not a peak", window=WINDOW)
POREWATER = replace(
    WATER,
    name="porewater_concentration",
    label="Concentration in pore water",
    meaning="A lasting mean of what is dissolved in the sediment",
    series_column="benthic_porewater_concentration",
)
OF_THE_WATER = (
    WATER,
    POREWATER,
    InputSpec(
        "sediment_organic_carbon",
        "",
        "Sediment organic carbon",
        FRACTION,
        default=0.04,
        forms=BY_MASS,
        plausible=ranges.SEDIMENT_CARBON,
        default_source=KABAM,
    ),
    InputSpec(
        "temperature",
        "K",
        "Temperature",
        chemical.TEMPERATURE_BOUNDS,
        default=288.15,
        meaning="Of the water",
        given_caution="The temperature sets only how fast aquatic animals feed and grow. "
        "Growth jumps fivefold at 17.5 °C, as in KABAM.",
        plausible=Plausible(271, 313, f"{JUDGEMENT}, for water with fish in it"),
        default_source=KABAM,
    ),
    InputSpec(
        "dissolved_oxygen",
        "mg/L",
        "Dissolved oxygen",
        default=5.0,
        medium="water",
        plausible=Plausible(1, 20, JUDGEMENT),
        default_source=KABAM,
    ),
    InputSpec(
        "suspended_solids_content",
        "g/m3",
        "Suspended solids in water",
        NON_NEGATIVE,
        default=30.0,
        meaning="The food of filter feeders",
        medium="water",
        plausible=ranges.SUSPENDED_SOLIDS,
        default_source=KABAM,
    ),
    InputSpec(
        "particulate_organic_carbon",
        "mg/L",
        "Particulate organic carbon",
        NON_NEGATIVE,
        default=0.0,
        meaning="In the water column; leave at 0 if the concentration in water is the dissolved one",
        medium="water",
        plausible=_CARBON_IN_WATER,
        default_source=KABAM,
    ),
    InputSpec(
        "dissolved_organic_carbon",
        "mg/L",
        "Dissolved organic carbon",
        NON_NEGATIVE,
        default=0.0,
        meaning="In the water column; leave at 0 if the concentration in water is the freely dissolved one",
        medium="water",
        plausible=_CARBON_IN_WATER,
        default_source=KABAM,
    ),
)


def of_level(level: TrophicLevel) -> list[InputSpec]:
    return [*_body(level), *_diet(level), *rate_constants(level).values()]


def _body(level: TrophicLevel) -> list[InputSpec]:
    name = level.name
    words = in_words(name)
    found = [
        InputSpec(
            f"{name}_lipid_fraction",
            "",
            f"Lipid fraction of {words}",
            _BELOW_ONE,
            default=level.lipid,
            meaning="Of wet weight",
            forms=BY_MASS,
            plausible=_LIPID,
            default_source=KABAM,
        ),
        InputSpec(
            f"{name}_nlom_fraction",
            "",
            f"Non-lipid organic matter of {words}",
            _BELOW_ONE,
            default=level.nlom,
            meaning="Share of wet weight",
            forms=BY_MASS,
            plausible=_NLOM,
            default_source=KABAM,
        ),
    ]
    if level.weight is not None:
        weight = InputSpec(
            f"{name}_weight",
            "kg",
            f"Weight of {words}",
            default=level.weight,
            meaning="Wet weight of one animal",
            plausible=ranges.around(level.weight),
            default_source=KABAM,
        )
        found.insert(0, weight)
    return found


def _diet(level: TrophicLevel) -> list[InputSpec]:
    return [
        InputSpec(
            level.share_of(food),
            "",
            f"Share of {in_words(food)} in the diet of {in_words(level.name)}",
            Bounds(0, 1),
            default=float(level.diet.get(food, 0)),
            plausible=_SHARE,
            default_source=KABAM,
        )
        for food in level.foods
    ]


def rate_constants(level: TrophicLevel) -> dict[str, InputSpec]:
    """By KABAM's name for each. One without a default is derived unless it is given."""
    words = in_words(level.name)

    def constant(key: str, label: str) -> InputSpec:
        return InputSpec(
            f"{level.name}_{key}",
            "1/d",
            label,
            NON_NEGATIVE,
            meaning="Derived unless given",
            of_chemical=True,
            plausible=_RATE,
        )

    found = {
        "k1": replace(constant("k1", f"Uptake from water by {words}"), unit="L/kg/d", plausible=_UPTAKE),
        "k2": constant("k2", f"Loss to water from {words}"),
        "kg": replace(constant("kg", f"Growth rate of {words}"), of_chemical=False),
        "km": replace(constant("km", f"Metabolism rate in {words}"), default=0.0, meaning="", default_source=KABAM),
    }
    if level.is_animal:
        found["kd"] = constant("kd", f"Uptake from food by {words}")
        found["ke"] = constant("ke", f"Egestion rate of {words}")
    else:
        found["kg"] = replace(found["kg"], default=0.1, meaning="", default_source=KABAM)
    return found
