"""Time-weighted averages in soil, pore water and worms, for the chronic RQs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from fugunc.messages.problems import Problem
from fugunc.models import chemical
from fugunc.models.declaration import Bounds, CaseFacts, InputSpec, Mean, Quantity, Step, step
from fugunc.models.equations.time_averages import highest_mean_over_peak, mean_over_peak

PERIOD = InputSpec(
    "averaging_period",
    "d",
    "Averaging period",
    Bounds(1, 365),
    varies=False,
    meaning="Chronic RQs take the highest mean over it, and the peak where it is not given",
)
USUAL_PERIOD = 21  # days, for the chronic RQs of birds and mammals
SUFFIX = "_twa"
FACTOR = Quantity("twa_factor", "", "Time-weighted average over peak")
SOIL, POREWATER, WORM = (f"{where}_concentration" for where in ("soil", "porewater", "worm"))
_ASKING = (PERIOD.name, SOIL + SUFFIX, POREWATER + SUFFIX, WORM + SUFFIX)


def averaged(given: Mapping[str, float]) -> bool:
    return not given.keys().isdisjoint(_ASKING)


def of(peak: InputSpec) -> InputSpec:
    return replace(
        peak,
        name=peak.name + SUFFIX,
        label=f"{peak.label}, time-weighted average",
        daily=False,
        given_caution="",
        mean=Mean(peak.name, PERIOD.name),
        meaning=f"The highest mean over {PERIOD.name}",
    )


def no_decline() -> np.float64:
    """Without unit: where no decay is known, the peak lasts."""
    return np.float64(1)


def decays(given: Mapping[str, float]) -> bool:
    return "half_life_soil" in given or "rate_soil" in given


def on_means(plain: Step, gives: Quantity) -> Step:
    """The same equation with means in place of peaks, which is exact as it is linear in them."""
    varying = (SOIL, "cs", POREWATER)
    formula = plain.formula
    for name in varying:
        formula = re.sub(rf"\b{name}\b", name + SUFFIX, formula)
    needs = tuple(need + SUFFIX if need in varying else need for need in plain.needs)
    return replace(plain, gives=(gives,), needs=needs, formula=formula)


def steps(peaks: Sequence[InputSpec], per_volume: Step, to_porewater: Step, uptake: Step) -> list[Step]:
    """``peaks`` are the concentrations in soil, pore water and worms."""
    soil, porewater, worm = map(of, peaks)
    (cs,) = per_volume.gives

    def declines(given: Mapping[str, float]) -> bool:
        return PERIOD.name in given and decays(given)

    return [
        step(
            FACTOR,
            mean_over_peak,
            "(1 − exp(−rate_soil × averaging_period)) / (rate_soil × averaging_period)",
            applies=lambda given: declines(given) and not chemical.repeated(given),
        ),
        step(
            FACTOR,
            highest_mean_over_peak,
            "the highest mean over averaging_period of Σ exp(−rate_soil × time since the application), over its peak",
            ["rate_soil", PERIOD.name, "applications", "application_interval"],
            applies=lambda given: declines(given) and chemical.repeated(given),
        ),
        step(FACTOR, no_decline, "1", applies=lambda given: not declines(given)),
        on_means(per_volume, replace(cs, name=cs.name + SUFFIX, label=f"{cs.label}, time-weighted average")),
        # A mean that is given, as by a series, is carried through the equations. Any other follows its peak.
        replace(
            on_means(to_porewater, porewater),
            applies=lambda given: soil.name in given and POREWATER not in given,
        ),
        replace(
            on_means(uptake, worm),
            applies=lambda given: (soil.name in given or porewater.name in given) and WORM not in given,
        ),
        *(
            step(mean, np.multiply, f"{peak.name} × {FACTOR.name}", [peak.name, FACTOR.name], applies=averaged)
            for peak, mean in zip(peaks, (soil, porewater, worm), strict=True)
        ),
    ]


def advice(case: CaseFacts) -> Iterator[Problem]:
    if FACTOR.name in case.in_use and not (PERIOD.name in case.given and decays(dict.fromkeys(case.given, 0))):
        yield Problem(
            code="peak-for-mean",
            cause=f"a time-weighted average that is not given or read from a series needs {PERIOD.name} and "
            "half_life_soil",
            remedy="without both, its peak stands in for it",
            subject=PERIOD.name,
            names=(PERIOD.name, "half_life_soil"),
            plain="Where a time-weighted average was neither given nor read from a series, the peak "
            "stands in for it. To compute one takes both an averaging period and a half-life in "
            "soil.",
        )
