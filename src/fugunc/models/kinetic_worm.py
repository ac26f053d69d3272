"""A worm that takes the chemical up and loses it at finite rates, in place of one at equilibrium."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fugunc.messages.problems import Problem
from fugunc.models import carry_over, chemical, ranges, soil_means
from fugunc.models.carry_over import ACCUMULATION, BACKGROUND, SCHEDULE
from fugunc.models.declaration import (
    NON_NEGATIVE,
    CaseFacts,
    InputSpec,
    Numbers,
    Quantity,
    Refinement,
    Refusal,
    Step,
    TimeCourse,
    series_of,
    step,
)
from fugunc.models.equations.worm_kinetics import kinetic_worm_mean, kinetic_worm_peak, residue_on, steady_state_share
from fugunc.models.soil_means import PERIOD, POREWATER, SOIL, SUFFIX, WORM, decays

ELIMINATION = InputSpec(
    "worm_elimination_rate",
    "1/d",
    "Elimination rate in earthworms",
    meaning="First-order rate constant; without it, worms are at equilibrium",
    of_chemical=True,
    plausible=ranges.WORM_ELIMINATION,
)
METABOLISM = InputSpec(
    "worm_metabolism_rate",
    "1/d",
    "Metabolism rate in earthworms",
    NON_NEGATIVE,
    default=0.0,
    meaning="Beside worm_elimination_rate; leave it out if that was measured on the parent, and so includes it",
    of_chemical=True,
    given_caution="The metabolism rate is added to the elimination rate. An elimination rate that was measured on the "
    "parent already includes metabolism, and the residue is then too low.",
    plausible=ranges.WORM_METABOLISM,
)
INPUTS = (ELIMINATION, METABOLISM)

EQUILIBRIUM = Quantity("worm_equilibrium", "mg/kg", "Concentration in earthworms at equilibrium")
_EQUILIBRIUM_MEAN = Quantity(EQUILIBRIUM.name + SUFFIX, "mg/kg", f"{EQUILIBRIUM.label}, time-weighted average")
_STEADY_SHARE = Quantity("steady_share", "", "Residue at steady state over that at equilibrium")
_PEAK = Quantity("kinetic_peak", "", "Applications' worth in earthworms at their peak")
_MEAN = Quantity("kinetic_mean", "", "Applications' worth in earthworms, time-weighted average")
_DURATION = Quantity("days_shown", "d", "Length of the time course")
_CURVE = Quantity("worm_course", "mg/kg", "earthworms")
TIME_COURSE = TimeCourse("time_course", {"worms": _CURVE}, _DURATION.name, points=101)

_RATES = (ELIMINATION.name, METABOLISM.name)
_ONCE = (*_RATES, "rate_soil", BACKGROUND.name)
_EQUATION = "of W, where dW/dt = worm_elimination_rate × (E − W) − worm_metabolism_rate × W"

AT_EQUILIBRIUM = "Soil, pore water and worms are at equilibrium. Worms neither metabolise nor excrete the chemical."
REFINEMENT = Refinement(
    ELIMINATION.name,
    "Soil and pore water are at equilibrium. Where an elimination rate is given, a worm is one compartment that takes "
    "the chemical up and loses it at first-order rates, and does not grow. It starts the year at steady state with "
    "what earlier years have left, if anything.",
    instead_of=AT_EQUILIBRIUM,
)


def is_kinetic(given: Mapping[str, float]) -> bool:
    return ELIMINATION.name in given and WORM not in given


REFUSAL = Refusal(
    needs=(),
    applies=lambda given: METABOLISM.name in given and ELIMINATION.name not in given,
    broken=lambda: True,
    problem=Problem(
        "missing-input",
        f"{METABOLISM.name} needs {ELIMINATION.name}, as a worm at equilibrium has no rates",
        remedy=f"give {ELIMINATION.name} too, or remove {METABOLISM.name}",
        subject=METABOLISM.name,
        names=(ELIMINATION.name,),
    ),
)


def _scaled(concentration: Numbers, above: Numbers, below: Numbers) -> Numbers:
    """A concentration in mg/kg, times a ratio without unit."""
    return concentration * above / below


def _days_shown(elimination: Numbers, metabolism: Numbers, applications: Numbers = 1, interval: Numbers = 0) -> Numbers:
    """Days to the last application, and then long enough for the worm to follow: 30 to 365 more."""
    days: Numbers = (applications - 1) * interval + np.clip(5 / (elimination + metabolism), 30, carry_over.YEAR)
    return days


def _over_time(concentration: Numbers, peak: Numbers, duration: Numbers, *rates_and_use: Numbers) -> Numbers:
    """Residue in mg/kg of wet worm, with a last axis of time."""
    days = np.linspace(0, duration, TIME_COURSE.points)
    residue = residue_on(days, *(np.expand_dims(each, -1) for each in rates_and_use))
    course: Numbers = np.expand_dims(concentration / peak, -1) * residue
    return course


@dataclass(frozen=True)
class KineticWorm:
    uptake: Step  # gives the concentration in earthworms at equilibrium

    def _sources(self, given: Mapping[str, float]) -> list[str]:
        """The concentrations that the residue rests on."""
        if POREWATER not in self.uptake.needs:
            return [SOIL]
        return [SOIL, POREWATER] if "cs" in self.uptake.needs or POREWATER not in given else [POREWATER]

    def _has_course(self, given: Mapping[str, float]) -> bool:
        without = (name + SUFFIX in given or series_of(name) in given for name in self._sources(given))
        return is_kinetic(given) and not any(without)

    def _lags(self, given: Mapping[str, float]) -> bool:
        """Without decay the worm reaches its steady state in the end, whenever the applications come."""
        return self._has_course(given) and decays(given)

    def steps(self, worm: InputSpec) -> list[Step]:
        """They give the residue with or without kinetics, and must come before the other steps for its mean."""
        mean = soil_means.of(worm)

        def from_means(given: Mapping[str, float]) -> bool:
            mean_is_given = SOIL + SUFFIX in given or POREWATER + SUFFIX in given
            return is_kinetic(given) and mean_is_given

        def at_steady_state(gives: Quantity, equilibrium: Quantity) -> Step:
            needs = [equilibrium.name, _STEADY_SHARE.name]
            return step(gives, np.multiply, " × ".join(needs), needs)

        def scaled(gives: Quantity, *needs: str) -> Step:
            return step(gives, _scaled, "{} × {} / {}".format(*needs), needs)

        return [
            replace(self.uptake, applies=lambda given: not is_kinetic(given)),
            # The warnings about uptake judge this, with or without kinetics.
            step(EQUILIBRIUM, np.positive, WORM, [WORM], applies=lambda given: not is_kinetic(given)),
            replace(self.uptake, gives=(EQUILIBRIUM,), applies=is_kinetic),
            replace(soil_means.on_means(self.uptake, _EQUILIBRIUM_MEAN), applies=from_means),
            step(_STEADY_SHARE, steady_state_share, "{0} / ({0} + {1})".format(*_RATES)),
            *self._course_steps(repeated=False),
            *self._course_steps(repeated=True),
            replace(scaled(worm, EQUILIBRIUM.name, _PEAK.name, ACCUMULATION.name), applies=self._lags),
            replace(scaled(mean, WORM, _MEAN.name, _PEAK.name), applies=self._lags),
            replace(
                at_steady_state(worm, EQUILIBRIUM), applies=lambda given: is_kinetic(given) and not self._lags(given)
            ),
            replace(at_steady_state(mean, _EQUILIBRIUM_MEAN), applies=from_means),
        ]

    def _course_steps(self, repeated: bool) -> list[Step]:
        def applies(given: Mapping[str, float]) -> bool:
            return self._has_course(given) and chemical.repeated(given) == repeated

        schedule = SCHEDULE if repeated else ()
        needs = (*_ONCE, *schedule)
        mean_formula = f"the highest running mean over {PERIOD.name} {_EQUATION}"
        return [
            step(_PEAK, kinetic_worm_peak, f"the peak {_EQUATION}", needs, applies=applies),
            step(_MEAN, kinetic_worm_mean, mean_formula, (PERIOD.name, *needs), applies=applies),
            step(_DURATION, _days_shown, formula="", needs=(*_RATES, *schedule), applies=applies),
            step(_CURVE, _over_time, formula="", needs=(WORM, _PEAK.name, _DURATION.name, *needs), applies=applies),
        ]

    def advice(self, case: CaseFacts) -> Iterator[Problem]:
        if ELIMINATION.name not in case.given:
            return
        for name in (WORM, WORM + SUFFIX):
            if name in case.given and name in case.in_use:
                yield Problem(
                    "given-residue",
                    f"{name} is given, so {ELIMINATION.name} does not change it",
                    remedy=f"remove {name} to have it computed",
                    subject=ELIMINATION.name,
                    names=(name,),
                    plain=f"The value given for {case.in_words(name)} is used as it is. The worm's rates of "
                    "elimination and metabolism do not change it.",
                )
                return
        given = dict.fromkeys([*case.given, *map(series_of, case.series)], 0.0)
        if ELIMINATION.name in case.in_use and not self._has_course(given):
            yield Problem(
                "residue-upper-bound",
                f"a series or a given mean has no time course for {ELIMINATION.name} to act on, so the residue in "
                "worms and its mean are taken at steady state, and are upper bounds",
                remedy="for a kinetic residue, give application_rate, or a peak concentration with half_life_soil",
                subject=ELIMINATION.name,
                plain="The exposure comes from a series or a given mean, whose course the worm cannot follow here. The "
                "residue in worms and its mean are taken at steady state, and are upper bounds.",
            )
