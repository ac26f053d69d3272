"""Shapley effects on log10, from the copula's conditional distributions.

A coalition's worth is the variance left when all other inputs are known: half the mean squared change
when its members are drawn again, given the others.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy import special

from fugunc.analysis import intervals, sampling, sobol
from fugunc.analysis.sampling import Column, Layout, Sampler, Stream
from fugunc.analysis.simulation import simulate, unchanged
from fugunc.analysis.tables import Row
from fugunc.models.declaration import Array
from fugunc.scenario.scenario import Case

MOST_DRAWS = 2048  # in a replicate
EXACT_UP_TO = 7  # players; beyond, orders of them are sampled
_ORDERS = 12  # in a replicate, each also reversed

Weights = dict[frozenset[int], Array]  # of each coalition's worth in each player's effect


def rows(sampler: Sampler, case: Case, layout: Layout) -> list[Row]:
    players = sobol.factors(case)
    if len(sobol.factors(case, sampler.scenario.correlations)) == len({each.name for each in case.varied}):
        return []
    draws, count = min(layout.draws, MOST_DRAWS), sampling.FEWEST_REPLICATES
    seed = sampler.scenario.settings.seed
    if len(players) <= EXACT_UP_TO:
        parts = [(range(count), _exact_weights(len(players)))]
    else:
        parts = [
            (range(r, r + 1), _sampled_weights(len(players), sampling.generator(seed, Stream.SHAPLEY, 1, r)))
            for r in range(count)
        ]
    found = [_effects(sampler, case, players, replicates, draws, weights) for replicates, weights in parts]
    effects = np.concatenate([effects for effects, _ in found], axis=-1)
    mean, half = (
        effects.mean(axis=-1).round(12) + 0.0,
        intervals.half_width(effects).round(12),
    )  # no 1e-18 for 0
    table = []
    for name, means, halves, *notes in zip(case.outputs, mean, half, *(notes for _, notes in found), strict=True):
        for player, effect, width in zip(players, means.tolist(), halves.tolist(), strict=True):
            numbers = [math.nan] * 3 if any(notes) else [effect, effect - width, effect + width]
            paired = "variables of one posterior are drawn as pairs, so they share one effect" * (len(player.names) > 1)
            note = max(notes) or sobol.TOO_WIDE_NOTE * (width > sobol.TOO_WIDE) or paired
            table.append((name, player.label, *numbers, note))
    return table


def _exact_weights(count: int) -> Weights:
    def share(others: int) -> float:
        return 1 / (count * math.comb(count - 1, others))

    return {
        frozenset(members): np.array([share(size - 1) if p in members else -share(size) for p in range(count)])
        for size in range(1, count + 1)
        for members in itertools.combinations(range(count), size)
    }


def _sampled_weights(count: int, random: np.random.Generator) -> Weights:
    weights: Weights = defaultdict(lambda: np.zeros(count))
    for drawn in (random.permutation(count).tolist() for _ in range(_ORDERS)):
        for order, size in itertools.product((drawn, drawn[::-1]), range(1, count + 1)):
            weights[frozenset(order[:size])][order[size - 1]] += 1 / (2 * _ORDERS)
            weights[frozenset(order[:size])][order[size : size + 1]] -= 1 / (2 * _ORDERS)
    return weights


def _effects(
    sampler: Sampler,
    case: Case,
    players: Sequence[sobol.Factor],
    replicates: range,
    draws: int,
    weights: Weights,
) -> tuple[Array, list[str]]:
    """By output, player and replicate, with a note for each output that has none."""
    slots = [slot for player in players for slot in player.slots]
    copula = sampler.copula(slots)
    alone = np.count_nonzero(copula, axis=0) == 1
    cube = sampling.hypercube(sampler.scenario.settings.seed, (Stream.SHAPLEY, 0), replicates, draws, 2 * len(slots))
    first, fresh = np.split(special.ndtri(cube), 2)
    scores = sampling.mix(sampling.square_root(copula), first)
    base = dict(zip(slots, map(Column, sampling.to_shares(scores)), strict=True))
    independent = [Column(shares) for shares in cube[len(slots) :]]
    at_base = simulate(case, base, case.outputs)

    def logarithms(values: dict[str, Array]) -> Array:
        with np.errstate(all="ignore"):
            return np.log([np.broadcast_to(values[name], cube.shape[1:]) for name in case.outputs])

    before = logarithms(at_base)
    effects = np.zeros((len(case.outputs), len(players), len(replicates)))
    for members, weight in weights.items():
        again = [slots.index(slot) for member in sorted(members) for slot in players[member].slots]
        linked = [place for place in again if not alone[place]]
        points = base | {slots[place]: independent[place] for place in again}
        if linked:
            held = [place for place in np.flatnonzero(~alone).tolist() if place not in again]
            shares = sampling.to_shares(_conditional(copula, linked, held, scores, fresh))
            points |= {slots[place]: Column(column) for place, column in zip(linked, shares, strict=True)}
        names = [name for member in members for name in players[member].names]
        after = logarithms(simulate(case, points, case.outputs, unchanged(case, at_base, names)))
        with np.errstate(invalid="ignore"):
            effects += weight[:, None] * ((after - before) ** 2).mean(axis=-1)[:, None] / 2
    with np.errstate(all="ignore"):
        effects /= effects.sum(axis=1, keepdims=True)
    notes = [sobol.undefined_on_log_scale(np.min(at_base[name]), np.max(at_base[name])) for name in case.outputs]
    unusable = sobol.undefined_on_log_scale(0, 1)
    return effects, [
        note or unusable * (not np.isfinite(each).all()) for note, each in zip(notes, effects, strict=True)
    ]


def _conditional(copula: Array, drawn: list[int], held: list[int], scores: Array, fresh: Array) -> Array:
    across = copula[np.ix_(drawn, held)]
    slope = across @ np.linalg.pinv(copula[np.ix_(held, held)], hermitian=True) if held else across
    left = copula[np.ix_(drawn, drawn)] - slope @ across.T
    return sampling.mix(slope, scores[held]) + sampling.mix(sampling.square_root(left), fresh[drawn])
