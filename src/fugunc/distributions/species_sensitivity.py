"""A distribution that was fitted to one toxicity value for each species, and its HC5."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from fugunc.distributions.averaging import Average
from fugunc.models.declaration import Array

HC5_SHARE = 0.05
_CURVE_SCORES = np.linspace(-3.5, 3.5, 71)  # standard normal scores, so that the tails have their share of the points


@dataclass(frozen=True)
class SpeciesValue:
    species: str  # empty where the data name none
    group: str
    low: float  # the same as high where it is exact; an open end is infinite
    high: float

    @property
    def sign(self) -> str:
        if math.isinf(self.low):
            return "<"
        return ">" if math.isinf(self.high) else ""

    @property
    def is_range(self) -> bool:
        return not self.sign and self.low < self.high

    @property
    def position(self) -> float:
        """By which it is ranked and drawn: the value, its limit, or the middle of its range."""
        if self.sign:
            return self.high if self.sign == "<" else self.low
        return self.low / 2 + self.high / 2


@dataclass(frozen=True, eq=False)
class SpeciesSensitivity:
    values: list[SpeciesValue]  # the lowest first
    unit: str
    family: str
    hc5: float
    hc5_low: float  # of its 95% interval
    hc5_high: float
    curve_shares: Array
    curve_values: Array  # the fitted quantile at each share

    @property
    def is_named(self) -> bool:
        return any(each.species for each in self.values)


@dataclass(frozen=True, eq=False)
class SpeciesFit:
    """A fit with the species that it was fitted to."""

    fit: Average
    values: Sequence[SpeciesValue]  # as they were fitted
    unit: str
    of_logarithm: bool = False

    def sensitivity(self) -> SpeciesSensitivity:
        """The interval takes a while, so this is left until a run asks for it."""
        fit = self.fit
        values = []
        for each in self.values:
            low, high = (self._natural(end) if math.isfinite(end) else end for end in (each.low, each.high))
            values.append(SpeciesValue(each.species, each.group, low, high))
        hc5_low, hc5_high = fit.error.interval(HC5_SHARE)
        shares = scipy.special.ndtr(_CURVE_SCORES)
        quantiles = fit.marginal.quantile(shares)
        return SpeciesSensitivity(
            values=sorted(values, key=lambda each: (each.position, each.high, each.low)),
            unit=self.unit,
            family=fit.fits[0].family if len(fit.fits) == 1 else fit.family,
            hc5=self._natural(float(fit.marginal.quantile(HC5_SHARE))),
            hc5_low=self._natural(hc5_low),
            hc5_high=self._natural(hc5_high),
            curve_shares=shares,
            curve_values=10.0**quantiles if self.of_logarithm else quantiles,
        )

    def _natural(self, value: float) -> float:
        return float(10.0**value) if self.of_logarithm else value
