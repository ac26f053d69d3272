"""95% intervals from the spread between replicates, which are on the last axis."""

import math

import numpy as np
import scipy  # scipy.special loads on first use, and a process that only draws has none
from numpy.typing import ArrayLike

from fugunc.arrays import Counts
from fugunc.models.declaration import Array

FEW_EVENTS = 20


def half_width(estimates: Array) -> Array:
    replicates = estimates.shape[-1]
    student = float(scipy.special.stdtrit(replicates - 1, 0.975))
    with np.errstate(invalid="ignore", over="ignore"):
        return student / math.sqrt(replicates) * estimates.std(axis=-1, ddof=1)  # type: ignore[no-any-return]


def around(centre: Array, estimates: Array) -> tuple[Array, Array]:
    """On the logarithm where all the estimates are above 0, so that the interval stays so too."""
    positive = (estimates > 0).all(axis=-1)
    with np.errstate(all="ignore"):
        factor, half = np.exp(half_width(np.log(estimates))), half_width(estimates)
        return np.where(positive, centre / factor, centre - half), np.where(positive, centre * factor, centre + half)


def probability(events: Counts, draws: ArrayLike) -> tuple[Array, Array, Array]:
    """The estimate and its limits, from each replicate's count of events among its ``draws``."""
    draws = np.asarray(draws)
    count, total = events.sum(axis=-1), draws * events.shape[-1]
    estimate = count / total
    # Evenly spread points can give every replicate the same count.
    half = np.maximum(half_width(events / draws[..., None]), 1 / draws)
    low, high = np.maximum(estimate - half, 0), np.minimum(estimate + half, 1)
    few = np.minimum(count, total - count) < FEW_EVENTS
    if few.any():  # Clopper-Pearson
        low = np.where(few, np.where(count > 0, scipy.special.betaincinv(count, total - count + 1, 0.025), 0), low)
        high = np.where(
            few, np.where(count < total, scipy.special.betaincinv(count + 1, total - count, 0.975), 1), high
        )
    return estimate, low, high
