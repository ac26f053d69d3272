"""First-order and total Sobol indices, by SALib's estimators on each replicate."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fugunc.analysis import intervals
from fugunc.analysis.sampling import Layout, Sampler, Stream
from fugunc.analysis.simulation import is_constant, simulate, unchanged
from fugunc.analysis.tables import Row
from fugunc.models.declaration import Array, reaches
from fugunc.scenario.correlations import blocks
from fugunc.scenario.scenario import Case, Correlation, Scenario, Slot

NO_THRESHOLD = None  # not NaN, which would not equal itself as part of a row's name
TOO_WIDE = 0.1  # half-width
TOO_WIDE_NOTE = "interval too wide to rank; raise sensitivity_samples"
CONSTANT_NOTE = "undefined: the output is the same in every draw"
_FEWEST_EVENTS = 10  # and non-events, in each replicate's two base samples
_MOST_FROM_ONE_DRAW = 0.1  # of a replicate's variance


@dataclass(frozen=True)
class Factor:
    """An input, or several that can only be drawn together."""

    names: tuple[str, ...]
    slots: tuple[Slot, ...]

    @property
    def label(self) -> str:
        return "+".join(self.names)


@dataclass
class Estimate:
    indices: Array | None  # by order (first, total), factor and replicate
    note: str = ""


def factors(case: Case, correlations: Sequence[Correlation] = ()) -> list[Factor]:
    slots: dict[str, list[Slot]] = {}
    for each in case.varied:
        slots.setdefault(each.name, []).extend(each.slots)
    return [
        Factor(tuple(names), tuple(dict.fromkeys(slot for name in names for slot in slots[name])))
        for names in blocks(slots, correlations)
    ]


def views(scenario: Scenario, name: str) -> Iterator[tuple[str, Any]]:
    """Each scale of an output, with its threshold."""
    for scale in dict.fromkeys(scenario.settings.scales):
        yield from (
            (scale, level) for level in (scenario.thresholds[name] if scale == "exceedance" else [NO_THRESHOLD])
        )


def estimate(sampler: Sampler, case: Case, layout: Layout, replicates: range) -> list[Estimate]:
    groups = factors(case, sampler.scenario.correlations)
    a, b = sampler.points(Stream.SOBOL, case, replicates, layout.draws, copies=2)
    at_a = simulate(case, a, case.outputs)
    runs = [at_a]
    # A with one factor's columns from B; only what follows from that factor is computed again.
    for group in [Factor(tuple(each.name for each in case.varied), tuple(b)), *groups]:
        points = a | {slot: b[slot] for slot in group.slots}
        values = simulate(case, points, case.outputs, unchanged(case, at_a, group.names))
        runs.append({name: values[name] for name in case.outputs})
    found = []
    for name in case.outputs:
        acting = [place for place, group in enumerate(groups) if name in case.plan.following(group.names)]
        stacked = np.empty((2 + len(acting), len(replicates), layout.draws))
        for row, run in zip(stacked, [runs[0], runs[1], *(runs[2 + place] for place in acting)], strict=True):
            row[...] = run[name]
        extremes = stacked.min(), stacked.max()
        for scale, threshold in views(sampler.scenario, name):
            each = _on_scale(stacked, extremes, scale, threshold)
            if each.indices is not None:
                every = np.zeros((2, len(groups), len(replicates)))
                every[:, acting] = each.indices
                each.indices = every
            found.append(each)
    return found


def undefined_on_log_scale(lowest: float, highest: float, logarithmic: bool = True) -> str:
    if not math.isfinite(highest - lowest):
        return "undefined: the output has no value in some draws"
    if is_constant(lowest, highest):
        return CONSTANT_NOTE
    return 'undefined: the output is 0 or less in some draws; see the scale "linear"' * bool(
        logarithmic and lowest <= 0
    )


def _on_scale(stacked: Array, extremes: tuple[float, float], scale: str, threshold: float) -> Estimate:
    if note := undefined_on_log_scale(*extremes, logarithmic=scale == "log10"):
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


def rows(scenario: Scenario, case: Case, layout: Layout, batches: Sequence[Sequence[Estimate]]) -> list[Row]:
    groups = factors(case, scenario.correlations)
    keys = [(name, *view) for name in case.outputs for view in views(scenario, name)]
    every = np.full((len(keys), 2, len(groups), layout.replicates), np.nan)
    notes = []
    for place, parts in enumerate(zip(*batches, strict=True)):
        defined = [part.indices for part in parts if part.indices is not None]
        if len(defined) == len(parts):
            every[place] = np.concatenate(defined, axis=-1)
        notes.append(max(part.note for part in parts))
    mean, half = every.mean(axis=-1), intervals.half_width(every)
    # An indicator moves in steps of one draw, so its replicates can agree by chance.
    stepped = np.array([scale == "exceedance" for _, scale, _ in keys], bool)[:, None, None]
    half = np.where(stepped & (mean != 0) & (mean != 1), np.maximum(half, 1 / layout.draws), half)
    numbers = np.stack([mean, mean - half, mean + half], axis=-1).transpose(0, 2, 1, 3)
    wide = (half.max(axis=1) > TOO_WIDE).tolist()
    labels = [group.label for group in groups]
    return [
        (*key, label, *six, note or TOO_WIDE_NOTE * too_wide)
        for key, note, by_factor, widths in zip(
            keys, notes, numbers.reshape(len(keys), len(groups), 6).tolist(), wide, strict=True
        )
        for label, six, too_wide in zip(labels, by_factor, widths, strict=True)
    ]
