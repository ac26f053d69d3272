"""A rate that some levels follow, beside a given concentration that other levels follow."""

from collections.abc import Iterator, Mapping, Sequence

from fugunc.messages.doubts import CONTRADICTION, Doubt
from fugunc.messages.phrases import listed
from fugunc.messages.words import within
from fugunc.scenario.scenario import Case


def doubts(case: Case, thresholds: Mapping[str, Sequence[float]]) -> Iterator[Doubt]:
    inputs = case.plan.model.inputs
    concentrations = [name for name in case.given if inputs[name].load == "measured"]
    rates = [name for name in case.given if inputs[name].load == "applied"]
    if not rates or not concentrations:
        return
    behind_levels = case.screening_plan.leading_to(name for name in case.outputs if thresholds[name])
    rate = next((name for name in rates if name in behind_levels), None)
    held = [name for name in concentrations if name in behind_levels]
    if rate is None or not held:
        return
    label = within(inputs[rate].label)
    held_labels = listed(f"the {within(inputs[name].label)}" for name in held)
    cause = (
        f"Part of the exposure follows the {label}, and part rests on what was given for {held_labels}, which does "
        f"not. The verdict holds only if both describe the same use, and it says nothing of a higher {label}."
    )
    remedy = f"Give either {rate} or the concentrations, and not both. If they are for the same use, confirm this."
    yield Doubt(CONTRADICTION, cause, remedy, rate)
