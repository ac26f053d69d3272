"""The commonest families of scipy.stats from scipy.special, so that reading a scenario need not wait for the former.

The arithmetic is in SciPy's order, and a test checks that it gives the same bits.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special


@dataclass(frozen=True)
class Normal:
    def quantile(self, probability: Any, parameters: tuple[Any, ...], from_above: bool) -> Any:
        mean, sd = parameters
        return (-1 if from_above else 1) * special.ndtri(probability) * sd + mean

    def cdf(self, value: Any, parameters: tuple[Any, ...], above: bool) -> Any:
        mean, sd = parameters
        return special.ndtr((-1 if above else 1) * (np.asarray(value) - mean) / sd)


@dataclass(frozen=True)
class Lognormal:
    def quantile(self, probability: Any, parameters: tuple[Any, ...], from_above: bool) -> Any:
        sigma, start, median = parameters
        return np.exp(sigma * ((-1 if from_above else 1) * special.ndtri(probability))) * median + start

    def cdf(self, value: Any, parameters: tuple[Any, ...], above: bool) -> Any:
        sigma, start, median = parameters
        with np.errstate(divide="ignore"):
            score = np.log(np.maximum((np.asarray(value) - start) / median, 0)) / sigma
        return special.ndtr(-score if above else score)


@dataclass(frozen=True)
class Uniform:
    def quantile(self, probability: Any, parameters: tuple[Any, ...], from_above: bool) -> Any:
        low, width = parameters
        return np.subtract(1, probability) * width + low if from_above else np.multiply(probability, width) + low

    def cdf(self, value: Any, parameters: tuple[Any, ...], above: bool) -> Any:
        low, width = parameters
        below = np.clip((np.asarray(value) - low) / width, 0, 1)
        return 1 - below if above else below


BY_NAME: dict[str, Normal | Lognormal | Uniform] = {"norm": Normal(), "lognorm": Lognormal(), "uniform": Uniform()}
