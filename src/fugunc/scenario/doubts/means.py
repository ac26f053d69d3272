"""Means that no daily concentrations could give, and a mean that stands where an output needs the peak."""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from fugunc.distributions.yearly_maxima import return_value
from fugunc.messages.doubts import CONTRADICTION, OUTSIDE_MODEL, Doubt
from fugunc.messages.phrases import count
from fugunc.messages.words import number, with_unit, within
from fugunc.models.declaration import Array
from fugunc.scenario.cases.series import Series
from fugunc.scenario.checks.case_facts import what_if
from fugunc.scenario.scenario import Case

ROUNDING = 1.01  # of values that were printed to three digits
PEAK_OVER_DAILY_MEAN = 2  # allows for a peak that is given in place of the 1-day mean
_YEAR = 365


def doubts(case: Case, series: Mapping[str, Series]) -> Iterator[Doubt]:
    in_use = case.screening_plan.leading_to(case.outputs)
    for name in case.given:
        spec = case.plan.model.inputs[name]
        if spec.mean and case.origin(name) != "series":
            yield from _given_mean(case, name)
    for name, each in series.items():
        if any(used in in_use for used in (name, *case.plan.model.means_of(name))):
            yield from _yearly_values(each)
            yield from _hidden_peak(case, each)


def _highest_ratio(short: int, long: int) -> float:
    """Of the highest mean over ``long`` days to that over ``short``: so many short windows cover a long one.

    >>> _highest_ratio(21, 60), _highest_ratio(1, 60)
    (1.05, 1.0)
    """
    return math.ceil(long / short) * short / long


def _lowest_ratio(short: int, long: int) -> float:
    """The long window can hold the short one, with nothing on its other days."""
    return short / long / PEAK_OVER_DAILY_MEAN


def _given_mean(case: Case, name: str) -> Iterator[Doubt]:
    """Against its peak, and against each shorter mean that is given."""
    model = case.plan.model
    mean = model.inputs[name].mean
    assert mean
    if isinstance(mean.days, str):
        # Its peak is that of a moment, which sets no lower limit.
        yield from _out_of_order(case, mean.of, name, lowest=0, highest=1)
        return
    shorter = {mean.of: 1}
    for other, each in model.means_of(mean.of).items():
        if other in case.given and isinstance(each.days, int) and each.days < mean.days:
            shorter[other] = each.days
    for other, days in shorter.items():
        lowest = _lowest_ratio(days, mean.days)
        yield from _out_of_order(case, other, name, lowest=lowest, highest=_highest_ratio(days, mean.days))


def _out_of_order(case: Case, short: str, long: str, lowest: float, highest: float) -> Iterator[Doubt]:
    in_use = case.screening_plan.leading_to(case.outputs)
    values = case.screening
    if short not in values or long not in values or (short not in in_use and long not in in_use):
        return
    too_high = values[long] > values[short] * highest * ROUNDING
    if not too_high and values[long] >= values[short] * lowest:
        return
    cause = (
        f"The {_with_value(case, long)} is too {'high' if too_high else 'low'} for the {_with_value(case, short)}. "
        "No daily concentrations can give both, so one of them is wrong."
    )
    if too_high and short in case.given:
        effect = what_if(case, {short: values[long], long: values[short]})
        if effect:
            cause += f" With the two swapped, {effect}."
    yield Doubt(CONTRADICTION, cause, f"Check the order and the units of {short} and {long}.", long)


def _with_value(case: Case, name: str) -> str:
    spec = case.plan.model.inputs[name]
    return f"{within(spec.label)} of {with_unit(number(case.screening[name]), spec.unit)}"


def _yearly_values(series: Series) -> Iterator[Doubt]:
    if series.daily is not None:
        return
    for short, long in combinations(sorted(series.yearly), 2):
        impossible = _impossible_years(series.yearly[short], series.yearly[long], short, long)
        if impossible:
            first = impossible[0]
            cause = (
                f"The series of the {within(series.spec.label)} has {short}-day and {long}-day means that no daily "
                f"concentrations can give, in {count(len(impossible), 'year')}. In {series.years[first]} they are "
                f"{number(series.yearly[short][first])} and "
                f"{with_unit(number(series.yearly[long][first]), series.spec.unit)}."
            )
            remedy = f"Check that yearly.{short} and yearly.{long} are not swapped, and have the same unit and years."
            yield Doubt(CONTRADICTION, cause, remedy, series.spec.name)
            return


def _impossible_years(short_means: Array, long_means: Array, short: int, long: int) -> list[int]:
    """Their positions. A running mean reaches into the year before, and that of 365 days into the next one too."""
    padded = np.pad(short_means, 1)
    within_reach = np.maximum(short_means, padded[:-2])
    lowest = short_means * _lowest_ratio(short, long)
    if long == _YEAR:
        within_reach = np.maximum(within_reach, padded[2:])
        lowest = np.zeros_like(lowest)  # it is the mean on one day, and not the year's highest
    highest = within_reach * _highest_ratio(short, long) * ROUNDING
    return [int(year) for year in np.flatnonzero((long_means > highest) | (long_means < lowest))]


def _hidden_peak(case: Case, series: Series) -> Iterator[Doubt]:
    """The series' window puts a mean in the place of the input itself."""
    name = series.spec.name
    moved = case.screening_plan.following([name])
    outputs = [case.plan.model.outputs[output] for output in case.outputs if output in moved]
    too_long = [spec for spec in outputs if spec.longest_mean < series.window]
    if not too_long:
        return
    output = min(too_long, key=lambda spec: (spec.longest_mean, -case.screening[spec.name]))
    needed = (
        "the highest 1-day mean" if output.longest_mean == 1 else f"a mean over at most {output.longest_mean:g} days"
    )
    cause = (
        f"The {within(output.label)} rests on the {series.window}-day mean of the {within(series.spec.label)}, but it "
        f"needs {needed}. A longer mean hides the peak."
    )
    if series.daily is not None or 1 in series.yearly:
        peak = return_value(series.over(1), series.return_period)
        with_peak = case.screening_plan.evaluate([output.name], case.start, known={name: peak})[output.name]
        cause += (
            f" With the 1-day mean it would be {number(float(with_peak))}, not {number(case.screening[output.name])}."
        )
    yield Doubt(OUTSIDE_MODEL, cause, f"Remove window from [series.{name}], so that its 1-day mean is taken.", name)
