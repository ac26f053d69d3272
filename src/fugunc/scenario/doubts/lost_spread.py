"""Spreads that do not reach the answer, as the model's graph shows them."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fugunc.messages.doubts import LOST_SPREAD, Doubt
from fugunc.messages.phrases import listed
from fugunc.messages.words import within
from fugunc.models.declaration import Step
from fugunc.scenario.entries.entry import VARIABILITY, Entry
from fugunc.scenario.scenario import Case
from fugunc.scenario.sections import Sections

_PROBABILITIES = np.linspace(0.025, 0.975, 9)  # at which a distribution is tried
_LEAST_RATIO = 1.05  # of the highest value to the lowest


class _Muted(NamedTuple):
    entry: Entry
    output: str  # that it would reach


def doubts(case: Case, sections: Sections) -> Iterator[Doubt]:
    judged = []
    for output in case.outputs:
        if any(sections.goal.counts(output, level) for level in sections.thresholds[output]):
            judged.append(output)
    # No spread can move the 0 of an untreated control.
    exposed = [output for output in judged if case.screening[output] != 0]
    main_output = [name for name in case.outputs if name == case.plan.model.main_output]

    yield from _muted_by_given_values(case, exposed if judged else main_output, sections)
    yield from _without_spread(case, [output for output in exposed if output not in case.moving])
    if sections.goal.share is not None:
        differing = case.plan.following(each.name for each in case.varied if each.entry.table == VARIABILITY)
        only_uncertain = [output for output in exposed if output in case.moving and output not in differing]
        yield from _without_variability(case, only_uncertain)


def _labels(case: Case, names: Collection[str]) -> str:
    quantities = case.plan.model.quantities
    return listed((within(quantities[name].label) for name in dict.fromkeys(names)), most=3)


def _without_spread(case: Case, outputs: Sequence[str]) -> Iterator[Doubt]:
    if not outputs:
        return
    cause = (
        f"Nothing that varies reaches the {_labels(case, outputs)}. The verdict there rests on single values, as if "
        "they were known exactly."
    )
    upstream = case.plan.leading_to(outputs)
    given = [name for name in case.given if name in upstream and case.plan.model.inputs[name].varies]
    remedy = "Give its inputs a distribution under [uncertainty] or [variability]."
    if given:
        remedy = f"Give {listed(given, 'or', most=6)} a distribution under [uncertainty] or [variability]."
    for output in outputs:
        yield Doubt(LOST_SPREAD, cause, remedy, subject=output)


def _without_variability(case: Case, outputs: Sequence[str]) -> Iterator[Doubt]:
    if not outputs:
        return
    cause = (
        "The goal is on a share of sites, years or species, but nothing that differs between them reaches the "
        f"{_labels(case, outputs)}. Every share then gives the same confidence, and a small one looks safer than it is."
    )
    remedy = "Say under [variability] what differs, or set a goal on a chance."
    for output in outputs:
        yield Doubt(LOST_SPREAD, cause, remedy, subject=output)


def _muted_by_given_values(case: Case, outputs: Sequence[str], sections: Sections) -> Iterator[Doubt]:
    """A value that is given, where the model could have computed it, cuts off the spreads of what it comes from."""
    plan = case.plan
    entries = None
    for given in plan.leading_to(outputs):
        if given not in plan.given or given not in plan.model.steps_giving:
            continue
        entries = entries or _distributions(case, sections)
        step = _step_passed_over(case, given, entries)
        if step is None:
            continue
        sources = _sources(case, step)
        muted = []
        for entry in entries:
            if entry.name in sources and not _has_such_a_spread(case, given, entry) and _moves(case, entry, step):
                muted += [_Muted(entry, output) for output in outputs if _is_lost(case, entry, given, output)]
        if muted:
            yield _muting_doubt(case, given, muted)


def _distributions(case: Case, sections: Sections) -> list[Entry]:
    """Those that the case draws, and those that it could draw if an output rested on them."""
    found = [each.entry.as_written for each in case.varied]
    drawn = {(each.entry.table, each.name) for each in case.varied}
    for slot, entry in sections.distributions.entries.items():
        has_a_centre = entry.name in case.plan or not (entry.relative or entry.around)
        if not entry.fixed and has_a_centre and (slot.table, slot.name) not in drawn:
            found.append(entry)
    # A Kd takes the distribution of Koc, whether or not there is a Koc.
    for name in case.given:
        stood_in_for = case.plan.model.inputs[name].stands_in_for
        if stood_in_for:
            found += [
                entry
                for entry in sections.distributions.entries.values()
                if entry.name == stood_in_for and entry.relative
            ]
    return list(dict.fromkeys(found))


def _step_passed_over(case: Case, given: str, entries: Sequence[Entry]) -> Step | None:
    """The equation that would give the input if it were not given, where the case has the means for one."""
    plan = case.plan
    at_hand = {entry.name for entry in entries if not entry.relative} | {plan.model.inputs[given].stands_in_for}
    for step in plan.candidates(given):
        if all(need in plan or need in at_hand for need in step.needs):
            return step
    return None


def _sources(case: Case, step: Step) -> set[str]:
    """All that the step rests on."""
    plan = case.plan
    upstream = {*step.needs, *plan.leading_to(need for need in step.needs if need in plan)}
    stood_in_for = {plan.model.inputs[name].stands_in_for for name in upstream if name in plan.given}
    return upstream | stood_in_for


def _moves(case: Case, entry: Entry, step: Step) -> bool:
    """False where the step is seen to move hardly at all, as pore water does with most Henry's constants."""
    plan = case.screening_plan
    can_be_tried = entry.name in plan and all(need in plan for need in step.needs) and len(step.gives) == 1
    if not can_be_tried or not entry.relative or entry.distribution is None:
        return True
    centre = plan.evaluate([entry.name], case.start)[entry.name]
    tried = entry.distribution.quantile(_PROBABILITIES, centre)
    values = plan.evaluate(step.needs, case.start, known={entry.name: tried})
    found = np.asarray(step.function(*(values[need] for need in step.needs)))
    return bool(found.max() > found.min() * _LEAST_RATIO)


