"""The spread of ranks that are taken draw by draw."""

import numpy as np
from scipy.stats import rankdata

from fugunc.estimators.percentiles import PERCENTILES
from fugunc.models.declaration import Array

_RANKED_AT_ONCE = 2**20


def ranks(values: Array) -> Array:
    """Along the first axis, from 1. Ties share the lower rank."""
    return np.asarray(rankdata(values, "min", axis=0), float)


def percentiles(values: Array) -> Array:
    """By case and percentile, from values by case and draw. They are overwritten, to spare the memory."""
    step = max(_RANKED_AT_ONCE // len(values), 1)
    for start in range(0, values.shape[1], step):
        values[:, start : start + step] = ranks(values[:, start : start + step])
    return np.quantile(values, PERCENTILES, axis=1, method="inverted_cdf", overwrite_input=True).T  # type: ignore[no-any-return]
