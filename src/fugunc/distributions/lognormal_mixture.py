"""A mixture of two lognormals and its fit, with the start and the bounds of ssdtools' ``lnorm_lnorm``."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from fugunc.distributions import fitting
from fugunc.distributions.marginals import Parametric
from fugunc.errors import InputError
from fugunc.models.declaration import Array

_PARAMETERS = 5
_NARROWEST = 0.01  # of the data's spread; a part as narrow as this has collapsed onto a value
_PRIOR_SD = np.array([2.0, 1.0, 2.0, 1.0])  # of each part's shift and log spread
_ROUNDS = (*[2**11] * 8, *[2**15] * 8)  # points in each round of importance sampling
_ENOUGH = 2500  # effective points, at which it stops


@dataclass(frozen=True)
class TwoLognormals:
    """The parameters are the mean and sd of each part's natural logarithm, and the first part's proportion."""

    def cdf(self, value: Any, parameters: tuple[Any, ...], above: bool) -> Any:
        with np.errstate(divide="ignore"):
            logarithm = np.log(np.maximum(value, 0))
        mean1, sd1, mean2, sd2, first = parameters
        sign = -1 if above else 1
        return _mixture_cdf(sign * logarithm, sign * mean1, sd1, sign * mean2, sd2, first)

    def quantile(self, probability: Any, parameters: tuple[Any, ...], from_above: bool) -> Any:
        from scipy.optimize import elementwise

        mean1, sd1, mean2, sd2, first = parameters
        sign = -1 if from_above else 1
        score = scipy.special.ndtri(probability)
        mean1, mean2 = sign * mean1, sign * mean2
        one, other = mean1 + sd1 * score, mean2 + sd2 * score
        with np.errstate(invalid="ignore"):
            root = elementwise.find_root(
                lambda trial, wanted, *parts: _mixture_cdf(trial, *parts) - wanted,
                (np.minimum(one, other), np.maximum(one, other)),
                args=(probability, mean1, sd1, mean2, sd2, first),
                tolerances={"xatol": 1e-9},
            )
        # The parts' quantiles fail to bracket it only where they agree to round-off, as at a probability of 0 or 1.
        return np.exp(sign * np.where(root.success, root.x, one))[()]

    @staticmethod
    def log_density(value: Array, mean1: Any, sd1: Any, mean2: Any, sd2: Any, first: Any) -> Any:
        logarithm = np.log(value)
        one = np.log(first / sd1) - ((logarithm - mean1) / sd1) ** 2 / 2
        other = np.log((1 - first) / sd2) - ((logarithm - mean2) / sd2) ** 2 / 2
        return np.logaddexp(one, other) - logarithm - math.log(2 * math.pi) / 2


def _mixture_cdf(value: Any, mean1: Any, sd1: Any, mean2: Any, sd2: Any, first: Any) -> Any:
    return first * scipy.special.ndtr((value - mean1) / sd1) + (1 - first) * scipy.special.ndtr((value - mean2) / sd2)


class MixtureFit:
    """A point of the search is each part's shift and log spread, in units of the data's spread, and the proportion."""

    family = "lognormal-mixture"

    def __init__(self, data: fitting.Censored) -> None:
        self._data = data
        self.n = len(data)
        data.require_positive(self.family)
        if self.n < _PARAMETERS + 2:
            raise InputError(
                f"a {self.family} fit needs {_PARAMETERS + 2} values or more, and there are {self.n}",
                code="number-of-values",
                remedy="try another family",
            )
        ends = np.stack([data.low, data.high])
        logs = np.sort(np.nanmean(np.log(np.where(np.isfinite(ends), ends, np.nan)), axis=0))
        self._origin = float(logs.mean())
        self._unit = float(logs.std())
        self._least = max(min(3 / self.n, 0.5), 0.1)  # proportion of either part
        self._best = self._maximise((logs - self._origin) / self._unit)
        self.marginal = Parametric(TwoLognormals(), tuple(map(float, self._at(self._best))))
        self.log_likelihood = float(self._log_likelihood(self._best))
        self.aicc = fitting.aicc(self.log_likelihood, _PARAMETERS, self.n)

    def _at(self, points: Array) -> tuple[Array, ...]:
        shift1, log_spread1, shift2, log_spread2, first = points.T
        mean1 = self._origin + self._unit * shift1
        mean2 = self._origin + self._unit * shift2
        return mean1, self._unit * np.exp(log_spread1), mean2, self._unit * np.exp(log_spread2), first

    def _log_likelihood(self, points: Array) -> Any:
        with np.errstate(over="ignore"):
            parameters = tuple(np.expand_dims(value, -1) for value in self._at(points))
        return self._data.log_likelihood(Parametric(TwoLognormals(), parameters), TwoLognormals.log_density)

    def _maximise(self, ordered: Array) -> Array:
        """The maximum that is reached from the two halves of the data. The likelihood has no overall one."""
        start = []
        for half in np.split(ordered, [self.n // 2]):
            spread = max(half.std(ddof=1), _NARROWEST)
            start += [half.mean(), math.log(spread)]
        part = [(None, None), (math.log(_NARROWEST), None)]
        found = scipy.optimize.minimize(
            lambda trial: -float(self._log_likelihood(trial)) / self.n,
            [*start, 0.5],
            method="SLSQP",
            jac="3-point",
            bounds=[*part, *part, (self._least, 1 - self._least)],
            options={"ftol": 1e-13, "maxiter": 500},
        )
        if not found.success or self._log_likelihood(found.x) == fitting.IMPOSSIBLE:
            raise InputError(
                f"the {self.family} fit does not converge on these values",
                code="fit-failed",
                remedy="try another family",
            )
        if np.isclose(found.x[[1, 3]], math.log(_NARROWEST), atol=1e-3).any():
            raise InputError(
                f"one part of the {self.family} fit collapses onto a single value",
                code="fit-failed",
                remedy="try another family",
            )
        shift1, log_spread1, shift2, log_spread2, first = found.x
        if shift1 <= shift2:  # the first part is the lower
            return np.asarray(found.x)
        return np.array([shift2, log_spread2, shift1, log_spread1, 1 - first])

    @cached_property
    def error(self) -> fitting.ParameterError:
        """The posterior, by adaptive importance sampling. A flat prior would make it improper, so it has a weak one."""
        generator = np.random.default_rng(0)  # the same data give the same interval
        centre = np.append(self._best[:4], 0.0)
        scatter = np.diag([*[10 / self.n] * 4, 1.0])
        for size in _ROUNDS:
            proposal = scipy.stats.multivariate_t(centre, scatter, df=4, allow_singular=True)
            trials = proposal.rvs(size, random_state=generator)
            trials = trials[trials[:, 0] <= trials[:, 2]]  # the first part is the lower
            within = scipy.special.expit(trials[:, 4])  # the proportion's place between its bounds, a priori uniform
            points = np.column_stack([trials[:, :4], self._least + (1 - 2 * self._least) * within])
            log_prior = scipy.stats.logistic.logpdf(trials[:, 4]) - ((trials[:, :4] / _PRIOR_SD) ** 2).sum(axis=1) / 2
            log_likelihood = np.concatenate(
                [self._log_likelihood(some) for some in np.array_split(points, size // 256)]
            )
            log_weights = log_likelihood + log_prior - proposal.logpdf(trials)
            weights = scipy.special.softmax(log_weights)
            if 1 / (weights @ weights) >= _ENOUGH:
                break
            # The next proposal follows the weights, levelled at the top so that a few points cannot capture it.
            levelled = scipy.special.softmax(np.minimum(log_weights, np.sort(log_weights)[-30]))
            centre, scatter = levelled @ trials, np.cov(trials.T, aweights=levelled)
        kept = weights > 1e-9
        return fitting.ParameterError.of(TwoLognormals(), self._at(points[kept]), weights[kept])