def _has_such_a_spread(case: Case, given: str, entry: Entry) -> bool:
    """The given input takes this very distribution, or has one of the same kind in its place."""
    for each in case.varied:
        if each.name != given:
            continue
        same_kind = each.entry.table == entry.table and bool(each.entry.years) == bool(entry.years)
        if each.entry.as_written is entry or (same_kind and each.entry.name == given):
            return True
        if same_kind and case.plan.model.inputs[given].mean:  # it has the spread of its peak
            return True
    return False


def _is_lost(case: Case, entry: Entry, given: str, output: str) -> bool:
    """A property may reach the output by another route. An error in the load must reach it by every route."""
    upstream = case.plan.leading_to([output])
    if given not in upstream:
        return False
    if case.plan.model.inputs[entry.name].load:
        return True
    return not any(each.entry.as_written is entry and each.name in upstream for each in case.varied)


def _muting_doubt(case: Case, given: str, muted: Sequence[_Muted]) -> Doubt:
    names = list(dict.fromkeys(each.entry.name for each in muted))
    tables = listed(dict.fromkeys(f"[{each.entry.table}]" for each in muted))
    label = _labels(case, [given])
    cause = (
        f"The {label} is given, so it does not follow the spread of the {_labels(case, names)}. The range of the "
        f"{_labels(case, [each.output for each in muted])} leaves that out, and may be too narrow."
    )
    stood_in_for = case.plan.model.inputs[given].stands_in_for
    computed = f"Give {stood_in_for} in place of {given}" if stood_in_for else f"Remove {given} so that it is computed"
    return Doubt(LOST_SPREAD, cause, f"{computed}, or give {given} a spread of its own under {tables}.", subject=given)
