"""The words in which a model declares its inputs, equations and outputs, once."""

import inspect
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from fugunc.arrays import Flags
from fugunc.errors import FuguncError
from fugunc.messages.doubts import Doubt
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.messages.words import within

Array = NDArray[np.float64]
Numbers = float | Array
Values = dict[str, Any]  # by name: numbers or arrays of draws, but also a level's Network and Dosing


class ModelError(FuguncError, ValueError):
    """The inputs describe a state that the model has no answer for."""


@dataclass(frozen=True)
class Bounds:
    low: float = -math.inf
    high: float = math.inf
    low_allowed: bool = True
    high_allowed: bool = True

    def __contains__(self, value: float) -> bool:
        above = value >= self.low if self.low_allowed else value > self.low
        return above and (value <= self.high if self.high_allowed else value < self.high)

    def __str__(self) -> str:
        low = f"{'at least' if self.low_allowed else 'above'} {self.low:g}"
        high = f"{'at most' if self.high_allowed else 'below'} {self.high:g}"
        limits = [text for text, limit in ((low, self.low), (high, self.high)) if math.isfinite(limit)]
        return " and ".join(limits) or "any number"


POSITIVE = Bounds(0, low_allowed=False)
NON_NEGATIVE = Bounds(0)
FRACTION = Bounds(0, 1, low_allowed=False)
DENSITY = Bounds(0, 5, low_allowed=False)  # g/cm3; above any soil mineral in bulk


@dataclass(frozen=True)
class Plausible:
    """The values that an input really takes, in its unit. One outside them is allowed, but doubted."""

    low: float
    high: float
    source: str
    percent_above: float = math.inf  # a fraction above this is real, but a bare number is more often a percentage

    def __contains__(self, value: float) -> bool:
        round_off = 1e-9  # of a conversion between units
        return self.low - round_off * abs(self.low) <= value <= self.high + round_off * abs(self.high)


@dataclass(frozen=True)
class UnitForm:
    """Another kind of unit for an input, converted by other inputs: moles for grams, say."""

    unit: str
    scale: float = 1.0
    times: tuple[str, ...] = ()
    over: tuple[str, ...] = ()

    @property
    def needs(self) -> tuple[str, ...]:
        return self.times + self.over

    def factor(self, values: Values) -> Array | float:
        above: Array | float = math.prod(values[name] for name in self.times)
        below: Array | float = math.prod(values[name] for name in self.over)
        return self.scale * above / below


BY_MASS, BY_VOLUME = (UnitForm("kg/kg"),), (UnitForm("L/L"),)  # what a fraction is of


def molar(unit: str) -> UnitForm:
    return UnitForm(unit, times=("molecular_weight",))


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    label: str


@dataclass(frozen=True)
class Mean:
    """Says that an input is the highest running mean of another."""

    of: str
    days: int | str  # or the input that gives them


@dataclass(frozen=True)
class InputSpec(Quantity):
    bounds: Bounds = POSITIVE
    default: float | None = None
    meaning: str = ""
    medium: str = ""  # decides what ppm means: soil, water, diet, tissue or dose
    forms: tuple[UnitForm, ...] = ()
    log_bounds: Bounds | None = None  # set where log_<name> is accepted too
    is_logarithm: bool = False  # as a pH is, so a factor on it has no meaning
    whole: bool = False
    infinity: str = ""  # what inf stands for, where it is allowed beside the bounds
    load: str = ""  # "applied" or "measured": linear outputs scale with these
    rival: str = ""  # another input that says the same thing
    stands_in_for: str = ""  # takes that input's relative distribution when given in its place
    varies: bool = True
    of_chemical: bool = False  # a property or an endpoint, which is the same in every use of a chemical
    differs_by_site: bool = False  # though it is of the chemical, so two values need not mean two chemicals
    model_error: bool = False  # a factor for what the equations get wrong, which differs between chemicals
    endpoint: bool = False  # of toxicity: where it varies, it does so between species
    daily: bool = False  # a series of daily values may give it
    window: int = 1  # the days over which that series is averaged, unless the scenario says otherwise
    series_column: str = ""  # read from a file that has no column of the input's own name
    mean: Mean | None = None  # it comes from that input's series, and shares its relative distributions
    plausible: Plausible | None = None
    default_source: str = ""  # empty where the default is our own choice
    default_caution: str = ""
    given_caution: str = ""


@dataclass(frozen=True)
class Level:
    """A level of concern."""

    value: float
    name: str
    source: str


@dataclass(frozen=True)
class OutputSpec(Quantity):
    levels: tuple[Level, ...] = ()
    linear: bool = False
    medium: str = ""
    undefined: str = ""  # what a value that is not finite means; it is an error otherwise
    caveat: str = ""  # what it does that makes it a poor guide; the overall verdict then counts it only on request
    longest_mean: float = math.inf  # the days over which its exposure may be averaged: 1 for an acute RQ
    risk: tuple[str, str] | None = None  # which it measures, and to whom, such as ("acute", "birds")
    # Its place among many RQs: what they measure, the animal and the food, as ("Acute dose RQ", "20 g bird", "Seeds").
    grid: tuple[str, str, str] | None = None

    @property
    def thresholds(self) -> tuple[float, ...]:
        return tuple(level.value for level in self.levels)

    def level_at(self, threshold: float) -> Level:
        for level in self.levels:
            if math.isclose(level.value, threshold):
                return level
        return Level(threshold, "set in the scenario", "The assessor's own level of concern")


