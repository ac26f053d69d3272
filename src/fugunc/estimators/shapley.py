"""Shapley effects on log10, from the copula's conditional distributions.

A coalition's worth is the variance left when all other inputs are known: half the mean squared change
when its members are drawn again, given the others.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy import special

from fugunc.distributions import copula
from fugunc.models.declaration import Array

EXACT_UP_TO = 7  # players; beyond, orders of them are sampled
_ORDERS = 12  # in a replicate, each also reversed

Weights = dict[frozenset[int], Array]  # of each coalition's worth in each player's effect


class Design:
    """Base points with the copula's dependence, and the same points with some columns drawn again."""

    def __init__(self, matrix: Array, cube: Array) -> None:
        """``cube`` has twice as many independent columns as ``matrix``, each by replicate and draw."""
        self._matrix, self._alone = matrix, np.count_nonzero(matrix, axis=0) == 1
        first, self._fresh = np.split(special.ndtri(cube), 2)
        self._scores = copula.mix(copula.square_root(matrix), first)
        self.base = copula.to_shares(self._scores)
        self.independent = cube[len(matrix) :]  # the new shares of a column that is linked with no other

    def conditional(self, columns: Sequence[int]) -> Mapping[int, Array]:
        """New shares for the linked ones among the columns, given all others."""
        linked = [place for place in columns if not self._alone[place]]
        if not linked:
            return {}
        held = [place for place in np.flatnonzero(~self._alone).tolist() if place not in columns]
        scores = copula.conditional(self._matrix, linked, held, self._scores, self._fresh)
        return dict(zip(linked, copula.to_shares(scores), strict=True))


def exact_weights(count: int) -> Weights:
    def share(others: int) -> float:
        return 1 / (count * math.comb(count - 1, others))

    return {
        frozenset(members): np.array([share(size - 1) if p in members else -share(size) for p in range(count)])
        for size in range(1, count + 1)
        for members in itertools.combinations(range(count), size)
    }


def sampled_weights(count: int, random: np.random.Generator) -> Weights:
    weights: Weights = defaultdict(lambda: np.zeros(count))
    for drawn in (random.permutation(count).tolist() for _ in range(_ORDERS)):
        for order, size in itertools.product((drawn, drawn[::-1]), range(1, count + 1)):
            weights[frozenset(order[:size])][order[size - 1]] += 1 / (2 * _ORDERS)
            weights[frozenset(order[:size])][order[size : size + 1]] -= 1 / (2 * _ORDERS)
    return weights


def effects(before: Array, redrawn: Callable[[frozenset[int]], Array], weights: Weights) -> Array:
    """By output, player and replicate.

    ``before`` is by output, replicate and draw. ``redrawn`` gives the same with a coalition drawn again.
    """
    found = np.zeros((len(before), len(next(iter(weights.values()))), before.shape[1]))
    for members, weight in weights.items():
        after = redrawn(members)
        with np.errstate(invalid="ignore"):
            found += weight[:, None] * ((after - before) ** 2).mean(axis=-1)[:, None] / 2
    with np.errstate(all="ignore"):
        return found / found.sum(axis=1, keepdims=True)  # type: ignore[no-any-return]
