import numpy as np
from scipy.stats import rankdata

from fugunc.estimators import ranks


def test_they_are_scipys_and_numpys_with_ties():
    values = np.random.default_rng(1).integers(0, 40, (300, 1024)).astype(float)
    expected = rankdata(values, "min", axis=0)
    np.testing.assert_array_equal(ranks.ranks(values.T), expected.T)
    spread = np.quantile(expected, [0.05, 0.5, 0.95], axis=1, method="inverted_cdf").T
    np.testing.assert_array_equal(ranks.percentiles(values), spread)
