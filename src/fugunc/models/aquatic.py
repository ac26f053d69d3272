"""Risk quotients of fish and invertebrates: from given concentrations, and for any model that computes them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fugunc.models import chemical, levels_of_concern, ranges
from fugunc.models.declaration import (
    NON_NEGATIVE,
    Declaration,
    InputSpec,
    Mean,
    OutputSpec,
    Species,
    Step,
    as_output,
    molar,
    outputs_of,
    step,
)


class Quotient(NamedTuple):
    taxon: str
    term: str
    tested: str
    window: int  # days of exposure


QUOTIENTS = {  # by endpoint
    "fish_lc50": Quotient("fish", "acute", "LC50", 1),
    "fish_noaec": Quotient("fish", "chronic", "NOAEC", 60),
    "invertebrate_ec50": Quotient("invertebrate", "acute", "EC50", 1),
    "invertebrate_noaec": Quotient("invertebrate", "chronic", "NOAEC", 21),
}
WINDOWS = (1, 21, 60)
_LEVELS = {"acute": levels_of_concern.AQUATIC_ACUTE, "chronic": levels_of_concern.CHRONIC}
_PLAUSIBLE = {"acute": ranges.AQUATIC_ACUTE, "chronic": ranges.AQUATIC_CHRONIC}
_MOLAR = (molar("mmol/L"),)

ENDPOINTS = tuple(
    InputSpec(
        name,
        "mg/L",
        f"{each.taxon.capitalize()} {each.tested}",
        medium="water",
        forms=_MOLAR,
        endpoint=True,
        of_chemical=True,
        meaning=f"{each.term.capitalize()}; set against the highest {each.window}-day mean",
        plausible=_PLAUSIBLE[each.term],
    )
    for name, each in QUOTIENTS.items()
)
WATER = InputSpec(
    "water_concentration",
    "mg/L",
    "Concentration in water",
    NON_NEGATIVE,
    medium="water",
    forms=_MOLAR,
    load="measured",
    daily=True,
    meaning="The highest 1-day mean, dissolved",
    plausible=ranges.WATER_CONCENTRATION,
)
MEANS = {
    days: InputSpec(
        f"{WATER.name}_{days}d",
        "mg/L",
        f"Highest {days}-day mean in water",
        NON_NEGATIVE,
        medium="water",
        forms=_MOLAR,
        load="measured",
        mean=Mean(WATER.name, days),
        meaning=f"{WATER.name} stands in where it is not given",
        plausible=ranges.WATER_CONCENTRATION,
    )
    for days in WINDOWS[1:]
}


def quotients(exposures: Mapping[int, str]) -> list[Step]:
    """``exposures`` names the highest mean over each of WINDOWS."""
    steps = []
    for endpoint, (taxon, term, _, window) in QUOTIENTS.items():
        label = f"{taxon.capitalize()}, {term} RQ"
        risk = (term, "fish" if taxon == "fish" else f"aquatic {taxon}s")
        rq = OutputSpec(f"rq_{taxon}_{term}", "", label, _LEVELS[term], linear=True, longest_mean=window, risk=risk)
        steps.append(step(rq, np.divide, f"{exposures[window]} / {endpoint}", [exposures[window], endpoint]))
    return steps


def species(exposures: Mapping[int, str]) -> list[Species]:
    return [
        Species(
            endpoint,
            exposures[window],
            OutputSpec(f"species_affected_{taxon}_{term}", "", f"Share of {taxon} species affected, {term}"),
        )
        for endpoint, (taxon, term, _, window) in QUOTIENTS.items()
    ]


def declare() -> Declaration:
    concentrations = {1: WATER} | MEANS
    exposures = {days: spec.name for days, spec in concentrations.items()}
    effects = quotients(exposures)
    standing_in = [
        step(
            mean,
            np.positive,
            WATER.name,
            [WATER.name],
            caution=f"No {days}-day mean was given, so the 1-day one stands in for it. A chronic RQ is then too "
            "high, unless the concentration is steady.",
        )
        for days, mean in MEANS.items()
    ]
    return Declaration(
        title="Risk quotients of fish and aquatic invertebrates (US EPA)",
        declared_inputs=(*concentrations.values(), *ENDPOINTS, chemical.MOLECULAR_WEIGHT, chemical.SOLUBILITY),
        declared_outputs=(*map(as_output, concentrations.values()), *outputs_of(effects)),
        steps=(*standing_in, *effects),
        main_output=WATER.name,
        checks=(chemical.solubility_check(WATER.name, "water", (WATER.name,)),),
        assumptions=(
            "The concentrations are taken as given. Whatever model or survey made them has its own error.",
            "Harm follows the mean over the window, however the concentration moves within it.",
            "Water is the only route of exposure: no food and no sediment.",
        ),
        species=tuple(species(exposures)),
    )
