"""What an output rests on that is uncertain or variable, and between what it varies."""

import math

import numpy as np

from fugunc.distributions.marginals import Resampled
from fugunc.engine.sampling import Points, as_points
from fugunc.messages.phrases import listed
from fugunc.scenario.entries.entry import VARIABILITY
from fugunc.scenario.scenario import Case, Scenario, Slot, VariedInput

_MOST_COUNTED = 4096  # combinations of the values of several inputs


def _behind(case: Case, output: str) -> list[VariedInput]:
    upstream = case.plan.leading_to([output])
    return [each for each in case.varied if each.name in upstream]


def kinds(case: Case, output: str) -> set[str]:
    """The tables of the distributions that it rests on."""
    return {slot.table for each in _behind(case, output) for slot in each.slots}


def only_years(case: Case, output: str) -> bool:
    """Then its distribution is known exactly: one value a year."""
    behind = _behind(case, output)
    return bool(behind) and all(each.entry.years for each in behind)


def rests_on_years(case: Case, output: str) -> bool:
    return any(each.entry.years for each in _behind(case, output))


def every_site(scenario: Scenario, case: Case, output: str) -> Points | None:
    """Each combination of what varies, once; None unless all of it comes from short, independent lists of values.

    Drawn sites would hold 1 value in 10 a hair more often than 10% in some replicates, and less often in others.
    """
    counts: dict[Slot, int] = {}
    for each in _behind(case, output):
        if each.slot.table != VARIABILITY:
            continue
        if not isinstance(each.distribution.marginal, Resampled) or each.distribution.truncated:
            return None
        counts[each.slot] = len(each.distribution.marginal.values)
    correlated = any(counts.keys() >= set(each.slots) for each in scenario.correlations)
    if correlated or (len(counts) > 1 and math.prod(counts.values()) > _MOST_COUNTED):
        return None
    middles = [(np.arange(count) + 0.5) / count for count in counts.values()]
    return as_points(list(counts), [column.ravel() for column in np.meshgrid(*middles)])


def between(case: Case, varied: VariedInput) -> str:
    if any(each.entry.years for each in case.varied if each.name == varied.name):
        return "years"
    return "species" if case.plan.model.inputs[varied.name].endpoint else "sites"


def share_of(case: Case, output: str) -> str:
    """Where nothing behind the output varies, what the case's other outputs vary between."""
    for among in (_behind(case, output), case.varied):
        if found := {between(case, each) for each in among if each.entry.table == VARIABILITY}:
            return listed(name for name in ("species", "sites", "years") if name in found)
    return "sites"
