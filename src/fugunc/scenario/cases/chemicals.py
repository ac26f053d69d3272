"""Lets the cases of one chemical share the draws of its properties and toxicity."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from fugunc.scenario.entries.correlations import joined
from fugunc.scenario.scenario import Case, Correlation, SharedDraws, Slot


def sharing_draws(cases: Sequence[Case], correlations: Sequence[Correlation]) -> list[Case]:
    """The first case to draw from a column keeps its draws, and later cases of the chemical share them."""
    # A correlation holds only among columns in one order, so a block is shared whole.
    block_of: dict[Slot, Collection[Slot]] = {}
    for block in joined(correlations):
        block_of |= dict.fromkeys(block, block)
    by_chemical: dict[str, dict[Slot, SharedDraws]] = {}
    found = []
    for case in cases:
        if not case.chemical:
            found.append(case)
            continue
        earlier = by_chemical.setdefault(case.chemical.casefold(), {})
        found.append(replace(case, shared_draws={slot: earlier[slot] for slot in case.slots if slot in earlier}))
        for slot in _slots_of_chemical(case, block_of):
            order = case.name if slot in case.own_slots else None
            earlier.setdefault(slot, SharedDraws(order, tuple(case.slots)))
    return found


def _slots_of_chemical(case: Case, block_of: Mapping[Slot, Collection[Slot]]) -> Iterator[Slot]:
    for each in case.varied:
        if case.plan.model.inputs[each.name].of_chemical and not each.entry.paired_by:
            for slot in each.slots:
                yield from block_of.get(slot, [slot])
