"""Where an input's draws are not what the scenario says of it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import special

from fugunc.distributions.marginals import Distribution, Parametric, Resampled
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.scenario.entries.sets import Entries
from fugunc.scenario.scenario import Case, VariedInput

# A statistic has moved if it is off by either share: of its value, or of the range from p5 to p95.
_OF_VALUE, _OF_RANGE = 0.05, 0.03
_PROBABILITIES = {"p5": 0.05, "median": 0.5, "p95": 0.95}
_IN_WORDS = {"p5": "5th percentile", "p95": "95th percentile"}
_SCORES = np.linspace(-6.5, 6.5, 261)  # a mean is summed over normal scores, which reach far into a heavy tail


def warnings(case: Case, entries: Entries) -> Iterator[Problem]:
    for each in case.varied:
        yield from _replaced_by_set(case, each)
        yield from _moved_by_truncation(case, each)
    yield from _fixed_yet_moving(case, entries)


def _fixed_yet_moving(case: Case, entries: Entries) -> Iterator[Problem]:
    parents: dict[str, dict[str, None]] = {}
    for slot, entry in entries.items():
        if entry.fixed and slot.name in case.plan.leading_to(case.outputs):
            upstream = case.plan.leading_to(case.plan.parents[slot.name])
            for each in case.varied:
                if each.name in upstream and each.entry.table == slot.table:
                    parents.setdefault(slot.name, {})[each.name] = None
    for name, moving in parents.items():
        yield Problem(
            "fixed-yet-moving",
            f'{name} is "fixed", yet it follows {listed(moving)} in the draws',
            remedy=f"to hold it, fix {listed(moving)} too",
            subject=name,
            plain=f"Although {case.plan.model.in_words(name)} was stated to be fixed, it follows "
            f"{case.plan.model.in_words(*moving)} in the draws.",
        )


def _replaced_by_set(case: Case, varied: VariedInput) -> Iterator[Problem]:
    name, entry = varied.name, varied.entry
    if not entry.from_set or entry.relative or entry.around or name not in case.given or name not in case.screening:
        return
    scale = float(entry.form.factor(dict(case.screening))) if entry.form else 1.0
    low, high = (scale * _statistic(varied.distribution, 1.0, key) for key in ("p5", "p95"))
    if case.origin(name) != "median" and not low <= case.screening[name] <= high:
        unit = case.plan.model.inputs[name].unit
        yield Problem(
            "value-replaced-by-set",
            f"the given {name} of {_amount(case.screening[name], unit)} is replaced in the draws by {entry.place}, "
            f"whose 5th to 95th percentile is {low:.3g} to {_amount(high, unit)}",
            remedy=f'to keep your value, write {name} = {{ dist = "fixed" }} or a relative spread '
            f"under [{entry.table}]",
            subject=name,
            plain=f"The value given for {case.plan.model.in_words(name)}, "
            f"{_amount(case.screening[name], unit)}, is not used in the draws. They come from a "
            f"general distribution, whose 5th to 95th percentile is {low:.3g} to "
            f"{_amount(high, unit)}.",
        )


def _moved_by_truncation(case: Case, varied: VariedInput) -> Iterator[Problem]:
    entry, drawn = varied.entry, varied.distribution
    if not entry.statistics or not drawn.truncated:
        return
    centre = _centre(case, varied) if drawn.relative else 1.0
    whole = replace(drawn, low=-math.inf, high=math.inf)
    spread = _statistic(whole, centre, "p95") - _statistic(whole, centre, "p5")
    unit = entry.form.unit if entry.form else case.plan.model.inputs[varied.name].unit
    for key in entry.statistics:
        stated, found = _statistic(whole, centre, key), _statistic(drawn, centre, key)
        if abs(found - stated) > min(_OF_VALUE * abs(stated) or math.inf, _OF_RANGE * spread):
            name, shown_unit = varied.name, unit
            label = case.plan.model.in_words(varied.name)
            if _on_logarithm(drawn):
                label = f"the logarithm of {label}"
                name, shown_unit = f"log_{name}", ""
                stated, found = math.log10(stated), math.log10(found)
            digits = next((n for n in range(3, 9) if f"{stated:.{n}g}" != f"{found:.{n}g}"), 9)
            yield Problem(
                "moved-by-truncation",
                f"truncation moves the {key} of {name} under [{entry.table}] from the stated "
                f"{_amount(stated, shown_unit, digits)} to {_amount(found, shown_unit, digits)} in the draws",
                remedy="if that is not meant, widen min and max or narrow the distribution",
                subject=varied.name,
                plain=f"Truncation moves the {_IN_WORDS.get(key, key)} of {label} from the stated "
                f"{_amount(stated, shown_unit, digits)} to {_amount(found, shown_unit, digits)} in the "
                "draws.",
            )


def _centre(case: Case, varied: VariedInput) -> float:
    """Of a relative distribution: the screening value, or the median of the input's uncertainty."""
    value = case.screening.get(varied.name, math.nan)
    first = next(each for each in case.varied if each.name == varied.name)
    if first is varied:
        return value
    scale = float(first.entry.form.factor(dict(case.screening))) if first.entry.form else 1.0
    return scale * _statistic(first.distribution, value, "median")


@lru_cache(maxsize=256)
def _statistic(distribution: Distribution, centre: float, key: str) -> float:
    """The mean of a family on log10 is the geometric one."""
    if isinstance(distribution.marginal, Resampled):  # a posterior's draws are not sorted
        return float(np.quantile(distribution.marginal.values, _PROBABILITIES[key], method="inverted_cdf"))
    if key in _PROBABILITIES:
        return float(distribution.quantile(_PROBABILITIES[key], centre))
    values = distribution.quantile(special.ndtr(_SCORES), centre)
    weights = np.exp(-(_SCORES**2) / 2)
    if _on_logarithm(distribution):
        return float(10 ** np.average(np.log10(values), weights=weights))
    return float(np.average(values, weights=weights))


def _on_logarithm(distribution: Distribution) -> bool:
    return isinstance(distribution.marginal, Parametric) and distribution.marginal.of_logarithm


def _amount(value: float, unit: str, digits: int = 3) -> str:
    return f"{float(f'{value:.{digits}g}'):.10g} {unit}".strip()
