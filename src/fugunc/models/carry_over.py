"""A persistent chemical builds up from year to year: the equations for soil, and the doubt where that is left out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fugunc.messages.doubts import OUTSIDE_MODEL, Doubt
from fugunc.messages.problems import Problem
from fugunc.messages.words import number, percent, within
from fugunc.models import chemical, ranges
from fugunc.models.declaration import (
    Bounds,
    CaseFacts,
    Check,
    InputSpec,
    Numbers,
    Quantity,
    Refinement,
    Refusal,
    Step,
    step,
)
from fugunc.models.equations.time_averages import highest_mean_over_peak
from fugunc.models.equations.years_of_use import YEAR as YEAR
from fugunc.models.equations.years_of_use import earlier_years_factor, soil_background, tillage_dilution
from fugunc.models.fugacity.kinetics import Dosing
from fugunc.models.soil_means import FACTOR, PERIOD, POREWATER, SOIL, SUFFIX, WORM, decays

YEARS = InputSpec(
    "years_of_use",
    "",
    "Years of use",
    Bounds(1, 1000),
    default=1,
    meaning="Years with the same applications, of which the last is assessed; inf for the plateau",
    whole=True,
    infinity="the plateau",
    varies=False,
    plausible=ranges.YEARS_OF_USE,
)
TILLAGE = InputSpec(
    "tillage_depth",
    "cm",
    "Tillage depth",
    meaning="What earlier years have left is mixed to this depth before each year's first application",
    plausible=ranges.TILLAGE_DEPTH,
)
INPUTS = (YEARS, TILLAGE)

ACCUMULATION = Quantity("accumulation", "", "Applications' worth present after the last")
BACKGROUND = Quantity("background", "", "Applications' worth left from earlier years")
SCHEDULE = ("applications", "application_interval")
_FIRST_YEAR = Quantity("first_year", "", "Applications' worth present at the first year's peak")
_EARLIER_YEARS = Quantity("earlier_years", "", "Build-up factor of the earlier years")
_TILLAGE_FACTOR = Quantity("tillage_factor", "", "Share that tillage leaves within the mixing depth")
_WINDOW_END = Quantity("window_end", "d", "End of the averaging period that opens at the last application")
_ROUND_OFF = 1e-9  # days

REFINEMENT = Refinement(
    _EARLIER_YEARS.name,
    "Where years of use are given, the same applications return every 365 days, and the last year is assessed. The "
    "chemical leaves the soil only by degradation, at one rate all year. Any tillage comes just before each year's "
    "first application.",
)

MATERIAL_SHARE = 0.25  # of the exposure at the plateau; it is what a half-life of six months leaves after a year
YEARS_TRIED = 20
_AS_APPLICATIONS = (
    'For one application a year, give the number of years as applications, with application_interval = "365 d". '
    "If the chemical is used only once, confirm this."
)


def carries_over(given: Mapping[str, float]) -> bool:
    """A concentration in soil that is given holds its own history."""
    from_rate = "application_rate" in given and "depth" in given and SOIL not in given
    return from_rate and given.get(YEARS.name, 1) != 1


def _is_plateau(given: Mapping[str, float]) -> bool:
    return carries_over(given) and math.isinf(given[YEARS.name])


def _decays_within_the_year(given: Mapping[str, float]) -> bool:
    return carries_over(given) and chemical.repeated(given) and decays(given)


REFUSALS = (
    Refusal(
        needs=SCHEDULE,
        applies=carries_over,
        broken=lambda applications, interval: applications * interval > YEAR + _ROUND_OFF,
        problem=Problem(
            "impossible-state",
            f"applications × application_interval is above {YEAR} days, but with {YEARS.name} above 1 the applications "
            "return every year",
            remedy=f"give the applications of one year, with a max on any distribution of them, or remove {YEARS.name}",
            subject="application_interval",
            names=(*SCHEDULE, YEARS.name),
        ),
    ),
    Refusal(
        needs=("rate_soil",),
        applies=_is_plateau,
        broken=lambda rate: rate == 0,
        problem=Problem(
            "impossible-state",
            f"{YEARS.name} is inf, but nothing decays in the soil, so there is no plateau",
            remedy="give half_life_soil, or a number of years",
            subject=YEARS.name,
            names=("half_life_soil",),
        ),
    ),
)
CHECK = Check(
    (_WINDOW_END.name,),
    lambda day: day > YEAR + _ROUND_OFF,
    code="mean-into-next-year",
    subject=PERIOD.name,
    cause=f"{PERIOD.name} reaches from the last application into the next year, whose applications are not counted "
    f"with {YEARS.name}, so the time-weighted average may be too low",
    remedy=f"shorten {PERIOD.name}, or remove it to take the peak",
    bears_on=(SOIL + SUFFIX, POREWATER + SUFFIX, WORM + SUFFIX),
    plain="The averaging period reaches from the last application into the next year, whose applications are not "
    "counted. The time-weighted average may therefore be too low.",
)


def _at_plateau(_years_of_use: Numbers, rate_soil: Numbers) -> Numbers:
    """The earlier years' factor, without unit, after endless years."""
    return earlier_years_factor(math.inf, rate_soil)


