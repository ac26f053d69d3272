"""ArviZ's densities and intervals, as the report asks for them, against closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from fugunc.estimators import densities

SHARES = np.random.default_rng(3).permutation((np.arange(2048) + 0.5) / 2048)
Z95 = stats.norm.ppf(0.95)


def test_a_normal_is_widened_by_silvermans_bandwidth_alone():
    found = densities.density(stats.norm.ppf(SHARES), logarithmic=False)
    variance = 1 + (0.9 * len(SHARES) ** -0.2) ** 2
    assert found.heights == approx(np.exp(-(found.values**2) / (2 * variance)), abs=0.005)
    assert found.interval == approx((-Z95, Z95), abs=0.01)
    assert not found.discrete


def test_a_uniform_stays_level_up_to_its_bounds():
    found = densities.density(2 + 3 * SHARES, logarithmic=False)
    assert found.heights == approx(1, abs=0.02)
    assert (found.values[0], found.values[-1]) == approx((2, 5), abs=0.01)


def test_the_interval_of_a_skewed_sample_has_equal_densities_at_its_ends():
    gamma = stats.gamma(2)
    below = optimize.brentq(lambda share: gamma.pdf(gamma.ppf(share)) - gamma.pdf(gamma.ppf(share + 0.9)), 1e-6, 0.05)
    found = densities.density(gamma.ppf(SHARES), logarithmic=False)
    assert found.interval == approx(gamma.ppf([below, below + 0.9]), abs=0.02)


@pytest.mark.parametrize("median", [1e-12, 1, 1e9])
def test_a_lognormal_is_symmetric_on_the_log_scale(median):
    found = densities.density(median * 10 ** stats.norm.ppf(SHARES), logarithmic=True)
    assert np.log10(np.array(found.interval) / median) == approx([-Z95, Z95], abs=0.01)
    assert np.log10(found.values[found.heights.argmax()] / median) == approx(0, abs=0.05)


def test_a_sample_that_is_mostly_one_value_peaks_there():
    found = densities.density(np.maximum(SHARES, 0.8), logarithmic=False)
    assert np.isfinite(found.heights).all()
    assert found.values[found.heights.argmax()] == approx(0.8, abs=0.002)
    assert found.interval == approx((0.8, 0.9), abs=0.001)


def test_a_few_values_are_counted():
    found = densities.density(np.array([1.0, 10, 10, 100] * 50), True)
    assert found.discrete and list(found.values) == approx([1, 10, 100]) and list(found.heights) == [0.5, 1, 0.5]


def test_a_constant_is_its_own_interval():
    assert densities.density(np.full(64, 3.0), logarithmic=False).interval == (3, 3)
