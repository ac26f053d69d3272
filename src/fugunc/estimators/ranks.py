"""The spread of ranks that are taken draw by draw."""

import numpy as np

from fugunc.estimators.percentiles import PERCENTILES
from fugunc.models.declaration import Array

_RANKED_AT_ONCE = 2**17


def ranks(values: Array) -> Array:
    """Along the last axis, from 1. Ties share the lower rank. It is several times as quick as SciPy's rankdata."""
    order = np.argsort(values)
    ordered, places = np.take_along_axis(values, order, -1), np.arange(1.0, values.shape[-1] + 1)
    found = np.broadcast_to(places, values.shape).copy()
    found[..., 1:][ordered[..., 1:] == ordered[..., :-1]] = 0
    np.put_along_axis(ordered, order, np.maximum.accumulate(found, axis=-1), -1)
    return ordered


def percentiles(values: Array) -> Array:
    """By case and percentile, from values by case and draw. They are overwritten, to spare the memory."""
    step = max(_RANKED_AT_ONCE // len(values), 1)
    for start in range(0, values.shape[1], step):
        values[:, start : start + step] = ranks(np.ascontiguousarray(values[:, start : start + step].T)).T
    values.sort()
    return values[:, np.ceil(PERCENTILES * values.shape[1]).astype(int) - 1]
