import math

import numpy as np
import pytest
from scipy.special import ndtri
from scipy.stats import qmc

from fugunc.estimators import means
from fugunc.estimators.batch_statistics import Pooled, of_batch

RUNS, DRAWS = 200, 256


@pytest.fixture(scope="module")
def points():
    """By dimension, run, replicate and draw."""
    random = np.random.default_rng(0)
    found = np.array([qmc.Sobol(2, rng=random).random(DRAWS) for _ in range(RUNS * 8)]) + 2.0**-31
    return np.moveaxis(found, -1, 0).reshape(2, RUNS, 8, DRAWS)


def pooled(runs, batches=1):
    """Each run stands as one output."""
    parts = np.split(runs, batches, axis=1)
    return Pooled([of_batch(list(part), [0.0] * RUNS, [], [DRAWS], np.array([0.5])) for part in parts], [DRAWS])


KINDS = {
    "narrow lognormal": (lambda u, v: np.exp(0.25 * ndtri(u)), math.exp(0.25**2 / 2)),
    "two lognormals": (lambda u, v: np.exp(0.8 * (ndtri(u) + ndtri(v))), math.exp(0.8**2)),
    "loglogistic": (lambda u, v: (u / (1 - u)) ** 0.4, 1 / np.sinc(0.4)),
    "long lower tail": (lambda u, v: -np.exp(ndtri(u)), -math.exp(0.5)),
    "bounded": (lambda u, v: np.sqrt(u), 2 / 3),
    "nearly even odds": (lambda u, v: 1.0 + (u < 0.5001), 1.5001),
    "nearly even odds, reversed": (lambda u, v: 1.0 + (u < 0.4999), 1.4999),
    "a large step": (lambda u, v: 1 + 999.0 * (u < 0.004), 1 + 999 * 0.004),
}


@pytest.mark.parametrize("batches", [1, 2])
@pytest.mark.parametrize("kind", KINDS)
def test_the_interval_holds_the_mean(points, kind, batches):
    function, truth = KINDS[kind]
    found = pooled(function(*points), batches)
    _, low, high = found.means()
    assert not found.heavy_tailed.any()
    assert np.mean((low <= truth) & (truth <= high)) >= 0.9


def test_a_narrow_input_keeps_an_interval_far_tighter_than_plain_draws_give(points):
    mean, low, high = pooled(np.exp(0.25 * ndtri(points[0]))).means()
    assert np.median((high - low) / mean) < 0.1 * 2 * 1.96 * 0.25 / math.sqrt(8 * DRAWS)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_heavy_tail_is_found_in_every_run(points, sign):
    assert pooled(sign * np.exp(1.75 * ndtri(points).sum(axis=0))).heavy_tailed.all()


@pytest.mark.parametrize("outlier", [1e-4, 1e4])
def test_only_outliers_that_the_draws_may_miss_count(outlier):
    smooth = np.random.default_rng(0).lognormal(size=50_000)
    assert not means.has_rare_outliers(smooth, 16384)
    assert means.has_rare_outliers(np.append(smooth, outlier), 16384)
    assert not means.has_rare_outliers(np.append(smooth, outlier), 2**18)
