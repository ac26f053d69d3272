"""Values outside the range that their input declares, with what may have been meant."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fugunc.distributions.marginals import Resampled
from fugunc.messages.doubts import IMPLAUSIBLE_VALUE, Doubt
from fugunc.messages.words import exact, with_unit, within
from fugunc.models.declaration import InputSpec, Plausible
from fugunc.reading.values import GivenValue
from fugunc.scenario.checks.case_facts import what_if
from fugunc.scenario.entries.entry import Entry
from fugunc.scenario.scenario import Case

_UNITS_WITHOUT_PREFIX = ("", "d", "1/d", "K")  # no slip makes these 1,000 times off
_ZERO_CELSIUS = 273.15
_CHECK = "Check {name} and its unit against the source. If it is right, confirm it."


class Meaning(NamedTuple):
    """What the user may have meant by a value."""

    condition: str
    value: float
    remedy: str = _CHECK


def implausible_values(case: Case) -> Iterator[Doubt]:
    yield from _of_given_values(case)
    yield from _of_distributions(case)


def _of_given_values(case: Case) -> Iterator[Doubt]:
    in_use = case.screening_plan.leading_to(case.outputs)
    for name, given in case.given.items():
        spec = case.plan.model.inputs[name]
        if spec.plausible is None or name not in in_use:
            continue
        value = case.screening[name]
        typed = name not in case.origins or case.origins[name] == "predicted"
        if _is_outside(value, spec, spec.plausible):
            seen = _outside(f"The {within(spec.label)}", value, spec, spec.plausible)
        elif typed and not given.unit and value > spec.plausible.percent_above:
            seen = f"The {within(spec.label)} of {_amount(value, spec)} means {exact(100 * value)}%, which is rare."
        else:
            continue
        meaning = next((each for each in _meanings(value, given, spec) if each.value in spec.plausible), None)
        if meaning is None:
            yield _doubt(f"{seen} The results rest on it.", _CHECK, name)
            continue
        outcome = what_if(case, {name: meaning.value})
        then = f", and {outcome}" if outcome else ""
        cause = f"{seen} If {meaning.condition}, it is {_amount(meaning.value, spec)}{then}."
        yield _doubt(cause, meaning.remedy, name)


def _of_distributions(case: Case) -> Iterator[Doubt]:
    """A distribution with values of its own replaces the given value in the draws."""
    for each in case.varied:
        entry, spec = each.entry, case.plan.model.inputs[each.name]
        is_screening_value = case.origins.get(each.name) in ("median", "series")
        if spec.plausible is None or entry.distribution is None or entry.relative or is_screening_value:
            continue
        median = _median(entry)
        if entry.form:
            median *= float(entry.form.factor(case.plan.evaluate(entry.form.needs, case.start)))
        if _is_outside(median, spec, spec.plausible):
            seen = _outside(f"In its distribution, the median {within(spec.label)}", median, spec, spec.plausible)
            yield _doubt(f"{seen} The draws rest on it.", _CHECK, each.name)


@lru_cache(maxsize=64)  # the cases of a table share their entries
def _median(entry: Entry) -> float:
    assert entry.distribution
    if entry.posterior_file and isinstance(entry.distribution.marginal, Resampled):
        return float(np.median(entry.distribution.marginal.values))  # its draws are not sorted
    return float(entry.distribution.quantile(0.5))


def _is_outside(value: float, spec: InputSpec, plausible: Plausible) -> bool:
    means_none = value == 0 and (bool(spec.load) or spec.default == 0)  # an untreated control, or no degradation
    return value not in plausible and not means_none


def _meanings(value: float, given: GivenValue, spec: InputSpec) -> Iterator[Meaning]:
    """The likeliest first."""
    if spec.is_logarithm:
        return
    if spec.log_bounds and given.logarithm:
        yield Meaning("it is not a logarithm", given.number, "If it is not a logarithm, give it as {name}.")
    elif spec.log_bounds and given.number in spec.log_bounds:
        yield Meaning("it is a logarithm", 10**given.number, "If it is a logarithm, give it as log_{name}.")
    if not spec.unit and not given.unit and not spec.log_bounds and not spec.whole and not spec.model_error:
        remedy = 'Write {name} with a percent sign, as in "2 %". If it is still doubted and is right, confirm it.'
        yield Meaning("a percentage was meant", value / 100, remedy)
    if given.unit == "K":
        yield Meaning("degrees Celsius were meant", value + _ZERO_CELSIUS)
    if spec.unit not in _UNITS_WITHOUT_PREFIX:
        yield Meaning("its unit is 1,000 times too large", value / 1000)
        yield Meaning("its unit is 1,000 times too small", value * 1000)


def _outside(what: str, value: float, spec: InputSpec, plausible: Plausible) -> str:
    span = f"{_rounded(plausible.low)} to {_amount(plausible.high, spec)}"
    return f"{what} of {_amount(value, spec)} is outside the plausible range of {span} (source: {plausible.source})."


def _amount(value: float, spec: InputSpec) -> str:
    return with_unit(_rounded(value), spec.unit)


def _rounded(value: float) -> str:
    return exact(float(f"{value:.4g}")) if np.isfinite(value) else str(value)


def _doubt(cause: str, remedy: str, name: str) -> Doubt:
    return Doubt(IMPLAUSIBLE_VALUE, cause, remedy.format(name=name), subject=name)
