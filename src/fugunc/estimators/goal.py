"""Whether a goal is met, and the value that an output must stay below for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fugunc.estimators import intervals
from fugunc.models.declaration import Array, reaches

MET, NOT_MET, TOO_CLOSE, NOT_ASSESSED = "met", "not met", "too close", "not assessed"


def verdict(low: float, high: float, needed: float) -> str:
    """From the interval of p_met, which has no width where that is exact."""
    if low < high and low <= needed <= high:
        return TOO_CLOSE
    return MET if reaches(low, needed) else NOT_MET


def covering(values: Array, share: float) -> Array:
    """The least of the values, along the last axis, with at least ``share`` of them at or below it."""
    count = values.shape[-1]
    place = min(max(math.ceil(share * count - 1e-9), 1), count) - 1
    return np.partition(values, place, axis=-1)[..., place]


def interpolated(values: Array, share: float) -> Array:
    """The value that ``share`` of a population stays within, from a sample of it along the last axis.

    Each value stands for the middle of its part of the sample (Hazen's plotting position). The nearest one would
    stand for another share: the 5th highest of 1,024 for 0.44%, where 0.4% is asked.
    """
    count = values.shape[-1]
    position = min(max(share * count - 0.5, 0), count - 1)
    place = math.ceil(position)
    parted = np.partition(values, place, axis=-1)
    above = parted[..., place]
    if place == position:
        return above
    below = parted[..., :place].max(axis=-1)
    with np.errstate(invalid="ignore"):
        return np.where(np.isfinite(above), above - (place - position) * (above - below), above)


@dataclass(frozen=True)
class CriticalValue:
    """Of one batch: the value that the needed share of the draws stays within."""

    pooled: float
    by_replicate: Array  # for one draw more, as a chance's interval is at least that wide

    @classmethod
    def of(cls, values: Array, needed: float) -> "CriticalValue":
        """``values`` are by replicate and draw."""
        return cls(float(covering(values.ravel(), needed)), covering(values, needed + 1 / values.shape[-1]))


def critical_value(batches: Sequence[CriticalValue]) -> tuple[float, float]:
    """The estimate, and a value that the true one is unlikely to be above."""
    value = float(np.average([each.pooled for each in batches], weights=[len(each.by_replicate) for each in batches]))
    replicates = np.concatenate([each.by_replicate for each in batches])
    return value, max(value, float(intervals.around(np.asarray(replicates.mean()), replicates)[1]))
