"""Where the earthworm model's concentrations disagree with each other, or are not the ones that its RQs need."""

from collections.abc import Iterator

from fugunc.messages.doubts import CONTRADICTION, OUTSIDE_MODEL, Doubt
from fugunc.messages.words import number
from fugunc.models import carry_over
from fugunc.models.declaration import CaseFacts

# PRZM's pore water is often a factor of 2 from equilibrium, so a slip of one decimal place can show as only 5.
POREWATER_FACTOR = 5
# A soil that comes from a rate is only a first estimate, with no leaching or runoff.
POREWATER_FACTOR_BESIDE_A_RATE = 100
STEADY_SHARE = 0.8  # a mean that is this share of its peak, or more, is as good as the peak

_SOIL = "soil_concentration"
_POREWATER = "porewater_concentration"


def porewater_against_soil(case: CaseFacts) -> Iterator[Doubt]:
    if _POREWATER not in case.given or _SOIL not in case.available or "kbw" not in case.available:
        return
    if _POREWATER not in case.in_use and _SOIL not in case.in_use:
        return
    given = case.value(_POREWATER)
    expected = case.value("cs") / case.value("kbw")
    is_rough = _SOIL not in case.given or case.is_estimate("kd")
    factor = POREWATER_FACTOR_BESIDE_A_RATE if is_rough else POREWATER_FACTOR
    if expected / factor <= given <= expected * factor:
        return
    cause = (
        f"The concentration in pore water is given as {number(given)} mg/L, but the concentration in soil and Kd give "
        f"{number(expected)} mg/L. They should agree within a factor of {factor}, so one of the three may be wrong."
    )
    if effect := case.what_if({_POREWATER: expected}):
        cause += f" With the pore water that follows from the soil, {effect}."
    remedy = (
        "Check their units, and that they are for the same soil and depth. "
        f"Without {_POREWATER}, the pore water is derived from the soil."
    )
    yield Doubt(CONTRADICTION, cause, remedy, _POREWATER)


def mean_against_nominal_noec(case: CaseFacts) -> Iterator[Doubt]:
    rq = "rq_worm_chronic_soil"
    mean = f"{_SOIL}_twa"
    if rq not in case.in_use or mean not in case.in_use or _SOIL not in case.available:
        return
    if case.value(mean) >= STEADY_SHARE * case.value(_SOIL):
        return
    with_peak = case.value(_SOIL) / case.value("worm_noec")
    cause = (
        "The earthworm chronic soil RQ divides a time-weighted average by the NOEC. An earthworm NOEC is usually "
        "nominal: it is what was mixed into the soil at the start of a test, in which the chemical decayed too. "
        f"Such a NOEC goes with the peak, and the RQ would then be {number(with_peak)}, not {number(case.value(rq))}."
    )
    remedy = (
        "Assess earthworms in a scenario without averaging_period or a given time-weighted average. "
        "If worm_noec is itself a mean of measured concentrations, confirm this."
    )
    yield Doubt(OUTSIDE_MODEL, cause, remedy, "worm_noec")


CHECKS = (porewater_against_soil, carry_over.in_soil, mean_against_nominal_noec)
