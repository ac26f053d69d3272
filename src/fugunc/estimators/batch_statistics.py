"""Means, percentiles and chances of exceeding: counted batch by batch, and then pooled with their intervals."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fugunc.arrays import Counts, Flags
from fugunc.estimators import intervals, means
from fugunc.estimators.means import Tails
from fugunc.estimators.percentiles import is_constant, quantiles
from fugunc.models.declaration import Array, reaches


class Estimates(NamedTuple):
    value: Array
    low: Array
    high: Array


@dataclass
class Batch:
    """The first axis is the output, or the output and threshold; the last is the replicate."""

    extremes: Array  # lowest and highest; not finite where the output is undefined in some draw
    means: Array
    below_screening: Array
    quantiles: Array
    pooled_quantiles: Array  # of the whole batch
    events: Counts  # among each of the prefixes
    tails: Tails


def of_batch(
    outputs: Sequence[Array],
    screening: Sequence[float],
    exceeding: Sequence[Flags],
    prefixes: Sequence[int],
    shares: Array,
) -> Batch:
    """The arrays are by replicate and draw. Events are counted among the first ``prefixes`` draws of each."""
    replicates, draws = outputs[0].shape
    found, ends = [], []
    for values, centre in zip(outputs, screening, strict=True):
        ordered, pooled = np.sort(values, axis=-1), np.sort(values, axis=None)
        # Draws that equal the screening value count half.
        at_or_above = np.count_nonzero(reaches(ordered, centre), axis=-1)
        at_or_below = np.count_nonzero(ordered <= centre + 1e-12 * abs(centre), axis=-1)
        below = (draws - at_or_above + at_or_below) / (2 * draws)
        found.append(
            (pooled[[0, -1]], values.mean(axis=-1), below, quantiles(ordered, shares).T, quantiles(pooled, shares))
        )
        ends.append(means.ends(pooled))
    starts = [0, *prefixes[:-1]]
    events = np.zeros((len(exceeding), len(starts), replicates), int)
    for place, exceeds in enumerate(exceeding):
        events[place] = np.add.reduceat(exceeds, starts, axis=-1, dtype=np.int32).cumsum(axis=-1).T
    extremes, averages, below_screening, by_replicate, of_all = map(np.array, zip(*found, strict=True))
    tails = means.tails(replicates * draws, *map(np.array, zip(*ends, strict=True)))
    return Batch(extremes, averages, below_screening, by_replicate, of_all, events, tails)


class Pooled:
    """All the batches together. Each estimate is by output, and NaN where that is undefined."""

    def __init__(self, batches: Sequence[Batch], prefixes: Sequence[int]) -> None:
        self._batches, self._prefixes = batches, prefixes
        extremes = np.concatenate([each.extremes for each in batches], axis=-1)
        self.defined = np.isfinite(extremes).all(axis=-1)
        self.constant = is_constant(extremes.min(axis=-1), extremes.max(axis=-1))
        self._tails = [each.tails for each in batches]
        self._tail_index = means.tail_index(self._tails)
        self.heavy_tailed = means.too_heavy(self._tail_index)

    @cached_property
    def quantiles(self) -> Estimates:
        """By output and share."""
        replicates = [each.means.shape[-1] for each in self._batches]
        pooled = np.asarray(
            sum(n / sum(replicates) * each.pooled_quantiles for n, each in zip(replicates, self._batches, strict=True))
        )
        found = (pooled, *intervals.around(pooled, np.concatenate([each.quantiles for each in self._batches], axis=-1)))
        return Estimates(*np.where(self.defined[:, None], found, np.nan))

    def means(self) -> Estimates:
        """The limits do not hold for an output that is `heavy_tailed`."""
        averages = np.concatenate([each.means for each in self._batches], axis=-1)
        found = (averages.mean(axis=-1), *means.limits(averages, self._tails, self._tail_index))
        return Estimates(*np.where(self.defined, found, np.nan))

    def screening_percentiles(self) -> Estimates:
        below = np.concatenate([each.below_screening for each in self._batches], axis=-1)
        share, half = below.mean(axis=-1), np.maximum(intervals.half_width(below), 1 / self._prefixes[-1])
        found = 100 * np.stack([share, np.maximum(share - half, 0), np.minimum(share + half, 1)])
        return Estimates(*np.where(self.constant | ~self.defined, np.nan, found))

    def probabilities(self) -> Estimates:
        """By level and prefix."""
        events = np.concatenate([each.events for each in self._batches], axis=-1)
        return Estimates(*intervals.probability(events, self._prefixes))
