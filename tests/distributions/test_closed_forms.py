import numpy as np
import pytest
from scipy import stats

from fugunc.distributions.marginals import Parametric

PROBABILITIES = np.array([0, 1e-300, 1e-9, *np.random.default_rng(0).random(500), 1 - 1e-9, 1])
VALUES = np.array([-np.inf, -2, 0, *np.geomspace(1e-8, 1e8, 500), np.inf])


@pytest.mark.parametrize(
    ("name", "parameters"), [("norm", (1.3, 0.17)), ("lognorm", (1.1748, 0.0, 99.38)), ("uniform", (1.0, 0.7))]
)
def test_they_give_scipys_bits(name, parameters):
    ours, scipys = Parametric(name, parameters), getattr(stats, name)(*parameters)
    np.testing.assert_array_equal(ours.quantile(PROBABILITIES), scipys.ppf(PROBABILITIES))
    np.testing.assert_array_equal(ours.quantile(PROBABILITIES, from_above=True), scipys.isf(PROBABILITIES))
    np.testing.assert_array_equal(ours.cdf(VALUES), scipys.cdf(VALUES))
    np.testing.assert_array_equal(ours.cdf(VALUES, above=True), scipys.sf(VALUES))
