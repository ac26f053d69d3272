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
_TAIL_SCORES = np.linspace(-9, 0, 4501)  # standard normal scores, out to a share of 1e-19


class Average:
    """The average of one fit is that fit."""

    family = "average"

    def __init__(self, fits: Sequence[AnyFit]) -> None:
        aicc = np.array([fit.aicc for fit in fits])
        support = np.exp(-(aicc - aicc.min()) / 2)
        self.fits, self.weights = fits, support / support.sum()
        self.marginal = (
            Parametric(_Mixture(tuple(fit.marginal for fit in fits), self.weights), ())
            if len(fits) > 1
            else fits[0].marginal
        )

    @cached_property
    def error(self) -> ParameterError:
        """Every family's possible parameters in one list, so that one draw picks a family and its parameters."""
        errors = tuple(fit.error for fit in self.fits)
        if len(errors) == 1:
            return errors[0]
        sizes = [len(error.cumulative) for error in errors]
        which, place = np.repeat(np.arange(len(sizes)), sizes), np.concatenate([np.arange(size) for size in sizes])
        weights = np.concatenate([weight * error.weights for weight, error in zip(self.weights, errors, strict=True)])
        return ParameterError.of(_OneOf(errors), (which, place), weights)


@dataclass(frozen=True, eq=False)
class _Mixture:
    """A family with no parameters, whose share below a value is the weighted mean of its laws'."""

    marginals: tuple[Parametric, ...]
    weights: Array

    def cdf(self, value: Any, parameters: tuple[Any, ...], above: bool) -> Any:
        shares = (
            weight * marginal.cdf(value, above) for marginal, weight in zip(self.marginals, self.weights, strict=True)
        )
        return np.minimum(sum(shares), 1)  # only against round-off in the weights

    def quantile(self, share: Any, parameters: tuple[Any, ...], from_above: bool) -> Any:
        score = scipy.special.ndtri(share)
        return np.interp(-score if from_above else score, *self._table)

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Normal scores and their values. Solving for each draw instead would take many times as long."""
        tail = scipy.special.ndtr(_TAIL_SCORES)
        with np.errstate(all="ignore"):
            quantiles = [
                marginal.quantile(tail, from_above) for marginal in self.marginals for from_above in (False, True)
            ]
            # With 0 in the table, a mixture that is truncated there gives no draw below it.
            values = np.unique(np.concatenate([[0.0], *quantiles]))
            below, above = self.cdf(values, (), above=False), self.cdf(values, (), above=True)
        scores = np.where(below < 0.5, scipy.special.ndtri(below), -scipy.special.ndtri(above))
        finite = np.isfinite(scores) & np.isfinite(values)
        return np.maximum.accumulate(scores[finite]), values[finite]


@dataclass(frozen=True, eq=False)
class _OneOf:
    """A family whose two parameters are which of the fits is meant, and a place among its possible parameters."""

    errors: tuple[ParameterError, ...]

    def cdf(self, value: Any, parameters: tuple[Any, ...], above: bool) -> Any:
        return self._by_family(Parametric.cdf, value, parameters, above)

    def quantile(self, share: Any, parameters: tuple[Any, ...], from_above: bool) -> Any:
        return self._by_family(Parametric.quantile, share, parameters, from_above)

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
