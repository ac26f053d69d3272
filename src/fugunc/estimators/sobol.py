"""First-order and total Sobol indices, by SALib's estimators on each replicate."""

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


def why_undefined(lowest: float, highest: float, logarithmic: bool = True) -> str:
    """Empty where an output with these extremes has a variance to share out."""
    if not math.isfinite(highest - lowest):
        return "undefined: the output has no value in some draws"
    if is_constant(lowest, highest):
        return "undefined: the output is the same in every draw"
    return NOT_POSITIVE if logarithmic and lowest <= 0 else ""


def on_scale(stacked: Array, extremes: tuple[float, float], scale: str, threshold: float) -> Estimate:
    """``stacked`` is the output at A, B and each AB, by replicate and draw."""
    if note := why_undefined(*extremes, logarithmic=scale == "log10"):
        return Estimate(None, note)
    if scale == "exceedance":
        exceeds = reaches(stacked, threshold)
        events = np.count_nonzero(exceeds[:2], axis=(0, 2))
        if min(events.min(), 2 * stacked.shape[-1] - events.max()) < _FEWEST_EVENTS:
            side = "reach" if events.mean() < stacked.shape[-1] else "stay below"
            return Estimate(None, f"undefined: too few draws {side} the threshold")
        values = exceeds.astype(float)
    else:
        # The base of the logarithm changes no index, and the natural one is twice as quick.
        values = np.log(stacked) if scale == "log10" else stacked / max(map(abs, extremes))
    if len(values) == 3:
        return Estimate(np.ones((2, 1, values.shape[1])))
    if np.any(values[:2].min(axis=(0, 2)) == values[:2].max(axis=(0, 2))):
        return Estimate(None, "undefined: the output differs in too few draws")
    found = indices(values)
    squares = values[:2] ** 2 if scale == "linear" else None
    if squares is not None and np.any(squares.max(axis=(0, 2)) > _MOST_FROM_ONE_DRAW * squares.sum(axis=(0, 2))):
        return Estimate(found, "a few extreme draws make most of the variance; do not rank on this scale")
    return Estimate(found)


def indices(values: Array) -> Array:
    """From the output at A, B and each AB, by replicate and draw. Standardises ``values`` in place."""
    from SALib.analyze.sobol import first_order, total_order

    values -= values.mean(axis=(0, 2))[:, None]
    values *= (np.einsum("mrd,mrd->r", values, values) / (len(values) * values.shape[2]))[:, None] ** -0.5
    a, b, *mixed = (each.T for each in values)  # SALib wants the draws first
    return np.array([[order(a, ab, b) for ab in mixed] for order in (first_order, total_order)])


def pooled(
    batches: Sequence[Sequence[Estimate]], stepped: Sequence[bool], shape: tuple[int, int, int]
) -> tuple[Array, Array]:
    """The indices and their half-widths, by view, order and factor. ``shape`` counts factors, replicates and draws.

    A view is ``stepped`` where it is an indicator: that moves by whole draws, so its replicates can agree by chance.
    """
    factors, replicates, draws = shape
    every = np.full((len(stepped), 2, factors, replicates), np.nan)
    for place, parts in enumerate(zip(*batches, strict=True)):
        defined = [part.indices for part in parts if part.indices is not None]
        if len(defined) == len(parts):
            every[place] = np.concatenate(defined, axis=-1)
    mean, half = every.mean(axis=-1), intervals.half_width(every)
    floored = np.array(stepped, bool)[:, None, None] & (mean != 0) & (mean != 1)
    return mean, np.where(floored, np.maximum(half, 1 / draws), half)
