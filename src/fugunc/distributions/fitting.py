"""Maximum-likelihood fits to censored data, and the error of their parameters."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from fugunc import limits
from fugunc.arrays import Flags
from fugunc.distributions.marginals import Family, Parametric
from fugunc.errors import InputError
from fugunc.models.declaration import Array

FEWEST_VALUES, FEWEST_DISTINCT = 5, 3
IMPOSSIBLE = -1e300  # a log-likelihood that a search can still compare
_GRID_POINTS = 121
_NEGLIGIBLE = 10.0  # log-likelihood below the best, at the edge of the grid


def _gamma(location: Any, spread: Any) -> tuple[Any, ...]:
    shape = spread**-2
    return shape, 0.0, np.exp(location - scipy.special.digamma(shape))


# Family: its name in SciPy, and SciPy's parameters from a location and a spread. Except for the normal,
# both are on the logarithmic scale.
FAMILIES: dict[str, tuple[str, Callable[[Any, Any], tuple[Any, ...]]]] = {
    "lognormal": ("lognorm", lambda location, spread: (spread, 0.0, np.exp(location))),
    "loglogistic": ("fisk", lambda location, spread: (1 / spread, 0.0, np.exp(location))),
    "gamma": ("gamma", _gamma),
    "weibull": ("weibull_min", lambda location, spread: (1 / spread, 0.0, np.exp(location))),
    "normal": ("norm", lambda location, spread: (location, spread)),
    "loggumbel": ("invweibull", lambda location, spread: (1 / spread, 0.0, np.exp(location))),
}


@dataclass(frozen=True, eq=False)
class Censored:
    """Each value lies from ``low`` to ``high``. They are equal where it is exact, and an open end is infinite."""

    low: Array
    high: Array

    def __len__(self) -> int:
        return len(self.low)

    @property
    def exact(self) -> Flags:
        return np.equal(self.low, self.high)

    def require_positive(self, family: str) -> None:
        ends = np.concatenate([self.low, self.high])
        if ends[np.isfinite(ends)].min() <= 0:
            raise InputError(
                f"a {family} fit needs values above 0", code="not-positive", remedy="write a non-detect as <limit"
            )

    def log_likelihood(self, marginal: Parametric, log_density: Callable[..., Any]) -> Any:
        """The marginal's parameters end in an axis of length 1, along which the values are summed."""
        exact = self.exact
        with np.errstate(all="ignore"):
            total = log_density(self.low[exact], *marginal.parameters).sum(axis=-1)
            if not exact.all():
                low, high = self.low[~exact], self.high[~exact]
                from_below = marginal.cdf(high) - marginal.cdf(low)
                from_above = marginal.cdf(low, above=True) - marginal.cdf(high, above=True)
                total = total + np.log(np.maximum(from_below, from_above)).sum(axis=-1)
        return np.where(np.isfinite(total), total, IMPOSSIBLE)


@dataclass(frozen=True, eq=False)
class ParameterError:
    """Possible parameters, in the order of their median, with the cumulative probability of each."""

    family: str | Family
    parameters: tuple[Array, ...]
    cumulative: Array

    @classmethod
    def of(cls, family: str | Family, parameters: tuple[Any, ...], weights: Array) -> "ParameterError":
        order = np.argsort(Parametric(family, parameters).quantile(0.5), kind="stable")
        weights = weights[order]
        return cls(family, tuple(values[order] for values in parameters), np.cumsum(weights) / weights.sum())

    @property
    def weights(self) -> Array:
        return np.diff(self.cumulative, prepend=0)

    def at(self, probability: Array) -> tuple[Array, ...]:
        places = np.minimum(np.searchsorted(self.cumulative, probability), len(self.cumulative) - 1)
        return tuple(values[places] for values in self.parameters)

    def interval(self, probability: float) -> tuple[float, float]:
        """The 95% interval of the fitted distribution's quantile at ``probability``."""
        values = Parametric(self.family, self.parameters).quantile(probability)
        order = np.argsort(values)
        weights = self.weights[order]
        low, high = np.interp([0.025, 0.975], np.cumsum(weights) - weights / 2, values[order])
        return float(low), float(high)


