"""A distribution that passes through given percentiles, for errors whose tails are heavier than a normal's."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fugunc.models.declaration import Array


def _along(at: ArrayLike, across: ArrayLike, up: ArrayLike) -> Array:
    """Straight between the points, and straight on beyond them."""
    at, across, up = np.asarray(at, float), np.asarray(across, float), np.asarray(up, float)
    piece = np.clip(np.searchsorted(across, at), 1, len(across) - 1)
    return up[piece] + (at - across[piece]) * (np.diff(up) / np.diff(across))[piece - 1]  # type: ignore[no-any-return]


@dataclass(frozen=True)
class PercentileCurve:
    """A Family whose parameters are the values at ``shares``, rising. It is straight on normal probability paper
    between them, so two percentiles make a normal, and each tail is that of a normal too.
    """

    shares: tuple[float, ...]

    def quantile(self, probability: ArrayLike, parameters: tuple[float, ...], from_above: bool) -> Array:
        score = special.ndtri(probability)
        return _along(-score if from_above else score, special.ndtri(self.shares), parameters)

    def cdf(self, value: ArrayLike, parameters: tuple[float, ...], above: bool) -> Array:
        score = _along(value, parameters, special.ndtri(self.shares))
        return special.ndtr(-score if above else score)  # type: ignore[no-any-return]
