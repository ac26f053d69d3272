"""The average of several fits: the mixture of their distributions, by AICc weight."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from fugunc.distributions.fitting import Fit, ParameterError
from fugunc.distributions.lognormal_mixture import MixtureFit
from fugunc.distributions.marginals import Parametric
from fugunc.models.declaration import Array

AnyFit = Fit | MixtureFit
_TAIL_SCORES = np.linspace(-9, 0, 4501)  # standard normal scores, out to a probability of 1e-19


class Average:
    """The average of one fit is that fit."""

    family = "average"

    def __init__(self, fits: Sequence[AnyFit]) -> None:
        aicc = np.array([fit.aicc for fit in fits])
        support = np.exp(-(aicc - aicc.min()) / 2)
        self.fits = fits
        self.weights = support / support.sum()
        if len(fits) == 1:
            self.marginal = fits[0].marginal
        else:
            marginals = tuple(fit.marginal for fit in fits)
            self.marginal = Parametric(_Mixture(marginals, self.weights), ())

    @cached_property
    def error(self) -> ParameterError:
        """Every family's possible parameters in one list, so that one draw picks a family and its parameters."""
        errors = tuple(fit.error for fit in self.fits)
        if len(errors) == 1:
            return errors[0]
        sizes = [len(error.cumulative) for error in errors]
        which = np.repeat(np.arange(len(sizes)), sizes)
        place = np.concatenate([np.arange(size) for size in sizes])
        weights = np.concatenate([weight * error.weights for weight, error in zip(self.weights, errors, strict=True)])
        return ParameterError.of(_OneOf(errors), (which, place), weights)


@dataclass(frozen=True, eq=False)
class _Mixture:
    """A family with no parameters, whose distribution function is the weighted mean of its marginals'."""

    marginals: tuple[Parametric, ...]
    weights: Array

    def cdf(self, value: Any, parameters: tuple[Any, ...], above: bool) -> Any:
        total = 0
        for marginal, weight in zip(self.marginals, self.weights, strict=True):
            total = total + weight * marginal.cdf(value, above)
        return np.minimum(total, 1)  # only against round-off in the weights

    def quantile(self, probability: Any, parameters: tuple[Any, ...], from_above: bool) -> Any:
        score = scipy.special.ndtri(probability)
        return np.interp(-score if from_above else score, *self._table)

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Normal scores and their values. Solving for each draw instead would take many times as long."""
        tail = scipy.special.ndtr(_TAIL_SCORES)
        with np.errstate(all="ignore"):
            quantiles = []
            for marginal in self.marginals:
                quantiles += [marginal.quantile(tail), marginal.quantile(tail, from_above=True)]
            # With 0 in the table, a mixture that is truncated there gives no draw below it.
            values = np.unique(np.concatenate([[0.0], *quantiles]))
            below = self.cdf(values, (), above=False)
            above = self.cdf(values, (), above=True)
        scores = np.where(below < 0.5, scipy.special.ndtri(below), -scipy.special.ndtri(above))
        finite = np.isfinite(scores) & np.isfinite(values)
        return np.maximum.accumulate(scores[finite]), values[finite]


@dataclass(frozen=True, eq=False)
class _OneOf:
    """A family whose two parameters are which of the fits is meant, and a place among its possible parameters."""

    errors: tuple[ParameterError, ...]

    def cdf(self, value: Any, parameters: tuple[Any, ...], above: bool) -> Any:
        return self._by_family(Parametric.cdf, value, parameters, above)

    def quantile(self, probability: Any, parameters: tuple[Any, ...], from_above: bool) -> Any:
        return self._by_family(Parametric.quantile, probability, parameters, from_above)

    def _by_family(
        self, function: Callable[[Parametric, Any, bool], Any], given: Any, parameters: tuple[Any, ...], above: bool
    ) -> Array:
        given, which, place = np.broadcast_arrays(given, *parameters)
        found = np.empty(given.shape)
        for number, error in enumerate(self.errors):
            if (these := which == number).any():
                places = place[these]
                marginal = Parametric(error.family, tuple(values[places] for values in error.parameters))
                found[these] = function(marginal, given[these], above)
        return found
