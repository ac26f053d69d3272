"""Refuses values and distributions that together allow an impossible state, such as more water than pores."""

from collections.abc import Mapping, Sequence

from fugunc.errors import InputError
from fugunc.models.declaration import Ordering
from fugunc.scenario.scenario import VariedInput

_RAREST = 2.0**-32  # beyond the outermost Sobol point


def check(ordering: Ordering, screening: Mapping[str, float], varied: Sequence[VariedInput]) -> None:
    lesser, greater = ordering.lesser, ordering.greater
    if lesser not in screening or greater not in screening:
        return
    if screening[lesser] > screening[greater]:
        raise InputError(
            f"{lesser} is {screening[lesser]:g} and {greater} only {screening[greater]:g}, but {ordering.reason}",
            code="impossible-state",
            remedy="correct one of them",
            subject=lesser,
        )
    if ordering.in_draws:
        highest = _extreme(lesser, screening, varied, 1 - _RAREST)
        lowest = _extreme(greater, screening, varied, _RAREST)
        if highest > lowest:
            raise InputError(
                f"the distributions let {lesser} reach {highest:.3g} and {greater} fall to {lowest:.3g}, but "
                f"{ordering.reason}",
                code="impossible-draws",
                remedy=f"set a max for {lesser} that is no higher than the min of {greater}",
                subject=lesser,
            )


def _extreme(name: str, screening: Mapping[str, float], varied: Sequence[VariedInput], end: float) -> float:
    value = screening[name]
    for distribution in (each.distribution for each in varied if each.name == name):
        value = float(distribution.quantile(end, value))
    return value
