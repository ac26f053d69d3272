"""Which study to run: what knowing each uncertain input would be worth."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from fugunc.arrays import Counts, Flags
from fugunc.engine.goal import populations
from fugunc.engine.sampling import Points
from fugunc.estimators import value_of_information
from fugunc.estimators.value_of_information import MetAfter
from fugunc.models.declaration import Array, Values, reaches
from fugunc.results.rows import Learns, StudyRow, VerdictRow
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY
from fugunc.scenario.scenario import Case, VariedInput

MetByLevel = dict[tuple[str, float], Flags]  # for each of some equally likely sets of a fit's parameters


def candidates(case: Case) -> list[VariedInput]:
    uncertain = [each for each in case.varied if each.entry.table == UNCERTAINTY or each.error_slot]
    peaks = {each.slot for each in uncertain if not case.goes_with_its_peak(each)}
    return [each for each in uncertain if not (case.goes_with_its_peak(each) and each.slot in peaks)]


def count(case: Case, points: Points, values: Values, exceeding: Sequence[Flags]) -> Counts | None:
    inputs = candidates(case)
    if not inputs or not exceeding:
        return None
    return value_of_information.count([_position(case, each, points, values) for each in inputs], exceeding)


def _position(case: Case, varied: VariedInput, points: Points, values: Values) -> Array:
    """Where each draw stands in the input's distribution, from 0 to 1."""
    behind = case.plan.leading_to([varied.name])
    upstream = [each for each in case.varied if each.name in behind]
    if varied.entry.posterior_file:
        return value_of_information.positions(points[varied.slot].quantiles(varied.distribution))
    if len(upstream) > 1 and not any(each.entry.table == VARIABILITY for each in upstream):
        # Measuring a derived input also settles what it took from its parents.
        return value_of_information.positions(values[varied.name])
    return points[varied.error_slot or varied.slot].uniforms


def rows(
    case: Case, levels: Sequence[VerdictRow], counts: Counts, binned: MetAfter, fits: Mapping[str, MetByLevel]
) -> list[StudyRow]:
    """``binned`` is from the counts. For a fitted input, which it knows by the median alone, ``fits`` replaces it."""
    inputs = candidates(case)
    counted = np.array([row.counted for row in levels])
    met = binned.chance.copy()
    all_met = binned.where[counted].all(axis=0).mean(axis=-1)
    for place, varied in enumerate(inputs):
        if varied.name in fits:
            where = _with_the_other_levels(fits[varied.name], levels)
            met[:, place] = where.mean(axis=-1)
            all_met[place] = where[counted].all(axis=0).mean()
    if not counted.any():
        all_met[:] = math.nan

    now = value_of_information.wrong_now(counts).tolist()
    after = np.stack([*value_of_information.wrong_after(counts), met], axis=-1).tolist()
    learnt = [_learnt(case, varied) for varied in inputs]
    found = []
    for level, wrong_now, by_input in zip(levels, now, after, strict=True):
        for place, (wrong_after, low, high, p_met_after) in enumerate(by_input):
            learns, note = learnt[place]
            row = StudyRow(
                case=case.name,
                output=level.output,
                threshold=level.threshold,
                input=inputs[place].name,
                wrong_now=wrong_now,
                wrong_after=wrong_after,
                note=note,
                wrong_after_low=low,
                wrong_after_high=high,
                p_met_after=p_met_after,
                learns=learns.value,
                p_all_met_after=float(all_met[place]),
            )
            found.append(row)
    return found


def _with_the_other_levels(of_fit: MetByLevel, levels: Sequence[VerdictRow]) -> Flags:
    """By level and set of parameters. A level that does not rest on the fit stays as it is."""
    by_level = []
    for row in levels:
        met_now = np.array([reaches(row.p_met, row.needed)])
        by_level.append(of_fit.get((row.output, row.threshold), met_now))
    return np.stack(np.broadcast_arrays(*by_level))


def _learnt(case: Case, varied: VariedInput) -> tuple[Learns, str]:
    """What a study of the input settles, and a note where that is not all of it."""
    if varied.error_slot:
        note = "once the median of its fitted distribution is known; for p_met_after, its spread too"
        return Learns.FIT, note
    if sum(each.name == varied.name for each in case.varied) > 1:
        between = populations.between(case, varied)
        return Learns.CENTRAL_VALUE, f"once its central value is known; it still differs between {between}"
    return Learns.VALUE, ""
