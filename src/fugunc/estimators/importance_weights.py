"""Weights that turn draws of a prior into draws of a posterior."""

import importlib
import math
import warnings
from dataclasses import dataclass

import numpy as np
from scipy import special

from fugunc.arrays import Places
from fugunc.distributions.posterior import import_arviz
from fugunc.models.declaration import Array

HIGHEST_PARETO_K = 0.7  # Vehtari et al. (2024)
LOWEST_SMOOTHED_ESS = 1000


@dataclass(frozen=True)
class ImportanceWeights:
    weights: Array  # they add up to 1
    pareto_k: float = math.nan  # where they are smoothed

    @classmethod
    def from_logarithms(cls, log_weights: Array, pareto_k: float = math.nan) -> "ImportanceWeights":
        return cls(special.softmax(log_weights), pareto_k)

    @property
    def ess(self) -> float:
        """The effective sample size."""
        return float(1 / np.sum(self.weights**2))

    def resample(self, random: np.random.Generator) -> Places:
        """Systematically, and in random order: each draw is taken as often as its weight says, to within one."""
        count = len(self.weights)
        order = random.permutation(count)  # as Sobol points come in a pattern
        cumulative = np.cumsum(self.weights[order])
        positions = (np.arange(count) + 1 - random.random()) / count * cumulative[-1]
        return random.permutation(order[np.searchsorted(cumulative, positions)])


def reliable_weights(log_weights: Array) -> ImportanceWeights | None:
    """The raw weights if they are even enough, or else the smoothed ones if those can be trusted."""
    raw = ImportanceWeights.from_logarithms(log_weights)
    if raw.ess >= len(log_weights) / 2:
        return raw
    smoothed = pareto_smoothed(log_weights)
    if smoothed.pareto_k <= HIGHEST_PARETO_K and smoothed.ess >= LOWEST_SMOOTHED_ESS:
        return smoothed
    return None


def pareto_smoothed(log_weights: Array) -> ImportanceWeights:
    """By PSIS. Where the largest weights are equal, no tail can be fitted, and k is infinite."""
    arviz = import_arviz()
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # of a high k, which the caller judges
        if arviz.__version__.startswith("0."):
            smoothed, pareto_k = arviz.psislw(log_weights.copy())
        else:
            array_stats = importlib.import_module("arviz_stats.base").array_stats
            try:
                smoothed, pareto_k = array_stats.psislw(-log_weights)  # ArviZ 1 reverses the sign of what it is given
            except ValueError:
                smoothed, pareto_k = log_weights, math.inf
        return ImportanceWeights.from_logarithms(np.asarray(smoothed), float(pareto_k))
