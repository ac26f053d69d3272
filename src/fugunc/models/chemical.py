"""The chemical and its use: inputs and equations that every model shares."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from fugunc.messages.problems import Problem
from fugunc.models import ranges
from fugunc.models.declaration import (
    BY_VOLUME,
    NON_NEGATIVE,
    Advice,
    Bounds,
    CaseFacts,
    Check,
    InputSpec,
    Step,
    TrialCorrelation,
    molar,
    step,
)
from fugunc.models.equations.properties import GAS_CONSTANT as GAS_CONSTANT
from fugunc.models.equations.properties import (
    henry_from_vapor_pressure,
    koc_from_solubility,
    kow_from_solubility,
    rate_from_half_life,
)

GAS_CONSTANT_WORDS = f"with R = {GAS_CONSTANT:.5e} atm m3/(mol K)"
MG_PER_KG = 1e6
ABOVE_SOLUBILITY = "above-solubility"
NEUTRAL_IN_SOIL = "The chemical is neutral and organic, and partitions by Kow and Kd alone."
NEUTRAL_IN_ALL_MEDIA = "The chemical is neutral and organic, and partitions by Kow, Koc and Henry's constant alone."
NEUTRAL_IN_FOOD_WEB = "The chemical is neutral and organic, and partitions by Kow and Koc alone."
ASSUMED_NEUTRAL = (NEUTRAL_IN_SOIL, NEUTRAL_IN_ALL_MEDIA)

KOW = InputSpec(
    "kow",
    "",
    "Kow",
    meaning="Octanol-water partition coefficient",
    forms=BY_VOLUME,
    log_bounds=Bounds(-10, 20),
    of_chemical=True,
    plausible=ranges.KOW,
)
KOC = InputSpec(
    "koc",
    "L/kg",
    "Koc",
    meaning="Organic carbon-water partition coefficient",
    log_bounds=Bounds(-5, 15),
    of_chemical=True,
    plausible=ranges.KOC,
)
_KOW_WITH_KOC = partial(TrialCorrelation, "Kow and Koc", first=("kow",), second=("koc", "kd"))
TRIAL_CORRELATIONS = (
    _KOW_WITH_KOC(rank=0.36, source="measured on 460 chemicals, with both estimated from one solubility"),
    _KOW_WITH_KOC(rank=0.7, source="the assumption of the set koc-kow-correlated"),
)
HENRY = InputSpec(
    "henry",
    "atm m3/mol",
    "Henry's constant",
    meaning="Air-water partition coefficient, H",
    of_chemical=True,
    plausible=ranges.HENRY,
)
MOLECULAR_WEIGHT = InputSpec(
    "molecular_weight",
    "g/mol",
    "Molecular weight",
    meaning="Needed where moles meet grams",
    of_chemical=True,
    plausible=ranges.MOLECULAR_WEIGHT,
)
SOLUBILITY = InputSpec(
    "solubility",
    "mg/L",
    "Water solubility",
    medium="water",
    forms=(molar("mmol/L"),),
    of_chemical=True,
    given_caution="The solubility caps no concentration. Water that comes out above it gets a warning.",
    plausible=ranges.SOLUBILITY,
)
INPUTS = (
    KOC,
    KOW,
    HENRY,
    MOLECULAR_WEIGHT,
    InputSpec("vapor_pressure", "Pa", "Vapour pressure", of_chemical=True, plausible=ranges.VAPOR_PRESSURE),
    SOLUBILITY,
    InputSpec(
        "melting_point",
        "K",
        "Melting point",
        of_chemical=True,
        given_caution="The melting point sets only how much the aerosol holds.",
        plausible=ranges.MELTING_POINT,
    ),
)
APPLICATION_RATE = InputSpec(
    "application_rate",
    "kg/ha",
    "Application rate",
    NON_NEGATIVE,
    meaning="Active ingredient in one application",
    forms=(molar("kmol/ha"),),
    load="applied",
    plausible=ranges.APPLICATION_RATE,
)
APPLICATIONS = InputSpec(
    "applications", "", "Number of applications", Bounds(1, 365), default=1, whole=True, plausible=ranges.APPLICATIONS
)
REPEATS = (
    APPLICATIONS,
    InputSpec(
        "application_interval",
        "d",
        "Application interval",
        meaning="Time between applications",
        plausible=ranges.APPLICATION_INTERVAL,
    ),
)
TEMPERATURE_BOUNDS = Bounds(200, 400)  # K; wide, but catches degrees Celsius typed as kelvin


def repeated(given: Mapping[str, float]) -> bool:
    return given.get("applications", 1) != 1


def applied_once(given: Mapping[str, float]) -> bool:
    return not repeated(given)


def derivations(estimate: bool) -> list[Step]:
    steps = [step(HENRY, henry_from_vapor_pressure, "vapor_pressure / 101325 × molecular_weight / solubility")]
    if estimate:
        steps += [
            step(KOC, koc_from_solubility, "10^(3.64 − 0.55 log10 solubility[mg/L])", estimate=True),
            step(KOW, kow_from_solubility, "10^(5.00 − 0.67 log10 solubility[µmol/L])", estimate=True),
        ]
    return steps


def degradation(compartment: str) -> tuple[list[InputSpec], Step]:
    """A compartment's first-order loss, which is given as a half-life or as a rate constant."""
    words = compartment.replace("_", " ")
    half_life_name, rate_name = f"half_life_{compartment}", f"rate_{compartment}"
    half_lives = ranges.SOIL_HALF_LIFE if compartment == "soil" else ranges.HALF_LIFE
    half_life = InputSpec(
        half_life_name,
        "d",
        f"Half-life in {words}",
        rival=rate_name,
        of_chemical=True,
        differs_by_site=True,
        plausible=half_lives,
    )
    rate = InputSpec(
        rate_name,
        "1/d",
        f"Degradation rate in {words}",
        NON_NEGATIVE,
        default=0.0,
        rival=half_life_name,
        differs_by_site=True,
        of_chemical=True,
        default_caution=f"No half-life or rate constant was given for {words}, so nothing degrades there.",
        plausible=ranges.of_rate(half_lives),
    )
    return [half_life, rate], step(rate, rate_from_half_life, f"ln 2 / {half_life_name}", [half_life_name])


