import numpy as np
import pytest
from pytest import approx

from fugunc.distributions.posterior import import_arviz
from fugunc.estimators import densities

RANDOM = np.random.default_rng(3)


@pytest.mark.parametrize("sample", [RANDOM.normal(size=2048), RANDOM.uniform(size=2048), RANDOM.gamma(2, size=2048)])
def test_they_agree_with_arviz(sample):
    arviz, found = import_arviz(), densities.density(sample, False)
    assert found.interval == approx(np.asarray(arviz.hdi(sample, 0.9)))
    values, heights = map(np.asarray, arviz.kde(sample, bw="silverman")[:2])
    assert found.heights == approx(np.interp(found.values, values, heights / heights.max()), abs=0.02)


def test_a_few_values_are_counted():
    found = densities.density(np.array([1.0, 10, 10, 100] * 50), True)
    assert found.discrete and list(found.values) == approx([1, 10, 100]) and list(found.heights) == [0.5, 1, 0.5]
