"""Gives each case its doubts, and the reasons with which the scenario confirms them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fugunc.messages.doubts import Doubt, settled
from fugunc.scenario.checks.case_facts import facts_of
from fugunc.scenario.doubts import borrowed_values, calibration_conflicts, lost_spread, rate_beside_concentration
from fugunc.scenario.doubts.implausible_values import implausible_values
from fugunc.scenario.scenario import Case
from fugunc.scenario.sections import Sections


def with_doubts(cases: Sequence[Case], sections: Sections, from_reading: Sequence[Doubt]) -> list[Case]:
    """A doubt about a file, ``from_reading``, holds for every case."""
    written = {case.name: case for case in sections.cases if not case.problems}
    several_chemicals = borrowed_values.has_several_chemicals(sections)
    found = []
    for case in cases:
        doubts = [
            *from_reading,
            *implausible_values(case),
            *case.doubts,  # from its row of a table, and from its means
            *_of_the_model(case),
            *calibration_conflicts.doubts(case),
            *rate_beside_concentration.doubts(case, sections.thresholds),
        ]
        if several_chemicals:
            doubts += borrowed_values.doubts(case, written[case.name], sections)
        doubts += lost_spread.doubts(case, sections)
        found.append(replace(case, doubts=settled(doubts, case.name, sections.confirmations)))
    return found


def _of_the_model(case: Case) -> Iterator[Doubt]:
    facts = facts_of(case)
    for check in case.plan.model.doubts:
        yield from check(facts)
