"""The Gaussian copula: rank correlations carried by correlated normal scores."""

import numpy as np
from scipy import special

from fugunc.models.declaration import Array

_ROUND_OFF = 1e-10


def from_rank(rank: float) -> float:
    """The correlation of the normal scores that gives Spearman's ``rank``."""
    return float(2 * np.sin(np.pi * rank / 6))


def to_ranks(matrix: Array) -> Array:
    return 6 / np.pi * np.arcsin(matrix / 2)


def is_valid(matrix: Array) -> bool:
    return not len(matrix) or bool(np.linalg.eigvalsh(matrix)[0] >= -_ROUND_OFF)


def nearest_valid(matrix: Array) -> Array:
    """By alternating projections, with a margin so that it is still valid once rounded."""
    nearest, correction = matrix, np.zeros_like(matrix)
    for _ in range(1000):
        shifted = nearest - correction
        roots, vectors = np.linalg.eigh(shifted)
        nearest = (vectors * np.maximum(roots, 6e-4 * len(matrix))) @ vectors.T
        correction = nearest - shifted
        np.fill_diagonal(nearest, 1)
    return nearest


def square_root(matrix: Array) -> Array:
    """The symmetric root, which a singular matrix has too."""
    roots, vectors = np.linalg.eigh(matrix)
    return (vectors * np.sqrt(np.maximum(roots, 0))) @ vectors.T  # type: ignore[no-any-return]


def mix(weights: Array, scores: Array) -> Array:
    """weights @ scores along the first axis. Not by BLAS, whose last digits depend on its threads."""
    return np.einsum("ij,j...->i...", weights, scores)  # type: ignore[no-any-return]


def to_shares(scores: Array) -> Array:
    return np.clip(special.ndtr(scores), 2.0**-53, 1 - 2.0**-53)  # type: ignore[no-any-return]


def correlate(matrix: Array, probabilities: Array) -> Array:
    """Independent probabilities, by column, made dependent in place."""
    linked = np.flatnonzero(np.count_nonzero(matrix, axis=0) > 1)
    if len(linked):
        root = square_root(matrix[np.ix_(linked, linked)])
        scores = mix(root, special.ndtri(probabilities[linked]))
        probabilities[linked] = to_shares(scores)
    return probabilities


def conditional(matrix: Array, drawn: list[int], held: list[int], scores: Array, fresh: Array) -> Array:
    """New scores for the columns ``drawn``, given the ``scores`` of those ``held``; ``fresh`` are independent."""
    across = matrix[np.ix_(drawn, held)]
    slope = across @ np.linalg.pinv(matrix[np.ix_(held, held)], hermitian=True) if held else across
    left = matrix[np.ix_(drawn, drawn)] - slope @ across.T
    return mix(slope, scores[held]) + mix(square_root(left), fresh[drawn])