def solubility_check(concentration: str, medium: str, bears_on: tuple[str, ...]) -> Check:
    return Check(
        (concentration, "solubility"),
        np.greater,
        code=ABOVE_SOLUBILITY,
        subject=concentration,
        cause=f"the concentration in {medium} is above the solubility, which the model does not allow for",
        impossible=True,
        bears_on=bears_on,
        plain=f"The concentration in {medium} is above the solubility, which the model does not allow for.",
    )


def lipid_check(concentration: str, organism: str, lipid_fraction: str, bears_on: tuple[str, ...] = ()) -> Check:
    return Check(
        (concentration, lipid_fraction),
        lambda residue, lipid: residue > MG_PER_KG * lipid,
        code="residue-above-lipid",
        subject=concentration,
        cause=f"the {organism} holds more chemical than its lipid weighs ({lipid_fraction} × 1e6 mg/kg), which "
        "partitioning into lipid cannot give",
        impossible=True,
        bears_on=bears_on,
        plain=f"The {organism} holds more chemical than its lipid weighs, which partitioning into lipid cannot give.",
    )


def temperature_advice(effect: str) -> Advice:
    def advise(case: CaseFacts) -> Iterator[Problem]:
        if "temperature" in case.given or "temperature" in case.varied:
            yield Problem(
                code="no-temperature-correction",
                cause=f"temperature enters only {effect}",
                remedy="half-lives, Henry's constant and vapour pressure are not corrected for it, so give their "
                "values at that temperature",
                subject="temperature",
                plain=f"The temperature enters only {effect}. Half-lives, Henry's constant and the vapour "
                "pressure are not corrected for it.",
            )

    return advise


def kow_check(low: int, high: int, reason: str) -> Check:
    return Check(
        ("kow",),
        lambda kow: (kow < 10.0**low) | (kow > 10.0**high),
        code="kow-outside-range",
        subject="kow",
        cause=f"log Kow is outside {low} to {high}, {reason}",
        plain=f"The log Kow is outside {low} to {high}, {reason}.",
    )
