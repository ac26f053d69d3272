"""Weights and tempering, for a standard normal prior and a normal likelihood, whose posterior is known."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import special

from fugunc.estimators import tempering
from fugunc.estimators.importance_weights import ImportanceWeights, pareto_smoothed, reliable_weights

COUNT = 8192
SCORES = special.ndtri((np.arange(COUNT) + 0.5) / COUNT)


def normal_likelihood(centre, spread):
    return lambda scores: -(((scores - centre) / spread) ** 2) / 2


def test_the_sign_of_the_weights_that_arviz_smooths():
    weights = reliable_weights(normal_likelihood(1, 0.5)(SCORES))
    mean = weights.weights @ SCORES
    assert weights.pareto_k < 0.7 and weights.weights.sum() == approx(1)
    assert mean == approx(1 / 1.25, abs=1e-3)
    assert weights.weights @ (SCORES - mean) ** 2 == approx(0.25 / 1.25, abs=1e-3)


@pytest.mark.parametrize("shape", [0.3, 0.9])
def test_arviz_finds_the_shape_of_a_pareto_tail(shape):
    log_weights = -shape * special.log_ndtr(SCORES)
    assert pareto_smoothed(log_weights).pareto_k == approx(shape, abs=0.05)


def test_equal_largest_weights_are_bad_in_either_arviz():
    log_weights = np.where(SCORES > 0.5, 0.0, -30.0)
    assert pareto_smoothed(log_weights).pareto_k == math.inf
    assert reliable_weights(log_weights) is None


def test_too_few_effective_draws_are_bad_though_arviz_finds_a_light_tail():
    log_weights = normal_likelihood(0, 0.05)(SCORES)
    assert pareto_smoothed(log_weights).pareto_k < 0.7
    assert reliable_weights(log_weights) is None


def test_even_weights_are_not_smoothed():
    weights = reliable_weights(normal_likelihood(0, 1)(SCORES))
    assert math.isnan(weights.pareto_k)
    assert weights.ess == approx(COUNT * math.sqrt(3) / 2, rel=1e-3)  # (E w)² / E w²


def test_each_draw_is_resampled_as_often_as_its_weight_says():
    weights = ImportanceWeights.from_logarithms(np.where(SCORES > 0, SCORES, -np.inf))
    counts = np.bincount(weights.resample(np.random.default_rng(1)), minlength=COUNT)
    assert np.abs(counts - COUNT * weights.weights).max() < 1
    assert not counts[SCORES <= 0].any()


def temper(log_likelihood):
    return tempering.temper(SCORES[None, ::2], lambda scores: log_likelihood(scores[0]), np.random.default_rng(1))


def test_tempering_reaches_a_posterior_beyond_every_draw_of_the_prior():
    found = temper(normal_likelihood(5, 0.1))
    assert found.stages > 1 and found.ess >= len(found.scores[0]) / 2
    assert found.scores.mean() == approx(5 / 1.01, abs=0.01)
    assert found.scores.std() == approx(0.1 / math.sqrt(1.01), rel=0.05)


def test_tempering_where_most_draws_are_impossible():
    found = temper(lambda scores: np.where(scores > 1, 0.0, -np.inf))
    assert found.scores.min() > 1
    assert found.scores.mean() == approx(1.5251, abs=0.03)  # of a normal that is truncated at 1


@pytest.mark.parametrize(("limit", "value"), [("MOST_STAGES", 2), ("MOST_STEPS", 9), ("HIGHEST_SCORE", 4)])
def test_tempering_gives_no_draws_beyond_a_limit(monkeypatch, limit, value):
    monkeypatch.setattr(tempering, limit, value)
    with pytest.raises(tempering.TemperingError):
        temper(normal_likelihood(5, 0.1))
