"""Which study to run: how often the best call on a threshold is wrong, now and once an input is known."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fugunc.analysis import intervals
from fugunc.analysis.sampling import Points
from fugunc.analysis.tables import Row
from fugunc.models.declaration import Values
from fugunc.scenario.entries import UNCERTAINTY, VARIABILITY
from fugunc.scenario.scenario import Case, Varied

BINS = 128
_EVIDENCE = 2.0  # standard errors from even odds, for a bin to make its own call


def candidates(case: Case) -> list[Varied]:
    return [each for each in case.varied if each.entry.table == UNCERTAINTY or each.error_slot]


def count(case: Case, points: Points, values: Values, exceeding: Sequence[Any], shape: tuple[int, int]) -> Any:
    """By level, input, bin and replicate: the events, after a first level that counts all draws."""
    inputs, replicates = candidates(case), shape[0]
    counts = np.zeros((1 + len(exceeding), len(inputs), replicates * BINS), np.int32)
    events = [np.flatnonzero(exceeds) for exceeds in exceeding]
    for place, varied in enumerate(inputs if exceeding else ()):
        bins = (
            (_position(case, varied, points, values) * BINS).astype(int) + BINS * np.arange(replicates)[:, None]
        ).ravel()
        for level, chosen in enumerate([slice(None), *events]):
            counts[level, place] = np.bincount(bins[chosen], minlength=replicates * BINS)
    return counts.reshape(*counts.shape[:2], replicates, BINS).swapaxes(-1, -2)


def _position(case: Case, varied: Varied, points: Points, values: Values) -> Any:
    """Where each draw stands in the input's distribution, from 0 to 1."""
    upstream = [each for each in case.varied if each.name in case.plan.leading_to([varied.name])]
    by_site = any(each.entry.table == VARIABILITY for each in upstream)
    if varied.entry.posterior_file:
        value = points[varied.slot].quantiles(varied.distribution)
    elif len(upstream) > 1 and not by_site:
        value = values[varied.name]  # measuring a derived input also settles what it took from its parents
    else:
        return points[varied.error_slot or varied.slot].shares
    return (value.argsort(axis=-1, kind="stable").argsort(axis=-1) + 0.5) / value.shape[-1]


def rows(case: Case, levels: Sequence[tuple[str, float]], batches: Sequence[Any]) -> list[Row]:
    inputs = candidates(case)
    if not inputs or not levels:
        return []
    counts = np.concatenate(batches, axis=-1)
    draws, events = counts[0], counts[1:]
    per_replicate = draws[0, :, 0].sum()
    wrong = np.empty((*events.shape[:2], events.shape[-1]))
    # Choosing and scoring on the same draws would show a gain for an input with no effect.
    for chosen_on, scored_on in (
        (slice(0, None, 2), slice(1, None, 2)),
        (slice(1, None, 2), slice(0, None, 2)),
    ):
        calls = _calls(events[..., chosen_on].sum(axis=-1), draws[..., chosen_on].sum(axis=-1))[..., None]
        scored = events[..., scored_on]
        wrong[..., scored_on] = np.where(calls, draws[..., scored_on] - scored, scored).sum(axis=-2) / per_replicate
    chance = events[:, 0].sum(axis=(1, 2)) / draws[0].sum()
    after, half = wrong.mean(axis=-1), np.maximum(intervals.half_width(wrong), 1 / per_replicate)
    numbers = np.stack([after, np.maximum(after - half, 0), after + half], axis=-1).tolist()
    notes = [_note(case, varied) for varied in inputs]
    return [
        (name, threshold, varied.name, min(p, 1 - p), mean, note, low, high)
        for (name, threshold), p, by_input in zip(levels, chance.tolist(), numbers, strict=True)
        for varied, note, (mean, low, high) in zip(inputs, notes, by_input, strict=True)
    ]


def _calls(events: Any, draws: Any) -> Any:
    """Whether to call each bin exceeding. It follows the wider bin around it unless its own draws are clear."""
    lead = 2 * events - draws
    calls = lead.sum(axis=-1, keepdims=True) > 0
    while (bins := 2 * calls.shape[-1]) <= BINS:
        ahead, size = (each.reshape(*each.shape[:-1], bins, -1).sum(axis=-1) for each in (lead, draws))
        calls = np.where(ahead**2 > _EVIDENCE**2 * size, ahead > 0, calls.repeat(2, axis=-1))
    return calls


def _note(case: Case, varied: Varied) -> str:
    if varied.error_slot:
        return "once the median of its fitted distribution is known"
    both = sum(each.name == varied.name for each in case.varied) > 1
    return "once its central value is known; it still differs between sites" * both
