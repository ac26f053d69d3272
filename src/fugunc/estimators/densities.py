"""A sample's density and highest-density interval. Tests set both beside ArviZ's, which is too slow to load."""

from dataclasses import dataclass

import numpy as np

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
    scaled = np.sort(np.log10(sample) if logarithmic else sample)
    interval = _shortest_interval(scaled)
    values, counts = np.unique(scaled, return_counts=True)
    discrete = len(values) <= _FEW_VALUES
    values, heights = (values, counts.astype(float)) if discrete else _smoothed(scaled)
    if logarithmic:
        values, interval = 10**values, 10**interval
    return Density(values, heights / heights.max(), (interval[0], interval[1]), discrete)


def _shortest_interval(ordered: Array) -> Array:
    span = int(MASS * len(ordered))
    start = np.argmin(ordered[span:] - ordered[: len(ordered) - span])
    return ordered[[start, start + span]]


def _smoothed(ordered: Array) -> tuple[Array, Array]:
    """A Gaussian kernel of Silverman's width, reflected at the sample's ends so that a bound stays sharp."""
    counts, edges = np.histogram(ordered, _POINTS)
    centres = (edges[:-1] + edges[1:]) / 2
    low, high = np.quantile(ordered, [0.25, 0.75])
    width = 0.9 * min(ordered.std(), (high - low) / 1.34 or np.inf) * len(ordered) ** -0.2
    places = np.concatenate([centres, 2 * edges[0] - centres, 2 * edges[-1] - centres])
    return centres, np.exp(-(((centres[:, None] - places) / width) ** 2) / 2) @ np.tile(counts, 3)