@overload
def reaches(values: float, threshold: float) -> bool: ...
@overload
def reaches(values: Array, threshold: float) -> Flags: ...
def reaches(values: Array | float, threshold: float) -> Flags | bool:
    """A value at the level exceeds it, also where round-off has left it a hair below."""
    return values >= threshold - 1e-12 * abs(threshold)


@dataclass(frozen=True)
class Step:
    """One equation. Of the steps that give a quantity, the first that applies and can be fed is used."""

    gives: tuple[Quantity, ...]
    needs: tuple[str, ...]
    function: Callable[..., object]  # returns a sequence where it gives several quantities
    formula: str
    applies: Callable[[Mapping[str, float]], bool] | None = None  # sees given values; NaN where varied
    estimate: bool = False
    caution: str = ""
    evidence: str = ""  # the kind that has its error, where several equations give the same input


def step(
    gives: Quantity | Sequence[Quantity],
    function: Callable[..., object],
    formula: str,
    needs: Sequence[str] | None = None,
    *,
    applies: Callable[[Mapping[str, float]], bool] | None = None,
    estimate: bool = False,
    caution: str = "",
) -> Step:
    """A Step whose needs are the function's argument names, unless listed."""
    names = inspect.signature(function).parameters if needs is None else needs
    quantities = (gives,) if isinstance(gives, Quantity) else tuple(gives)
    return Step(quantities, tuple(names), function, formula, applies, estimate, caution)


def series_of(name: str) -> str:
    """The key by which a step's ``applies`` sees that an input comes from a series."""
    return f"series of {name}"


def outputs_of(steps: Iterable[Step]) -> tuple[OutputSpec, ...]:
    """The outputs that the steps give, in order and each once."""
    outputs: list[OutputSpec] = []
    for each in steps:
        outputs += [quantity for quantity in each.gives if isinstance(quantity, OutputSpec)]
    return tuple(dict.fromkeys(outputs))


def as_output(concentration: InputSpec) -> OutputSpec:
    """A concentration that may be given, as the output that reports it."""
    return OutputSpec(
        concentration.name, concentration.unit, concentration.label, linear=True, medium=concentration.medium
    )


@dataclass(frozen=True)
class Check:
    """A limit of validity: a warning where ``outside`` is true, at the screening values or in the draws."""

    needs: tuple[str, ...]
    outside: Callable[..., Flags]
    _: KW_ONLY
    code: str
    subject: str
    cause: str
    remedy: str = ""
    plain: str = ""  # the cause for the report's body, in whole sentences
    impossible: bool = False  # a state that cannot exist: its share of the draws is given, from 1%
    tolerated: float = 0.05  # the share of the draws that may be outside any other limit
    bears_on: tuple[str, ...] = ()  # it is made if an output rests on one of these; the first need if empty
    equation_of: str = ""  # it is not made where this quantity is given

    @property
    def problem(self) -> Problem:
        return Problem(self.code, self.cause, self.remedy, self.subject, plain=self.plain)


@dataclass(frozen=True)
class Refusal:
    """Inputs that the model has no answer for: an error where ``broken`` is true, if only in one draw."""

    needs: tuple[str, ...]
    applies: Callable[[Mapping[str, float]], bool]  # sees the given values
    broken: Callable[..., Flags | bool]
    problem: Problem
    in_draws: bool = True  # or only at the screening values


@dataclass(frozen=True)
class CaseFacts:
    """What a model may know of a case, to warn that an input does not do what it seems to."""

    screening: Mapping[str, float]
    given: Collection[str]
    logarithms: Collection[str]  # given as such, as by log_kow
    varied: Collection[str]
    available: Collection[str]  # given, computed or with a default
    in_use: Collection[str]  # what the outputs that were asked for rest on
    # What some other values of given inputs would give, as in "the bird RQ would be 1.25, not 0.000118".
    what_if: Callable[[Mapping[str, float]], str]
    value: Callable[[str], float]  # the screening value of anything available, even if no output rests on it
    value_if: Callable[[str, Values], float]  # the same, with some quantities replaced
    is_estimate: Callable[[str], bool]  # whether something available rests on a regression
    in_words: Callable[..., str]  # as Declaration.in_words
    series: Collection[str] = ()  # the given inputs that come from one


Advice = Callable[[CaseFacts], Iterable[Problem]]
DoubtCheck = Callable[[CaseFacts], Iterable[Doubt]]


