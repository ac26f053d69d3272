"""A sample's density and highest-density interval, from ArviZ."""

from dataclasses import dataclass

import numpy as np

from fugunc.distributions.posterior import import_arviz
from fugunc.models.declaration import Array

MASS = 0.9
_FEW_VALUES = 30
_POINTS = 256


@dataclass(frozen=True)
class Density:
    values: Array
    heights: Array  # the highest is 1
    interval: tuple[float, float]
    discrete: bool


def density(sample: Array, logarithmic: bool) -> Density:
    """With ``logarithmic``, both the density and the interval are those of log10 of the sample."""
    scaled = np.log10(sample) if logarithmic else sample
    # ArviZ 0.23 and 1 have different names for the probability.
    interval = np.asarray(import_arviz().hdi(scaled, MASS))
    values, counts = np.unique(scaled, return_counts=True)
    discrete = len(values) <= _FEW_VALUES
    if discrete:
        heights = counts.astype(float)
    else:
        values, heights = _kernel_density(scaled)
    if logarithmic:
        values = 10**values
        interval = 10**interval
    return Density(values, heights / heights.max(), (interval[0], interval[1]), discrete)


def _kernel_density(sample: Array) -> tuple[Array, Array]:
    # Silverman's bandwidth is 0 where the middle half of the draws are equal.
    lower_quartile, upper_quartile = np.quantile(sample, [0.25, 0.75])
    bandwidth = "silverman" if upper_quartile > lower_quartile else "scott"
    # ArviZ 1 returns the bandwidth too.
    values, heights, *_ = import_arviz().kde(sample, bw=bandwidth, grid_len=_POINTS)
    return np.asarray(values), np.asarray(heights)
