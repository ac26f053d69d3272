"""Runs a case with each coalition of its inputs drawn again, for the Shapley effects on log10."""

import math
from collections.abc import Sequence

import numpy as np

from fugunc.engine import sampling
from fugunc.engine.analyses.sensitivity import TOO_WIDE_NOTE, Factor, factors
from fugunc.engine.sampling import CubeColumn, SampleLayout, Sampler, Stream
from fugunc.engine.simulation import simulate, unchanged
from fugunc.estimators import intervals, shapley, sobol
from fugunc.models.declaration import Array, Values
from fugunc.results.rows import ShapleyRow
from fugunc.scenario.scenario import Case

MOST_DRAWS = 2048  # in a replicate
_PAIRED = "variables of one posterior, or series of the same years, are drawn as pairs, so they share one effect"


def rows(sampler: Sampler, case: Case, layout: SampleLayout) -> list[ShapleyRow]:
    if all(len(group.shown) == 1 for group in factors(case, sampler.scenario.correlations)):
        return []
    players = factors(case)
    draws, count = min(layout.draws, MOST_DRAWS), sampling.FEWEST_REPLICATES
    seed = sampler.scenario.settings.seed
    if len(players) <= shapley.EXACT_UP_TO:
        parts = [(range(count), shapley.exact_weights(len(players)))]
    else:
        parts = [
            (range(r, r + 1), shapley.sampled_weights(len(players), sampling.generator(seed, Stream.SHAPLEY, 1, r)))
            for r in range(count)
        ]
    found = [_effects(sampler, case, players, replicates, draws, weights) for replicates, weights in parts]
    effects = np.concatenate([effects for effects, _ in found], axis=-1)
    mean, half = effects.mean(axis=-1).round(12) + 0.0, intervals.half_width(effects).round(12)  # no 1e-18 for 0
    table = []
    for name, means, halves, *notes in zip(case.outputs, mean, half, *(notes for _, notes in found), strict=True):
        for player, effect, width in zip(players, means.tolist(), halves.tolist(), strict=True):
            if any(notes):
                effect = width = math.nan
            too_wide = width > sobol.TOO_WIDE
            note = max(notes) or (TOO_WIDE_NOTE if too_wide else _PAIRED if len(player.shown) > 1 else "")
            table.append(
                ShapleyRow(case.name, name, player.label, effect, effect - width, effect + width, note, too_wide)
            )
    return table


def _effects(
    sampler: Sampler, case: Case, players: Sequence[Factor], replicates: range, draws: int, weights: shapley.Weights
) -> tuple[Array, list[str]]:
    """By output, player and replicate, with a note for each output that has none."""
    slots = [slot for player in players for slot in player.slots]
    cube = sampling.hypercube(sampler.scenario.settings.seed, (Stream.SHAPLEY, 0), replicates, draws, 2 * len(slots))
    design = shapley.Design(sampler.copula(slots), cube)
    base = sampling.as_points(slots, design.base)
    independent = sampling.as_points(slots, design.independent)
    at_base = simulate(case, base, case.outputs)

    def logarithms(values: Values) -> Array:
        with np.errstate(all="ignore"):
            return np.log([np.broadcast_to(values[name], cube.shape[1:]) for name in case.outputs])

    def redrawn(members: frozenset[int]) -> Array:
        again = [slot for member in sorted(members) for slot in players[member].slots]
        linked = design.conditional(list(map(slots.index, again)))
        points = (
            base | {slot: independent[slot] for slot in again} | {slots[p]: CubeColumn(s) for p, s in linked.items()}
        )
        names = [name for member in members for name in players[member].names]
        return logarithms(simulate(case, points, case.outputs, unchanged(case, at_base, names)))

    effects = shapley.effects(logarithms(at_base), redrawn, weights)
    return effects, [
        sobol.why_undefined(np.min(at_base[name]), np.max(at_base[name]))
        or ("" if np.isfinite(each).all() else sobol.NOT_POSITIVE)
        for name, each in zip(case.outputs, effects, strict=True)
    ]
