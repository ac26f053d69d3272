"""Probability distributions as inverse CDFs, with truncation."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import scipy  # loads scipy.stats, which is slow, only on first use

from fugunc.distributions import closed_forms
from fugunc.errors import InputError
from fugunc.models.declaration import Array


class Family(Protocol):
    """A family's equations. The parameters may be arrays, with one value for each draw."""

    def quantile(self, probability: Any, parameters: tuple[Any, ...], from_above: bool) -> Any: ...

    def cdf(self, value: Any, parameters: tuple[Any, ...], above: bool) -> Any: ...


@dataclass(frozen=True)
class _OfScipy:
    name: str

    def quantile(self, probability: Any, parameters: tuple[Any, ...], from_above: bool) -> Any:
        family = getattr(scipy.stats, self.name)
        return (family.isf if from_above else family.ppf)(probability, *parameters)

    def cdf(self, value: Any, parameters: tuple[Any, ...], above: bool) -> Any:
        family = getattr(scipy.stats, self.name)
        return (family.sf if above else family.cdf)(value, *parameters)


@dataclass(frozen=True)
class Parametric:
    """A family with its parameters. Where two are equal, their draws' quantiles are worked out once."""

    family: str | Family  # a name in scipy.stats takes its shapes, location and scale
    parameters: tuple[Any, ...]
    of_logarithm: bool = False  # it describes log10 of the value

    def quantile(self, probability: Any, from_above: bool = False) -> Any:
        value = self._equations.quantile(probability, self.parameters, from_above)
        return 10**value if self.of_logarithm else value

    def cdf(self, value: Any, above: bool = False) -> Any:
        if self.of_logarithm:
            with np.errstate(divide="ignore"):
                value = np.log10(np.maximum(value, 0))
        return self._equations.cdf(value, self.parameters, above)

    @property
    def _equations(self) -> Family:
        if not isinstance(self.family, str):
            return self.family
        return closed_forms.BY_NAME.get(self.family) or _OfScipy(self.family)


@dataclass(frozen=True, eq=False)
class Resampled:
    """Each of the values, equally often."""

    values: Array

    def quantile(self, probability: Any, from_above: bool = False) -> Any:
        places = (np.asarray(1 - probability if from_above else probability) * len(self.values)).astype(np.intp)
        return self.values[np.minimum(places, len(self.values) - 1)]

    def cdf(self, value: Any, above: bool = False) -> Any:
        return np.mean(self.values > value if above else self.values < value)


@dataclass(frozen=True)
class Distribution:
    marginal: Parametric | Resampled
    relative: bool = False  # the marginal is of a factor on the centre
    low: float = -math.inf
    high: float = math.inf

    @property
    def truncated(self) -> bool:
        return self.low > -math.inf or self.high < math.inf

    def quantile(self, probability: Any, centre: Any = 1.0) -> Any:
        scale = centre if self.relative else 1.0
        if not self.truncated:
            return scale * self.marginal.quantile(probability)
        low, high = self.low / scale, self.high / scale
        start, end = self.marginal.cdf(low), self.marginal.cdf(high)
        value = self.marginal.quantile(start + probability * (end - start))
        kept = end - start
        far_out = start > 0.999
        if np.any(far_out):
            # Probabilities near 1 have lost their digits, so count from above.
            start, end = self.marginal.cdf(low, above=True), self.marginal.cdf(high, above=True)
            from_above = self.marginal.quantile(start + probability * (end - start), from_above=True)
            value = np.where(far_out, from_above, value)
            kept = np.where(far_out, start - end, kept)
        if not np.all(kept > 0):
            raise InputError(
                "for some draws nothing lies between min and max", code="empty-truncation", remedy="widen them"
            )
        return np.clip(scale * value, self.low, self.high)  # only against round-off

    def cdf(self, value: Any, centre: Any = 1.0) -> Any:
        scale = centre if self.relative else 1.0
        start, end = self.marginal.cdf(self.low / scale), self.marginal.cdf(self.high / scale)
        return (self.marginal.cdf(np.clip(value, self.low, self.high) / scale) - start) / (end - start)
