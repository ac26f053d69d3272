"""Which study to run: what knowing each uncertain input would be worth."""

from collections.abc import Sequence

import numpy as np

from fugunc.arrays import Counts, Flags
from fugunc.engine.goal import populations
from fugunc.engine.sampling import Points
from fugunc.estimators import value_of_information
from fugunc.models.declaration import Array, Values
from fugunc.results.rows import StudyRow
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY
from fugunc.scenario.scenario import Case, VariedInput


def candidates(case: Case) -> list[VariedInput]:
    uncertain = [each for each in case.varied if each.entry.table == UNCERTAINTY or each.error_slot]
    peaks = {each.slot for each in uncertain if not case.goes_with_its_peak(each)}
    return [each for each in uncertain if not (case.goes_with_its_peak(each) and each.slot in peaks)]


def count(case: Case, points: Points, values: Values, exceeding: Sequence[Flags]) -> Counts | None:
    if not candidates(case) or not exceeding:
        return None
    return value_of_information.count([_position(case, each, points, values) for each in candidates(case)], exceeding)


def _position(case: Case, varied: VariedInput, points: Points, values: Values) -> Array:
    """Where each draw stands in the input's distribution, from 0 to 1."""
    upstream = [each for each in case.varied if each.name in case.plan.leading_to([varied.name])]
    if varied.entry.posterior_file:
        return value_of_information.positions(points[varied.slot].quantiles(varied.distribution))
    if len(upstream) > 1 and not any(each.entry.table == VARIABILITY for each in upstream):
        # Measuring a derived input also settles what it took from its parents.
        return value_of_information.positions(values[varied.name])
    return points[varied.error_slot or varied.slot].uniforms


def rows(case: Case, levels: Sequence[tuple[str, float]], counts: Counts, met_after: Array) -> list[StudyRow]:
    now = value_of_information.wrong_now(counts).tolist()
    after = np.stack([*value_of_information.wrong_after(counts), met_after], axis=-1).tolist()
    inputs = [(varied.name, *_learnt(case, varied)) for varied in candidates(case)]
    return [
        StudyRow(case.name, output, threshold, name, wrong_now, wrong_after, note, low, high, met, learns)
        for (output, threshold), wrong_now, by_input in zip(levels, now, after, strict=True)
        for (name, learns, note), (wrong_after, low, high, met) in zip(inputs, by_input, strict=True)
    ]


def _learnt(case: Case, varied: VariedInput) -> tuple[str, str]:
    """What a study of the input settles, and a note where that is not all of it."""
    if varied.error_slot:
        return "the median of its fitted distribution", "once the median of its fitted distribution is known"
    if sum(each.name == varied.name for each in case.varied) > 1:
        between = populations.between(case, varied)
        return "its central value", f"once its central value is known; it still differs between {between}"
    return "it", ""
