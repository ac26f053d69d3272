"""The chance that at least one of a case's counted levels is reached."""

from collections.abc import Sequence

import numpy as np

from fugunc.arrays import Counts, Flags
from fugunc.engine.analyses.output_tables import OutputTables
from fugunc.engine.simulation import levels
from fugunc.estimators import intervals
from fugunc.models.declaration import reaches
from fugunc.scenario.scenario import Case, Scenario


def count_any(scenario: Scenario, case: Case, exceeding: Sequence[Flags], shape: tuple[int, int]) -> Counts:
    """For each replicate of a batch, the draws that reach a counted level. ``exceeding`` is by level."""
    reached = np.zeros(shape, bool)
    for (output, threshold), exceeds in zip(levels(case, scenario.thresholds), exceeding, strict=True):
        if scenario.goal.counts(output, threshold):
            reached |= exceeds
    return np.asarray(np.count_nonzero(reached, axis=-1))


def chance_of_any(scenario: Scenario, outputs: OutputTables, batches: Sequence[Counts]) -> list[float]:
    """With the limits of its 95% interval, which has no width where the chance needs no draws."""
    reached_by_year = np.zeros(max(len(outputs.case.years), 1), bool)
    needs_draws = False
    for output, threshold in outputs.levels:
        if not scenario.goal.counts(output, threshold):
            continue
        if output in outputs.counted:
            reached_by_year |= reaches(outputs.counted[output], threshold)
        elif outputs.is_exact(output):
            reached_by_year |= reaches(outputs.screening[output], threshold)
        else:
            needs_draws = True
    if reached_by_year.all() or not needs_draws:
        return [float(reached_by_year.mean())] * 3
    return [float(each) for each in intervals.probability(np.concatenate(batches), outputs.layout.draws)]
