"""The same distribution, narrower or wider."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from fugunc.distributions.marginals import Parametric, Resampled
from fugunc.distributions.percentile_curve import PercentileCurve
from fugunc.models.declaration import Array

_ARITHMETIC_FAMILIES = ("norm", "uniform", "triang", "beta")


def _stretch(value: ArrayLike, median: float, factor: float, geometric: bool) -> Array:
    value = np.asarray(value, float)
    with np.errstate(over="ignore"):
        if geometric:
            return np.asarray(median * (np.maximum(value, 0) / median) ** factor)
    return np.asarray(median + factor * (value - median))


@dataclass(frozen=True)
class Stretched:
    """A Family whose parameters are the median of ``marginal``, and the factor on each value's distance from it."""

    marginal: Parametric
    geometric: bool  # the distance is that of the logarithms

    def quantile(self, probability: ArrayLike, parameters: tuple[float, ...], from_above: bool) -> Array:
        median, factor = parameters
        return _stretch(self.marginal.quantile(probability, from_above), median, factor, self.geometric)

    def cdf(self, value: ArrayLike, parameters: tuple[float, ...], above: bool) -> Array:
        median, factor = parameters
        return np.asarray(self.marginal.cdf(_stretch(value, median, 1 / factor, self.geometric), above))


@lru_cache(maxsize=256)  # case after case has the same marginal
def rescaled(marginal: Parametric | Resampled, factor: float) -> Parametric | Resampled:
    """With ``factor`` times the width about the same median; on the log scale for a skewed one that stays above 0.

    >>> rescaled(Parametric("uniform", (4, 2)), 2).quantile(np.array([0, 1])).tolist()
    [3.0, 7.0]
    >>> rescaled(Parametric("loguniform", (1, 16)), 0.5).quantile(np.array([0, 1])).round(9).tolist()
    [2.0, 8.0]
    """
    if isinstance(marginal, Resampled):
        values = marginal.values
        return Resampled(_stretch(values, float(np.median(values)), factor, geometric=bool(values.min() > 0)))
    plain = Parametric(marginal.family, marginal.parameters)  # of log10, where the marginal is
    arithmetic = marginal.family in _ARITHMETIC_FAMILIES or isinstance(marginal.family, PercentileCurve)
    geometric = not arithmetic and bool(plain.cdf(0.0) == 0)
    return Parametric(Stretched(plain, geometric), (float(plain.quantile(0.5)), factor), marginal.of_logarithm)
