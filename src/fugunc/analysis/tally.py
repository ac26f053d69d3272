"""What one batch of a case's draws comes to, by replicate. Batches are put together in findings.py."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fugunc.analysis.sampling import Layout, Points
from fugunc.analysis.simulation import with_drawn_parameters
from fugunc.models.declaration import Array, Output, Values, reaches
from fugunc.scenario.entries import VARIABILITY
from fugunc.scenario.scenario import Case, Varied

PERCENTILES = np.array([0.05, 0.5, 0.95])
_TAIL = np.array([0.001, 0.002, 0.005])
CURVE = np.concatenate([_TAIL, np.arange(1, 100) / 100, 1 - _TAIL[::-1]])
SPECIES_AFFECTED = Output("species_affected", "", "Share of species affected")


@dataclass
class Tally:
    """The first axis is the output, or the output and threshold; the last is the replicate."""

    extremes: Array  # lowest and highest; not finite where the output is undefined in some draw
    means: Array
    below_screening: Array
    quantiles: Array  # at PERCENTILES, then at CURVE where the case is shown in detail
    pooled_quantiles: Array  # of the whole batch
    events: Any  # among each of the layout's prefixes


def quantiles(ordered: Array, shares: Array) -> Array:
    """As numpy.quantile, of values sorted along the last axis."""
    place = shares * (ordered.shape[-1] - 1)
    below = place.astype(int)
    lower, upper = ordered[..., below], ordered[..., np.minimum(below + 1, ordered.shape[-1] - 1)]
    with np.errstate(invalid="ignore"):
        return lower + (upper - lower) * (place - below)  # type: ignore[no-any-return]


def count(
    outputs: dict[str, Array],
    screening: dict[str, float],
    exceeding: Sequence[Any],
    layout: Layout,
    with_curve: bool,
) -> Tally:
    shares = np.concatenate([PERCENTILES, CURVE]) if with_curve else PERCENTILES
    found: list[tuple[Any, ...]] = []
    for name, values in outputs.items():
        ordered = np.sort(values, axis=-1)
        pooled = np.sort(values, axis=None)
        # Draws that equal the screening value count half.
        at_or_above = np.count_nonzero(reaches(ordered, screening[name]), axis=-1)
        at_or_below = np.count_nonzero(ordered <= screening[name] + 1e-12 * abs(screening[name]), axis=-1)
        below = (layout.draws - at_or_above + at_or_below) / (2 * layout.draws)
        by_replicate = quantiles(ordered, shares).T
        found.append((pooled[[0, -1]], values.mean(axis=-1), below, by_replicate, quantiles(pooled, shares)))
    starts, replicates = [0, *layout.prefixes[:-1]], len(next(iter(outputs.values())))
    events = np.zeros((len(exceeding), len(starts), replicates), int)
    for place, exceeds in enumerate(exceeding):
        events[place] = np.add.reduceat(exceeds, starts, axis=-1, dtype=np.int32).cumsum(axis=-1).T
    extremes, means, below, by_replicate, of_batch = map(np.array, zip(*found, strict=True))
    return Tally(extremes, means, below, by_replicate, of_batch, events)


def species_distribution(case: Case) -> Varied | None:
    species = case.plan.model.species
    for each in case.varied:
        if species and each.name == species.endpoint and each.entry.table == VARIABILITY and each.error_slot:
            return each
    return None


def species_affected(case: Case, varied: Varied, values: Any, points: Points | None = None) -> Any:
    """The share of species whose endpoint the exposure reaches; without points, by the best fit."""
    assert case.plan.model.species
    exposure = values[case.plan.model.species.exposure]
    distribution = varied.distribution if points is None else with_drawn_parameters(varied, points)
    return distribution.share_below(exposure / (varied.entry.form.factor(values) if varied.entry.form else 1))


def reported(case: Case) -> dict[str, float]:
    """The screening value of each thing that the summary has a row for."""
    screening = {name: case.screening[name] for name in case.outputs}
    if varied := species_distribution(case):
        screening[SPECIES_AFFECTED.name] = float(species_affected(case, varied, case.screening))
    return screening


def reported_draws(case: Case, values: Values, points: Points, shape: tuple[int, int]) -> dict[str, Array]:
    found = {name: values[name] for name in case.outputs}
    if varied := species_distribution(case):
        found[SPECIES_AFFECTED.name] = species_affected(case, varied, values, points)
    return {name: np.broadcast_to(value, shape) for name, value in found.items()}
