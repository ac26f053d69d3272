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
    """The distribution, truncated where a little lies outside, and a remark on that for the table of inputs.

    ``centres`` stand for the values that a relative one is centred on; ``scale`` is its unit in the input's.
    """
    marginal = distribution.marginal
    if not isinstance(marginal, Parametric):
        return distribution, ""  # data are checked one by one
    if distribution.relative and np.any(centres <= 0):
        raise InputError(
            f"orders, gsd and cv are factors, so {spec.name} must be above 0",
            code="not-positive",
            remedy="give it a value",
            subject=spec.name,
        )
    low = spec.bounds.low / scale
    high = spec.bounds.high / scale
    positive = marginal.of_logarithm or marginal.family in _POSITIVE_FAMILIES
    if positive and low <= 0 and high == math.inf and not distribution.truncated:
        return distribution, ""

    divisor = centres if distribution.relative else np.ones(1)
    kept = _probability_between(marginal, distribution.low, distribution.high, divisor)
    if not np.median(kept) > _LEAST_KEPT:
        raise InputError(
            "almost nothing of the distribution lies between min and max",
            code="empty-truncation",
            remedy="check them and its centre",
            subject=spec.name,
        )
    lower_tail = _probability_between(marginal, distribution.low, min(low, distribution.high), divisor)
    upper_tail = _probability_between(marginal, max(high, distribution.low), distribution.high, divisor)
    below = float(np.mean(lower_tail / np.maximum(kept, _LEAST_KEPT)))
    above = float(np.mean(upper_tail / np.maximum(kept, _LEAST_KEPT)))

    if below + above > most_outside:
        raise _too_much_outside(spec, below, above)
    if below + above == 0:
        return distribution, ""
    truncated = replace(distribution, low=max(low, distribution.low), high=min(high, distribution.high))
    return truncated, _truncation_remark(spec, below, above)


def _probability_between(marginal: Parametric, start: float, end: float, divisor: Array) -> Array:
    """Counted from both ends, since a probability near 1 has lost its digits."""
    if not start < end:
        return np.zeros(1)
    from_below = marginal.cdf(end / divisor) - marginal.cdf(start / divisor)
    from_above = marginal.cdf(start / divisor, above=True) - marginal.cdf(end / divisor, above=True)
    return np.asarray(np.maximum(from_below, from_above))


def _too_much_outside(spec: InputSpec, below: float, above: float) -> InputError:
    if above > below:
        key, side, bound = "max", "above", spec.bounds.high
    else:
        key, side, bound = "min", "below", spec.bounds.low
    limit = f'"{bound:g} {spec.unit}"' if spec.unit else f"{bound:g}"
    return InputError(
        f"{100 * (below + above):.3g}% of the distribution is {side} {limit}, which {spec.name} cannot be",
        code="outside-bounds",
        remedy=f"set {key} = {limit}, or narrow it",
        subject=spec.name,
        names=(key,),
    )


def _truncation_remark(spec: InputSpec, below: float, above: float) -> str:
    crossed = []
    if below:
        crossed.append(spec.bounds.low)
    if above:
        crossed.append(spec.bounds.high)
    bounds = " and ".join(f"{bound:g} {spec.unit}".strip() for bound in crossed)
    outside = below + above
    amount = f"{100 * outside:.2g}%" if outside > 1e-8 else "under 0.000001%"
    return f"truncated at the physical bound of {bounds}, which removes {amount}"
