"""The declaration of the food web, with its limits, doubts and assumptions."""

from collections.abc import Iterator, Sequence

from fugunc.messages.doubts import CONTRADICTION, Doubt
from fugunc.messages.words import number
from fugunc.models import chemical, property_doubts, wildlife
from fugunc.models.declaration import CaseFacts, Check, Declaration, OutputSpec, Refusal, Step, outputs_of
from fugunc.models.food_web import diets, inputs, predators, residues
from fugunc.models.food_web.inputs import POREWATER, WATER
from fugunc.models.food_web.organisms import LEVELS

# Our judgement: wide, as sediment lags behind the water, but narrow enough to catch mg/L typed for µg/L.
POREWATER_FACTOR = 300

_ASSUMPTIONS = (
    chemical.NEUTRAL_IN_FOOD_WEB,
    "Every organism is at steady state with lasting concentrations in water and pore water. After a short pulse, "
    "large fish hold less than this, and plankton can briefly hold more than a mean gives.",
    "The concentrations are taken as given. Whatever model or survey made them has its own error.",
    "Nothing is metabolised, unless a rate is given for a trophic level.",
    "Birds and mammals take all their food and drink from this water, and build up no residue from day to day.",
)


def porewater_against_water(case: CaseFacts) -> Iterator[Doubt]:
    if POREWATER.name not in case.in_use or WATER.name not in case.in_use:
        return
    if POREWATER.name in case.series and WATER.name in case.series:
        return
    water = case.value(WATER.name)
    porewater = case.value(POREWATER.name)
    if not water or not porewater or 1 / POREWATER_FACTOR <= porewater / water <= POREWATER_FACTOR:
        return
    yield Doubt(
        CONTRADICTION,
        f"The concentration in pore water is {number(porewater)} mg/L, and that in water is {number(water)} mg/L. "
        f"Lasting means are seldom more than {POREWATER_FACTOR} times apart, so one of them may be in the wrong unit.",
        f"Check the units of {WATER.name} and {POREWATER.name}, and that the second is not the concentration in "
        "the sediment's solids. If both are right, confirm this.",
        subject=POREWATER.name,
    )


def _checks() -> Iterator[Check]:
    yield chemical.kow_check(4, 8, "the range that US EPA states for KABAM")
    yield chemical.solubility_check(WATER.name, "water", bears_on=(WATER.name,))
    yield chemical.solubility_check(POREWATER.name, "pore water", bears_on=(POREWATER.name,))


def _kind(output: OutputSpec) -> int:
    """Concentrations come first, then the factors kind by kind, and last the birds and mammals."""
    if output.medium == "tissue":
        return 0
    factors = ("bcf", "baf", "bsaf", "bmf")
    prefix = output.name.partition("_")[0]
    return 1 + (factors.index(prefix) if prefix in factors else len(factors))


def declare(receptors: Sequence[wildlife.Receptor], derive_noael: bool = False) -> Declaration:
    declared = [chemical.KOC, chemical.KOW, chemical.MOLECULAR_WEIGHT, chemical.SOLUBILITY]
    declared += [*inputs.OF_THE_WATER, *wildlife.ENDPOINT_INPUTS]
    steps: list[Step] = [*residues.SHARED]
    refusals: list[Refusal] = []
    for level in LEVELS:
        declared += inputs.of_level(level)
        steps += residues.steps(level)
        refusals += [*residues.refusals(level), *diets.refusals(level)]
    if derive_noael:
        steps.append(wildlife.DERIVED_NOAEL)
    for receptor in receptors:
        steps += predators.steps(receptor)
    has_mammals = any(receptor.taxon == "mammal" for receptor in receptors)

    return Declaration(
        title="Aquatic food web, and the birds and mammals that eat from it (US EPA's KABAM)",
        declared_inputs=tuple(declared),
        declared_outputs=tuple(sorted(outputs_of(steps), key=_kind)),
        steps=tuple(steps),
        main_output="large_fish_concentration",
        checks=tuple(_checks()),
        advice=(wildlife.noael_advice,) if has_mammals else (),
        doubts=(property_doubts.contradictions, porewater_against_water),
        refusals=tuple(refusals),
        trial_correlations=chemical.TRIAL_CORRELATIONS,
        assumptions=_ASSUMPTIONS,
        food_chain={level.label: f"{level.name}_concentration" for level in LEVELS},
    )
