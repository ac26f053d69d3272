"""First-order, total and second-order Sobol indices, by SALib's estimators on each replicate."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fugunc.estimators import intervals
from fugunc.estimators.percentiles import is_constant
from fugunc.models.declaration import Array, reaches

TOO_WIDE = 0.1  # half-width
NOT_POSITIVE = 'undefined: the output is 0 or less in some draws; see the scale "linear"'
_FEWEST_EVENTS = 10  # and non-events, in each replicate's two base samples
_MOST_FROM_ONE_DRAW = 0.1  # of a replicate's variance


@dataclass
class Estimate:
    indices: Array | None  # by order (first, total), factor and replicate
    note: str = ""
    pairs: Array | None = None  # the second-order indices, by factor, later factor and replicate


def why_undefined(lowest: float, highest: float, logarithmic: bool = True) -> str:
    """Empty where an output with these extremes has a variance to share out."""
    if not math.isfinite(highest - lowest):
        return "undefined: the output has no value in some draws"
    if is_constant(lowest, highest):
        return "undefined: the output is the same in every draw"
    return NOT_POSITIVE if logarithmic and lowest <= 0 else ""


def on_scale(stacked: Array, factors: int, extremes: tuple[float, float], scale: str, threshold: float) -> Estimate:
    """``stacked`` is the output at A, B and each factor's AB, by replicate and draw.

    Where each factor's BA follows, the second-order indices are estimated too.
    """
    if note := why_undefined(*extremes, logarithmic=scale == "log10"):
        return Estimate(None, note)
    if scale == "exceedance":
        exceeds = reaches(stacked, threshold)
        events = np.count_nonzero(exceeds[:2], axis=(0, 2))
        if min(events.min(), 2 * stacked.shape[-1] - events.max()) < _FEWEST_EVENTS:
            side = "reach" if events.mean() < stacked.shape[-1] else "stay below"
            return Estimate(None, f"undefined: too few draws {side} the threshold")
        values = exceeds.astype(float)
    elif scale == "log10":
        values = np.log(stacked)  # the base changes no index, and the natural logarithm is twice as quick
    else:
        values = stacked / max(map(abs, extremes))

    replicates = values.shape[1]
    if factors == 1:
        return Estimate(np.ones((2, 1, replicates)), pairs=np.zeros((1, 1, replicates)))
    if np.any(values[:2].min(axis=(0, 2)) == values[:2].max(axis=(0, 2))):
        return Estimate(None, "undefined: the output differs in too few draws")

    pairs = second_order_indices(values.copy()) if len(values) > 2 + factors else None
    estimate = Estimate(indices(values[: 2 + factors]), pairs=pairs)
    if scale == "linear":
        squares = values[:2] ** 2
        if np.any(squares.max(axis=(0, 2)) > _MOST_FROM_ONE_DRAW * squares.sum(axis=(0, 2))):
            estimate.note = "a few extreme draws make most of the variance; do not rank on this scale"
    return estimate


def _standardised(values: Array) -> list[Array]:
    """Each replicate as SALib's `analyze` prepares it, in place. The matrices come back with the draws first."""
    values -= values.mean(axis=(0, 2))[:, None]
    variance = np.einsum("mrd,mrd->r", values, values) / (len(values) * values.shape[2])
    values *= variance[:, None] ** -0.5
    return [matrix.T for matrix in values]


def indices(values: Array) -> Array:
    """By order, factor and replicate, from the output at A, B and each AB. It overwrites ``values``."""
    from SALib.analyze.sobol import first_order, total_order

    a, b, *mixed = _standardised(values)
    first = [first_order(a, ab, b) for ab in mixed]
    total = [total_order(a, ab, b) for ab in mixed]
    return np.array([first, total])


def second_order_indices(values: Array) -> Array:
    """By factor, later factor and replicate, from the output at A, B, each AB and each BA. It overwrites ``values``."""
    from SALib.analyze.sobol import second_order

    a, b, *mixed = _standardised(values)
    factors = len(mixed) // 2
    ab, ba = mixed[:factors], mixed[factors:]
    found = np.zeros((factors, factors, values.shape[1]))
    for first, second in itertools.combinations(range(factors), 2):
        found[first, second] = second_order(a, ab[first], ab[second], ba[first], b)
    return found


def pooled(batches: Sequence[Array | None], shape: tuple[int, ...], least_half_width: float) -> tuple[Array, Array]:
    """The mean over the replicates of all batches, and its half-width. Both are NaN where a batch has no indices.

    The indices of an indicator move by whole draws, so its replicates can agree by chance. ``least_half_width`` allows
    for that, except where an index is exactly 0 or 1.
    """
    defined = [batch for batch in batches if batch is not None]
    if len(defined) < len(batches):
        return np.full(shape, np.nan), np.full(shape, np.nan)
    replicates = np.concatenate(defined, axis=-1)
    mean = replicates.mean(axis=-1)
    half_width = intervals.half_width(replicates)
    is_exact = (mean == 0) | (mean == 1)
    return mean, np.where(is_exact, half_width, np.maximum(half_width, least_half_width))
