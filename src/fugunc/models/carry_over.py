"""A persistent chemical builds up from year to year, and the models count one year's applications."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from fugunc.messages.doubts import OUTSIDE_MODEL, Doubt
from fugunc.messages.words import number, percent, within
from fugunc.models.declaration import CaseFacts, Quantity
from fugunc.models.fugacity.kinetics import Dosing

YEAR = 365  # days
MATERIAL_SHARE = 0.25  # of the exposure at the plateau; it is what a half-life of six months leaves after a year
YEARS_TRIED = 20
_AS_APPLICATIONS = (
    'For one application a year, give the number of years as applications, with application_interval = "365 d". '
    "If the chemical is used only once, confirm this."
)


def in_soil(case: CaseFacts) -> Iterator[Doubt]:
    """Of the earthworm model."""
    subject = _persistence(case, "soil")
    if subject is None or "accumulation" not in case.in_use or case.value("application_rate") == 0:
        return
    left = _left_after_a_year(case, "soil")
    cause = (
        f"The chemical is persistent: {percent(left)} of it is still in the soil after a year. "
        "The concentration in soil counts only one year's applications."
    )
    if left == 1:
        cause += " With use every year, it would rise without limit."
    elif effect := case.what_if({"accumulation": case.value("accumulation") / (1 - left)}):
        cause += f" With use every year, {effect}."
    remedy = f"Give the concentration after years of use as soil_concentration. {_AS_APPLICATIONS}"
    yield Doubt(OUTSIDE_MODEL, cause, remedy, subject)


def in_water(case: CaseFacts, *, compartments: Sequence[str], exposure: Quantity) -> Iterator[Doubt]:
    """Of Level IV. Flow and exchange remove the chemical too, so the model itself is asked what builds up."""
    if "dosing" not in case.in_use or exposure.name not in case.available:
        return
    persistent = [name for name in compartments if _persistence(case, name)]
    if not persistent:
        return
    once = case.value_if(exposure.name, {"dosing": Dosing(np.ones(()), np.ones(()))})
    every_year = Dosing(np.array(float(YEARS_TRIED)), np.array(float(YEAR)))
    yearly = case.value_if(exposure.name, {"dosing": every_year})
    if not once < yearly * (1 - MATERIAL_SHARE):
        return
    slowest = max(persistent, key=lambda name: _left_after_a_year(case, name))
    cause = (
        "The chemical is persistent, and the model counts only one year's applications. "
        f"After {YEARS_TRIED} years with one application each, the {within(exposure.label)} would be "
        f"{number(yearly / once)} times that after one."
    )
    yield Doubt(OUTSIDE_MODEL, cause, _AS_APPLICATIONS, _persistence(case, slowest) or "")


def _persistence(case: CaseFacts, compartment: str) -> str | None:
    """The given input by which much is left after a year, unless the applications span years already."""
    given = [name for name in (f"half_life_{compartment}", f"rate_{compartment}") if name in case.given]
    if not given or _left_after_a_year(case, compartment) <= MATERIAL_SHARE or _spans_years(case):
        return None
    return given[0]


def _left_after_a_year(case: CaseFacts, compartment: str) -> float:
    return math.exp(-YEAR * case.value(f"rate_{compartment}"))


def _spans_years(case: CaseFacts) -> bool:
    if "application_interval" not in case.available:
        return False
    return (case.value("applications") - 1) * case.value("application_interval") >= YEAR