def _count_earlier(years_of_use: Numbers) -> Numbers:
    """The earlier years' factor, without unit, where nothing decays."""
    return years_of_use - 1


def _untilled() -> np.float64:
    """Without unit: all that is left stays within the mixing depth."""
    return np.float64(1)


def _no_background() -> np.float64:
    """Without unit: no earlier year is counted."""
    return np.float64(0)


def _with_background(
    first_year: Numbers, background: Numbers, rate_soil: Numbers, applications: Numbers, application_interval: Numbers
) -> Numbers:
    """Applications' worth just after the last year's last application."""
    peak: Numbers = first_year + background * np.exp(-rate_soil * (applications - 1) * application_interval)
    return peak


def _window_end(applications: Numbers, application_interval: Numbers, averaging_period: Numbers) -> Numbers:
    """Days since the year's first application."""
    return (applications - 1) * application_interval + averaging_period


def steps(one_year: Sequence[Step]) -> list[Step]:
    """They must come before ``one_year``, the steps for a single year's accumulation, and before those for means."""
    both = [_FIRST_YEAR.name, BACKGROUND.name]
    only_year = [_FIRST_YEAR.name, YEARS.name]

    def averages(given: Mapping[str, float]) -> bool:
        return PERIOD.name in given and _decays_within_the_year(given)

    return [
        *(replace(each, gives=(_FIRST_YEAR,)) for each in one_year),
        *_background_steps(),
        step(
            ACCUMULATION,
            _with_background,
            "first_year + background × exp(−rate_soil × (applications − 1) × application_interval)",
            applies=_decays_within_the_year,
        ),
        step(ACCUMULATION, np.add, " + ".join(both), both, applies=carries_over),
        step(
            ACCUMULATION,
            np.multiply,
            " × ".join(only_year),
            only_year,
            applies=lambda given: given.get(YEARS.name) == 1,
        ),
        # After a single application the background decays in step with it, and the usual factor holds.
        step(
            FACTOR,
            highest_mean_over_peak,
            "the highest mean with the background over averaging_period, over its peak",
            applies=averages,
        ),
        step(
            _WINDOW_END, _window_end, "(applications − 1) × application_interval + averaging_period", applies=averages
        ),
    ]


