"""Keeps a distribution within an input's physical bounds."""

import math
from dataclasses import replace

import numpy as np

from fugunc.distributions.marginals import Distribution, Parametric
from fugunc.errors import InputError
from fugunc.models.declaration import Array, InputSpec

MOST_OUTSIDE = 0.001
_LEAST_KEPT = 1e-6
_POSITIVE_FAMILIES = ("lognorm", "loguniform", "gamma", "weibull_min", "fisk", "invweibull")


def within_bounds(
    distribution: Distribution, spec: InputSpec, centres: Array, scale: float, most_outside: float = MOST_OUTSIDE
) -> tuple[Distribution, str]:
    """The distribution, truncated where a little lies outside, and a remark on that.

    ``centres`` stand for the values that a relative one is centred on; ``scale`` is its unit in the input's.
    """
    marginal, low, high = distribution.marginal, spec.bounds.low / scale, spec.bounds.high / scale
    if not isinstance(marginal, Parametric):
        return distribution, ""  # data are checked one by one
    if distribution.relative and np.any(centres <= 0):
        raise InputError(f"orders, gsd and cv are factors, so {spec.name} must be above 0; give it a value")
    positive = marginal.of_logarithm or marginal.family in _POSITIVE_FAMILIES
    if positive and low <= 0 and high == math.inf and not distribution.truncated:
        return distribution, ""
    divisor = centres if distribution.relative else np.ones(1)

    def mass(start: float, end: float) -> Array:
        from_below = marginal.cdf(end / divisor) - marginal.cdf(start / divisor)
        from_above = marginal.cdf(start / divisor, above=True) - marginal.cdf(end / divisor, above=True)
        return np.maximum(from_below, from_above) if start < end else np.zeros(1)

    kept = mass(distribution.low, distribution.high)
    if not np.median(kept) > _LEAST_KEPT:
        raise InputError("almost nothing of the distribution lies between min and max; check them and its centre")
    sides = {
        ("min", "below", spec.bounds.low): mass(distribution.low, min(low, distribution.high)),
        ("max", "above", spec.bounds.high): mass(max(high, distribution.low), distribution.high),
    }
    shares = {side: float(np.mean(outside / np.maximum(kept, _LEAST_KEPT))) for side, outside in sides.items()}
    if (outside := sum(shares.values())) > most_outside:
        key, word, bound = max(shares, key=shares.__getitem__)
        limit = f'"{bound:g} {spec.unit}"' if spec.unit else f"{bound:g}"
        raise InputError(
            f"{100 * outside:.3g}% of the distribution is {word} {limit}, which {spec.name} cannot be; "
            f"set {key} = {limit}, or narrow it"
        )
    if outside == 0:
        return distribution, ""
    limits = " and ".join(f"{bound:g} {spec.unit}".strip() for (_, _, bound), share in shares.items() if share)
    truncated = replace(distribution, low=max(low, distribution.low), high=min(high, distribution.high))
    amount = f"{100 * outside:.2g}%" if outside > 1e-8 else "under 0.000001%"
    return truncated, f"truncated at the physical bound of {limits}, which removes {amount}"
