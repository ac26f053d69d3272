"""Lets the cases of one chemical share the draws of its properties and toxicity."""

from collections.abc import Sequence
from dataclasses import replace

from fugunc.scenario.entries.correlations import joined
from fugunc.scenario.scenario import Case, Correlation, SharedDraws, Slot


def sharing_draws(cases: Sequence[Case], correlations: Sequence[Correlation]) -> list[Case]:
    """The first case to draw from a column keeps its draws, and later cases of the chemical borrow them."""
    # A correlation holds only among columns in one order, so a block is lent whole.
    block_of = {slot: block for block in joined(correlations) for slot in block}
    lenders: dict[str, dict[Slot, SharedDraws]] = {}
    found = []
    for case in cases:
        if not case.chemical:
            found.append(case)
            continue
        lent = lenders.setdefault(case.chemical.casefold(), {})
        found.append(replace(case, shared_draws={slot: lent[slot] for slot in case.slots if slot in lent}))
        for each in case.varied:
            if case.plan.model.inputs[each.name].of_chemical and not each.entry.paired_by:
                for slot in (member for drawn in each.slots for member in block_of.get(drawn, [drawn])):
                    lent.setdefault(slot, SharedDraws(case.name if slot in case.own_slots else None, tuple(case.slots)))
    return found