def _background_steps() -> list[Step]:
    factors = [_TILLAGE_FACTOR.name, _FIRST_YEAR.name, _EARLIER_YEARS.name]
    product = " × ".join(factors)
    return [
        step(
            _EARLIER_YEARS,
            _at_plateau,
            "1 / (1 − exp(−365 × rate_soil))",
            [YEARS.name, "rate_soil"],
            applies=_is_plateau,
        ),
        step(
            _EARLIER_YEARS,
            earlier_years_factor,
            "(1 − exp(−365 × rate_soil × (years_of_use − 1))) / (1 − exp(−365 × rate_soil))",
            applies=decays,
        ),
        step(_EARLIER_YEARS, _count_earlier, "years_of_use − 1"),
        step(_TILLAGE_FACTOR, tillage_dilution, "min(1, depth / tillage_depth)"),
        step(_TILLAGE_FACTOR, _untilled, "1"),
        step(
            BACKGROUND,
            soil_background,
            f"{product} × exp(−rate_soil × (365 − (applications − 1) × application_interval))",
            applies=_decays_within_the_year,
        ),
        step(
            BACKGROUND,
            soil_background,
            f"{product} × exp(−rate_soil × 365)",
            [*factors, "rate_soil"],
            applies=carries_over,
        ),
        step(BACKGROUND, _no_background, "0"),
    ]


def advice(case: CaseFacts) -> Iterator[Problem]:
    is_one_year = YEARS.name not in case.given or case.value(YEARS.name) == 1
    if is_one_year and TILLAGE.name in case.given:
        yield Problem(
            "tillage-without-years",
            f"{TILLAGE.name} dilutes only what earlier years have left, so with one year of use it has no effect",
            remedy=f"give {YEARS.name} above 1, or for the year's own applications give the layer as depth",
            subject=TILLAGE.name,
            names=(YEARS.name,),
            plain="Tillage dilutes only what earlier years have left. With one year of use it has no effect.",
        )
    if is_one_year:
        return
    for peak in (SOIL, POREWATER, WORM):
        held = [name for name in (peak, peak + SUFFIX) if name in case.given and name in case.in_use]
        if held:
            yield Problem(
                "given-holds-history",
                f"{YEARS.name} does not multiply {held[0]}, as a given value or a series holds its own history",
                remedy="make sure that it is that of the last year of use",
                subject=YEARS.name,
                names=(held[0],),
                plain=f"The years of use do not raise {case.in_words(held[0])}. It was given, and is taken to "
                "include what earlier years have left.",
            )


def in_soil(case: CaseFacts) -> Iterator[Doubt]:
    """Of the earthworm model."""
    if YEARS.name in case.given or "application_rate" not in case.in_use or case.value("application_rate") == 0:
        return
    subject = _persistence(case, "soil")
    if subject is None:
        return
    left = _left_after_a_year(case, "soil")
    cause = (
        f"The chemical is persistent: {percent(left)} of it is still in the soil after a year. "
        "The concentration in soil counts only one year's applications."
    )
    if left == 1:
        cause += " With use every year, it would rise without limit."
    elif effect := case.what_if(_values_at_plateau(case)):
        cause += f" With use every year, {effect}."
    remedy = (
        f"Give {YEARS.name} under [inputs]: the number of years, inf for the plateau, or 1 if the chemical is used "
        f"in one year only. If the soil is tilled, give {TILLAGE.name} too."
    )
    yield Doubt(OUTSIDE_MODEL, cause, remedy, subject)


def _values_at_plateau(case: CaseFacts) -> dict[str, float]:
    """What would differ in a case of one year, whose steps do not rest on the years of use."""
    rate = case.value("rate_soil")
    first_year = case.value(ACCUMULATION.name)
    applications = case.value("applications")
    interval = case.value("application_interval") if applications > 1 else 0
    earlier_years = earlier_years_factor(math.inf, rate)
    tillage = case.value(_TILLAGE_FACTOR.name)
    background = soil_background(tillage, first_year, earlier_years, rate, applications, interval)
    values = {
        BACKGROUND.name: background,
        ACCUMULATION.name: _with_background(first_year, background, rate, applications, interval),
    }
    if applications > 1 and PERIOD.name in case.given:
        values[FACTOR.name] = highest_mean_over_peak(rate, case.value(PERIOD.name), applications, interval, background)
    return {name: float(value) for name, value in values.items()}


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
