"""How often the best call on a threshold is wrong, now and once an input is known."""

from collections.abc import Sequence

import numpy as np

from fugunc.arrays import Counts, Flags
from fugunc.estimators import intervals
from fugunc.estimators.batch_statistics import Estimates
from fugunc.models.declaration import Array

BINS = 128
_EVIDENCE = 2.0  # standard errors from even odds, for a bin to make its own call


def positions(values: Array) -> Array:
    """Where each draw stands in its replicate, from 0 to 1."""
    return (values.argsort(axis=-1, kind="stable").argsort(axis=-1) + 0.5) / values.shape[-1]  # type: ignore[no-any-return]


def count(inputs: Sequence[Array], exceeding: Sequence[Flags]) -> Counts:
    """By level, input, bin and replicate: the events, after a first level that counts all draws.

    ``inputs`` are positions from 0 to 1. They and ``exceeding`` are by replicate and draw.
    """
    replicates = len(inputs[0])
    counts = np.zeros((1 + len(exceeding), len(inputs), replicates * BINS), np.int32)
    events = [np.flatnonzero(exceeds) for exceeds in exceeding]
    for place, position in enumerate(inputs):
        bins = ((position * BINS).astype(int) + BINS * np.arange(replicates)[:, None]).ravel()
        for level, chosen in enumerate([bins, *(bins[each] for each in events)]):
            counts[level, place] = np.bincount(chosen, minlength=replicates * BINS)
    return counts.reshape(*counts.shape[:2], replicates, BINS).swapaxes(-1, -2)


def wrong_now(counts: Counts) -> Array:
    """By level."""
    chance = counts[1:, 0].sum(axis=(1, 2)) / counts[0, 0].sum()
    return np.minimum(chance, 1 - chance)  # type: ignore[no-any-return]


def wrong_after(counts: Counts) -> Estimates:
    """By level and input."""
    draws, events = counts[0], counts[1:]
    per_replicate = draws[0, :, 0].sum()
    wrong = np.empty((*events.shape[:2], events.shape[-1]))
    # Choosing and scoring on the same draws would show a gain for an input with no effect.
    even, odd = slice(0, None, 2), slice(1, None, 2)
    for chosen_on, scored_on in ((even, odd), (odd, even)):
        calls = _calls(events[..., chosen_on].sum(axis=-1), draws[..., chosen_on].sum(axis=-1))[..., None]
        scored = events[..., scored_on]
        wrong[..., scored_on] = np.where(calls, draws[..., scored_on] - scored, scored).sum(axis=-2) / per_replicate
    after, half = wrong.mean(axis=-1), np.maximum(intervals.half_width(wrong), 1 / per_replicate)
    return Estimates(after, np.maximum(after - half, 0), after + half)


def _calls(events: Counts, draws: Counts) -> Flags:
    """Whether to call each bin exceeding. It follows the wider bin around it unless its own draws are clear."""
    lead = 2 * events - draws
    calls: Flags = lead.sum(axis=-1, keepdims=True) > 0
    while (bins := 2 * calls.shape[-1]) <= BINS:
        ahead, size = (each.reshape(*each.shape[:-1], bins, -1).sum(axis=-1) for each in (lead, draws))
        calls = np.where(ahead**2 > _EVIDENCE**2 * size, ahead > 0, calls.repeat(2, axis=-1))
    return calls
