"""Moves draws from a standard normal prior to a posterior that few of them reach, by sequential Monte Carlo."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from fugunc.distributions import copula
from fugunc.estimators.importance_weights import ImportanceWeights
from fugunc.models.declaration import Array

MOST_STAGES = 50
FEWEST_STEPS = 10  # in one stage
MOST_STEPS = 200
HIGHEST_SCORE = 8  # beyond it, a probability cannot be told from 1
_SHARE_TO_MOVE = 0.99
_PROPOSAL_SCALE = 2.38  # Gelman, Roberts and Gilks (1996)
_LOG_OF_SMALLEST_RISE = -700.0

LogLikelihood = Callable[[Array], Array]  # of scores, by dimension and draw


class TemperingError(Exception):
    """The draws did not reach the posterior. Its text says which limit was passed."""


@dataclass(frozen=True)
class TemperedDraws:
    scores: Array  # by dimension and draw, equally weighted
    ess: float  # of the last stage's weights
    stages: int


def temper(scores: Array, log_likelihood: LogLikelihood, random: np.random.Generator) -> TemperedDraws:
    """Raises the likelihood's exponent from 0 to 1. Some of the ``scores`` must have a likelihood above 0."""
    current = log_likelihood(scores)
    exponent = 0.0
    for stage in range(1, MOST_STAGES + 1):
        remaining = 1 - exponent
        rise = _next_rise(current, remaining)
        is_last = rise == remaining
        exponent += rise
        weights = ImportanceWeights.from_logarithms(rise * current)
        chosen = weights.resample(random)
        scores, current = _move(scores[:, chosen], current[chosen], exponent, log_likelihood, random)
        if np.abs(scores).max() > HIGHEST_SCORE:
            raise TemperingError(f"an input would lie over {HIGHEST_SCORE} standard deviations from its prior's centre")
        if is_last:
            return TemperedDraws(scores, weights.ess, stage)
    raise TemperingError(f"{MOST_STAGES} stages of tempering did not reach them")


def _next_rise(log_likelihoods: Array, remaining: float) -> float:
    """The rise of the exponent that halves the effective sample size, or all that remains if that is less."""
    target = np.count_nonzero(np.isfinite(log_likelihoods)) / 2  # any rise at all drops the impossible draws

    def surplus(log_rise: float) -> float:
        return ImportanceWeights.from_logarithms(np.exp(log_rise) * log_likelihoods).ess - target

    if surplus(np.log(remaining)) >= 0:
        return remaining
    return float(np.exp(optimize.brentq(surplus, _LOG_OF_SMALLEST_RISE, np.log(remaining), xtol=1e-6)))


def _move(
    scores: Array, current: Array, exponent: float, log_likelihood: LogLikelihood, random: np.random.Generator
) -> tuple[Array, Array]:
    """Metropolis steps, which part the copies that resampling made. ``current`` has the scores' log likelihoods."""
    dimensions, count = scores.shape
    centred = scores - scores.mean(axis=1, keepdims=True)
    covariance = np.einsum("in,jn->ij", centred, centred) / (count - 1)
    spread = copula.square_root(_PROPOSAL_SCALE**2 / dimensions * covariance)
    moved = np.zeros(count, dtype=bool)
    for step in range(1, MOST_STEPS + 1):
        proposal = scores + copula.mix(spread, random.standard_normal(scores.shape))
        proposed = log_likelihood(proposal)
        log_prior_ratio = np.sum(scores**2 - proposal**2, axis=0) / 2
        accepted = -random.standard_exponential(count) < log_prior_ratio + exponent * (proposed - current)
        scores = np.where(accepted, proposal, scores)
        current = np.where(accepted, proposed, current)
        moved |= accepted
        if step >= FEWEST_STEPS and moved.mean() >= _SHARE_TO_MOVE:
            return scores, current
    raise TemperingError(f"after {MOST_STEPS} steps in one stage of tempering, too few draws had moved")
