"""The interval of a mean, with an allowance for what the draws show too seldom or not at all.

With evenly spread points, a replicate's error comes mostly from its outermost draws and from steps. It is skewed, and
replicates that all miss the rare side agree with each other, so Student's t alone falls short.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fugunc.arrays import Flags
from fugunc.estimators import intervals
from fugunc.models.declaration import Array

_HEAVY = 0.7  # the tail index above which the draws cannot bound a mean
_LEVELLED = 0.2  # an index below it among the outermost draws shows a tail that ends, however far out
_OUTERMOST = 32  # draws
_AGREEING = 8  # the fewest draws beyond a step on which all replicates can agree
_MISSED = -math.log(0.05)  # what is expected this many times in a run is missed by 5% of runs


class Tails(NamedTuple):
    """Of one batch, by output and then by side: lower, upper. Distances are from the median."""

    draws: int
    hill: Array  # the tail index: distance grows as chance ** -hill
    outer_hill: Array  # of the outermost draws alone
    distance: Array  # at which the outermost draws begin
    step: Array  # the widest gap between neighbouring draws that can hide an error on this side


def ends(ordered: Array) -> tuple[Array, Array]:
    """For each side of sorted draws: the distances of those in its tail, the furthest first, and its widest gap."""
    size = min(len(ordered) // 4, int(3 * math.sqrt(len(ordered)))) + 1
    with np.errstate(invalid="ignore", over="ignore"):
        gaps = ordered[1:] - ordered[:-1]
        distances = np.abs(np.array([ordered[:size], ordered[: -size - 1 : -1]]) - ordered[len(ordered) // 2])
    edge = _AGREEING - 1
    return distances, np.maximum([gaps[:edge].max(), gaps[-edge:].max()], gaps[edge:-edge].max())


def tails(draws: int, distances: Array, steps: Array) -> Tails:
    """From the `ends` of each output."""
    outer = distances[..., : _OUTERMOST + 1]
    return Tails(draws, _hill(distances), _hill(outer), outer[..., -1].copy(), steps)


def _hill(distances: Array) -> Array:
    """Hill's estimator; 0 where the tail begins at the median, as that is a step and no tail."""
    with np.errstate(all="ignore"):
        index = np.log(distances[..., :-1] / distances[..., -1:]).mean(axis=-1)
    return np.where(distances[..., -1] > 0, index, 0)


def tail_index(batches: Sequence[Tails]) -> Array:
    """Of all the batches, by output and side."""
    draws = [each.draws for each in batches]
    whole = np.average([each.hill for each in batches], axis=0, weights=draws)
    outer = np.average([each.outer_hill for each in batches], axis=0, weights=draws)
    return np.where(outer > _LEVELLED, whole, outer)


def too_heavy(index: Array) -> Flags:
    """By output. It rests on the whole tail, not the few draws that move the mean, so seeds agree on it."""
    return np.asarray(index.max(axis=-1) > _HEAVY)


def limits(replicate_means: Array, batches: Sequence[Tails], index: Array) -> tuple[Array, Array]:
    """Student's t, widened on each side by what a tail holds beyond the draws, or by what a step can hide."""
    draws = [each.draws for each in batches]
    total = sum(draws)
    index = np.minimum(index, _HEAVY)
    with np.errstate(invalid="ignore", over="ignore"):
        # A Pareto tail's distance at a chance of 1 / total, and its mean excess over that.
        reach = [each.distance * (_OUTERMOST * total / each.draws) ** index for each in batches]
        excess = np.average(reach, axis=0, weights=draws) * index / (1 - index)
        allowance = np.maximum(excess, _MISSED * np.max([each.step for each in batches], axis=0)) / total
        low, high = intervals.around(replicate_means.mean(axis=-1), replicate_means)
        low, high = low - allowance[..., 0], high + allowance[..., 1]
    return np.where((replicate_means >= 0).all(axis=-1), np.maximum(low, 0), low), high


def has_rare_outliers(values: Array, draws: int) -> bool:
    """Whether resampled values have some that a run may well miss, and that lie far from those that it will see.

    Far is beyond a gap of twice the spread of the outermost values that are seen; in orders, if all are above 0.

    >>> has_rare_outliers(np.array([1.0] * 9999 + [2]), 1024), has_rare_outliers(np.arange(1e4), 1024)
    (True, False)
    """
    rare = int(_MISSED * len(values) / draws)
    if not rare:
        return False
    ordered = np.sort(values)
    if ordered[0] > 0:
        ordered = np.log(ordered)
    outermost = _OUTERMOST * len(values) // draws
    return any(
        np.diff(side[: rare + 1]).max() > 2 * (side[outermost] - side[rare]) for side in (ordered, -ordered[::-1])
    )
