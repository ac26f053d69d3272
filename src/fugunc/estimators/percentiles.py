"""Percentiles of sorted draws, and whether draws differ at all."""

import numpy as np
from numpy.typing import ArrayLike

from fugunc.arrays import Flags
from fugunc.models.declaration import Array

PERCENTILES = np.array([0.05, 0.5, 0.95])
_TAIL = np.array([0.001, 0.002, 0.005])
CURVE = np.concatenate([_TAIL, np.arange(1, 100) / 100, 1 - _TAIL[::-1]])
_ROUND_OFF = 1e-10  # of an output: a spread below it is no spread


def quantiles(ordered: Array, shares: Array = PERCENTILES) -> Array:
    """As numpy.quantile, of values sorted along the last axis."""
    place = shares * (ordered.shape[-1] - 1)
    below = place.astype(int)
    lower, upper = ordered[..., below], ordered[..., np.minimum(below + 1, ordered.shape[-1] - 1)]
    with np.errstate(invalid="ignore"):
        return lower + (upper - lower) * (place - below)  # type: ignore[no-any-return]


def is_constant(lowest: ArrayLike, highest: ArrayLike) -> Flags:
    with np.errstate(invalid="ignore"):
        return np.less_equal(np.subtract(highest, lowest), _ROUND_OFF * np.maximum(np.abs(lowest), np.abs(highest)))
