"""The columns of a scenario's unit hypercube. They are the same whatever the cases are."""

from collections.abc import Sequence

from fugunc.scenario.cases import assign_distributions
from fugunc.scenario.entries.entry import VARIABILITY, YEARS
from fugunc.scenario.scenario import Correlation, Slot
from fugunc.scenario.sections import Sections


def all_slots(sections: Sections, correlations: Sequence[Correlation]) -> tuple[Slot, ...]:
    """In the order of the model's inputs, and the years of a series last."""
    inputs = sections.model.inputs
    slots: set[Slot] = set()
    first_variable: dict[str, Slot] = {}  # of each posterior file, whose column takes that one's place
    for slot, entry in sorted(sections.distributions.entries.items()):
        if entry.fixed:
            continue
        if entry.posterior_file:
            first_variable.setdefault(entry.posterior_file, slot)
        for name in filter(None, (entry.name, inputs[entry.name].stands_in_for)):
            slots.update(filter(None, assign_distributions.slots_of(entry, name)))
    slots -= set(first_variable.values())
    for correlation in correlations:
        slots.update(correlation.slots)

    position = {name: number for number, name in enumerate(inputs)}
    for fingerprint, slot in first_variable.items():
        position[fingerprint] = position[slot.name]
    ordered = sorted(slots, key=lambda slot: (position[slot.name], slot))
    if sections.series.shared:
        ordered.append(Slot(VARIABILITY, YEARS))
    return tuple(ordered)
