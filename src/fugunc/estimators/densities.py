"""A sample's density and highest-density interval, by ArviZ."""

from dataclasses import dataclass

import numpy as np

from fugunc.distributions.posterior import import_arviz
from fugunc.models.declaration import Array

MASS = 0.9
_FEW_VALUES = 30


@dataclass(frozen=True)
class Density:
    values: Array
    heights: Array  # the highest is 1
    interval: tuple[float, float]
    discrete: bool


def density(sample: Array, logarithmic: bool) -> Density:
    arviz = import_arviz()
    scaled = np.log10(sample) if logarithmic else sample
    interval = np.asarray(arviz.hdi(scaled, MASS))  # positional: the two versions name it differently
    values, heights = np.unique(scaled, return_counts=True)
    discrete = len(values) <= _FEW_VALUES
    if not discrete:
        centre, spread = scaled.mean(), scaled.std()
        values, heights = arviz.kde((scaled - centre) / spread, bw="silverman")[:2]
        values = centre + spread * np.asarray(values)
    if logarithmic:
        values, interval = 10**values, 10**interval
    return Density(values, np.asarray(heights) / np.max(heights), (interval[0], interval[1]), discrete)