class Fit:
    def __init__(self, family: str, data: Censored) -> None:
        self.family = family
        self.n = len(data)
        self._scipy_name, self._parameters = FAMILIES[family]
        self._data = data
        check(data)
        limits_seen = np.concatenate([data.low, data.high])
        limits_seen = limits_seen[np.isfinite(limits_seen)]
        if family != "normal":
            data.require_positive(family)
            limits_seen = np.log(limits_seen)
        # The search is in units of the data's own spread, so that it does not depend on their unit.
        self._origin = float(limits_seen.mean())
        self._unit = float(limits_seen.std())
        self._best = self._maximise()
        self.marginal = Parametric(self._scipy_name, tuple(map(float, self._at(*self._best))))
        self.log_likelihood = float(self._log_likelihood(*self._best))

    @property
    def aicc(self) -> float:
        return aicc(self.log_likelihood, 2, self.n)

    def _at(self, shift: Any, log_spread: Any) -> tuple[Any, ...]:
        return self._parameters(self._origin + self._unit * shift, self._unit * np.exp(log_spread))

    def _log_likelihood(self, shift: Any, log_spread: Any) -> Any:
        with np.errstate(all="ignore"):
            parameters = tuple(np.expand_dims(value, -1) for value in self._at(shift, log_spread))
        log_density = getattr(scipy.stats, self._scipy_name).logpdf
        return self._data.log_likelihood(Parametric(self._scipy_name, parameters), log_density)

    def _maximise(self) -> Array:
        coarse = np.meshgrid(np.linspace(-3, 3, 13), np.linspace(-3, 3, 13))
        point = np.array([axis.flat[self._log_likelihood(*coarse).argmax()] for axis in coarse])
        found = scipy.optimize.minimize(
            lambda trial: -float(self._log_likelihood(*trial)),
            point,
            method="Nelder-Mead",
            options={
                "xatol": 1e-8,
                "fatol": 1e-9,
                "initial_simplex": point + 0.3 * np.eye(3, 2),
                "maxiter": 2000,
            },
        )
        if not found.success or found.fun >= -IMPOSSIBLE:
            raise InputError(
                f"the {self.family} fit does not converge on these values",
                code="fit-failed",
                remedy="try another family",
            )
        return np.asarray(found.x)

    @cached_property
    def error(self) -> ParameterError:
        """The likelihood as a posterior, flat in the location and in the logarithm of the spread.

        For uncensored lognormal data this gives the exact interval from the non-central t distribution.
        """
        reach = np.full(2, 3 / math.sqrt(self.n))
        for _ in range(12):
            shift, log_spread, log_likelihood = self._grid(reach, 21)
            edges = np.array([log_likelihood[:, [0, -1]].max(), log_likelihood[[0, -1]].max()])
            too_narrow = edges > log_likelihood.max() - _NEGLIGIBLE
            if not too_narrow.any():
                break
            reach[too_narrow] *= 1.4
        shift, log_spread, log_likelihood = self._grid(reach, _GRID_POINTS)
        kept = log_likelihood > log_likelihood.max() - _NEGLIGIBLE
        parameters = np.broadcast_arrays(*self._at(shift[kept], log_spread[kept]))
        weights = np.exp(log_likelihood[kept] - log_likelihood.max())
        return ParameterError.of(self._scipy_name, tuple(parameters), weights)

    def _grid(self, reach: Array, points: int) -> tuple[Array, Array, Array]:
        across, up = np.meshgrid(*(np.linspace(-half, half, points) for half in reach))
        # The location is less sure where the spread is larger, so its steps grow with the spread.
        log_spread = self._best[1] + up
        shift = self._best[0] + across * np.exp(log_spread)
        rows = [self._log_likelihood(*row) for row in zip(shift, log_spread, strict=True)]
        return shift, log_spread, np.array(rows) + up


def aicc(log_likelihood: float, parameters: int, n: int) -> float:
    return -2 * log_likelihood + 2 * parameters + 2 * parameters * (parameters + 1) / (n - parameters - 1)


def check(data: Censored) -> None:
    if not FEWEST_VALUES <= len(data) <= limits.FIT_VALUES:
        raise InputError(
            f"a fit needs from {FEWEST_VALUES} to {limits.FIT_VALUES:,} values, and there are {len(data):,}",
            code="number-of-values",
            remedy='give more or fewer, or use dist = "empirical"',
        )
    distinct = {(low, high) for low, high in zip(data.low, data.high, strict=True) if math.isfinite(high - low)}
    if len(distinct) < FEWEST_DISTINCT:
        raise InputError(
            f"the values are identical or mostly censored: a fit needs {FEWEST_DISTINCT} different ones that are not "
            f"just limits, and there are {len(distinct)}",
            code="too-few-distinct-values",
            remedy="give more data, or state a distribution",
        )