@dataclass(frozen=True)
class TrialCorrelation:
    """A rank correlation of two inputs' errors, which robustness tries where a scenario has none."""

    label: str  # of the pair
    first: tuple[str, ...]  # an input, and then those that may take its place
    second: tuple[str, ...]
    rank: float
    source: str


@dataclass(frozen=True)
class Ordering:
    """Two inputs of which the first cannot be above the second."""

    lesser: str
    greater: str
    reason: str
    in_draws: bool = True


@dataclass(frozen=True)
class Refinement:
    """An assumption that is made only in a case whose outputs rest on ``quantity``."""

    quantity: str
    assumption: str
    instead_of: str = ""  # one of the model's usual assumptions


@dataclass(frozen=True)
class TimeCourse:
    """Quantities whose last axis is time, in ``points`` even steps from 0 to the input ``duration``."""

    name: str  # what ``outputs`` calls them together
    curves: Mapping[str, Quantity]
    duration: str
    points: int


SPECIES_AFFECTED = OutputSpec("species_affected", "", "Share of species affected")


@dataclass(frozen=True)
class Species:
    """An endpoint that differs between species, and the exposure, in the same unit, that it is set against."""

    endpoint: str
    exposure: str
    affected: OutputSpec = SPECIES_AFFECTED  # what its share is called where a case has several such endpoints


@dataclass(frozen=True, eq=False)
class Declaration:
    title: str
    declared_inputs: tuple[InputSpec, ...]
    declared_outputs: tuple[OutputSpec, ...]
    steps: tuple[Step, ...]
    main_output: str  # a case that cannot give it is refused
    checks: tuple[Check, ...] = ()
    advice: tuple[Advice, ...] = ()
    doubts: tuple[DoubtCheck, ...] = ()
    orderings: tuple[Ordering, ...] = ()
    refusals: tuple[Refusal, ...] = ()
    trial_correlations: tuple[TrialCorrelation, ...] = ()
    assumptions: tuple[str, ...] = ()
    refinements: tuple[Refinement, ...] = ()
    hazard: str | None = None  # the quantity that cases are ranked by
    hazard_meaning: str = ""  # for the report, where its label does not say it
    shares: Mapping[str, str] = field(default_factory=dict)  # compartment: its output, adding up to 1
    food_chain: Mapping[str, str] = field(default_factory=dict)  # a trophic level's label: its output; lowest first
    time_course: TimeCourse | None = None
    gains_from_threads: bool = False  # it is safe in them, and spends its time in NumPy, which lets others run
    species: tuple[Species, ...] = ()
    refused: Mapping[str, Problem] = field(default_factory=dict)  # input: why it must not be given
    required: Mapping[str, str] = field(default_factory=dict)  # input: the option that needs it in every case
    ionisation: str = ""  # "acid" or "base", where the equations are for one

    @cached_property
    def inputs(self) -> dict[str, InputSpec]:
        return {spec.name: spec for spec in self.declared_inputs}

    @cached_property
    def outputs(self) -> dict[str, OutputSpec]:
        return {spec.name: spec for spec in self.declared_outputs}

    @cached_property
    def reported(self) -> dict[str, OutputSpec]:
        """The outputs, and what follows from a distribution and not from an equation."""
        shares = [SPECIES_AFFECTED, *(each.affected for each in self.species)] if self.species else []
        return self.outputs | {share.name: share for share in shares}

    def in_words(self, *names: str) -> str:
        """Quantities inside a sentence, as in "the Kow and the mixing depth"."""
        return listed(f"the {within(self.quantities[name].label)}" for name in names)

    def assumptions_of(self, in_use_by_case: Sequence[Collection[str]]) -> list[str]:
        """A usual assumption is left out only where every case replaces it."""
        found = list(self.assumptions)
        for refinement in self.refinements:
            is_used = [refinement.quantity in in_use for in_use in in_use_by_case]
            if any(is_used):
                found.append(refinement.assumption)
            if all(is_used) and refinement.instead_of in found:
                found.remove(refinement.instead_of)
        return found

    def broken_by(self, given: Mapping[str, float], values: Values, are_draws: bool = False) -> list[Problem]:
        """Why these screening values or draws are refused."""
        problems = []
        for refusal in self.refusals:
            if are_draws and not refusal.in_draws:
                continue
            if not refusal.applies(given) or any(need not in values for need in refusal.needs):
                continue
            if np.any(refusal.broken(*(values[need] for need in refusal.needs))):
                problems.append(refusal.problem)
        return problems

    def means_of(self, name: str) -> dict[str, Mean]:
        return {other: mean for other, mean in self._means.items() if mean.of == name}

    @cached_property
    def _means(self) -> dict[str, Mean]:
        return {spec.name: spec.mean for spec in self.declared_inputs if spec.mean}

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        computed = {quantity.name: quantity for each in self.steps for quantity in each.gives}
        return computed | self.reported | self.inputs

    @cached_property
    def steps_giving(self) -> dict[str, list[Step]]:
        found: dict[str, list[Step]] = {}
        for each in self.steps:
            for quantity in each.gives:
                found.setdefault(quantity.name, []).append(each)
        return found
